// Interactions with points on a surface that stand for everything beyond it.
import { gatherPoints, type Kernel, type PerWall, type Proxies, type Scaling, type Values } from '@huygens/core';
import { familyOf, gather, perNode, runsOfMatrix, summedRows } from '@huygens/core/internal';
import { magnitude, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { type Emitter, isSameSource, type Observer, observersOf } from './observers.ts';
import { addPicked, consecutive, pick } from './picks.ts';
import type { SplitSystem } from './split.ts';

/** The largest factor of G, and of its normal derivative, on walls of each scaling. */
type Sizes = Record<Scaling, [number, number]>;

function sizesOf(terms: readonly { plain: PerWall; derivative: PerWall; scaling: PerWall<Scaling> }[]): Sizes {
  const sizes: Sizes = { value: [0, 0], flux: [0, 0] };
  for (const { plain, derivative, scaling } of terms) {
    scaling.forEach((kind, wall) => {
      if (kind)
        sizes[kind] = [
          Math.max(sizes[kind][0], magnitude(plain[wall] ?? 0)),
          Math.max(sizes[kind][1], magnitude(derivative[wall] ?? 0)),
        ];
    });
  }
  return sizes;
}

/**
 * Factors of G and of its normal derivative at the proxies. Laplace's G alone cannot see a constant, or a net charge,
 * on a circle of radius 1, so there every other proxy takes the derivative.
 */
function proxyFactors(
  { wavenumber }: Kernel,
  { count, radius }: Proxies,
  sizes: Sizes,
  fluxScale: number,
  share: number,
): [Values, Values | undefined] {
  const rate = Math.max(1 / radius, magnitude(wavenumber));
  const size =
    share * Math.max(sizes.value[0] + rate * sizes.value[1], fluxScale * (sizes.flux[0] + rate * sizes.flux[1]));
  const plain = new Float64Array(count).fill(size);
  if (magnitude(wavenumber) > 0) return [{ re: plain }, undefined];
  return [{ re: plain.map((_, j) => (j % 2) * size) }, { re: plain.map((_, j) => (1 - (j % 2)) * size * radius) }];
}

export class ProxyBlocks {
  readonly perProxy: number;
  /** `first` is the first of the sets of proxies that an emitter has: one for each column or component of its family. */
  private readonly emitters: { emitter: Emitter; first: number; observers: Observer[]; from: Sizes; to: Sizes }[];

  constructor(
    private readonly split: SplitSystem,
    private readonly nodeOf: Int32Array,
    private readonly workspace: Workspace,
  ) {
    const { densities } = split.numbering.system;
    const all = observersOf(split.traces);
    let sets = 0;
    this.emitters = [...new Set(all.map(({ emitter }) => emitter))].map((emitter) => {
      const { kernels, components } = familyOf(emitter.kernel);
      const first = sets;
      sets += Math.max(components, kernels[0].length);
      const observers = all.filter((observer) => observer.emitter === emitter);
      return {
        emitter,
        first,
        observers,
        from: sizesOf(
          emitter.potentials.map(({ single, double, density }) => ({
            plain: single,
            derivative: double,
            scaling: densities[density].scaling,
          })),
        ),
        to: sizesOf(
          observers.map(({ value, derivative, equation }) => ({
            plain: value,
            derivative,
            scaling: densities[equation].equationScaling,
          })),
        ),
      };
    });
    this.perProxy = sets;
  }

  incoming(rows: Int32Array, proxies: Proxies, out: Matrix): void {
    const { numbering, rule, traces } = this.split;
    const weight = this.meanWeight(rows);
    const share = Math.sqrt((2 * Math.PI * proxies.radius * weight) / proxies.count);
    for (const { emitter, first, observers, from } of this.emitters) {
      const [charge, dipole] = proxyFactors(emitter.kernel, proxies, from, 1 / weight, share);
      for (const { equation, row, value } of observers) {
        const targets = pick(rows, numbering.blocks[equation], 'rowScale', this.nodeOf);
        if (targets.nodes.length === 0) continue;
        familyOf(emitter.kernel).kernels[row].forEach((kernel, column) => {
          const seen = traces.find(
            ({ trace, ...term }) =>
              term.equation === equation &&
              trace.value === value &&
              trace.potential.kernel === kernel &&
              emitter.potentials.some((potential) => isSameSource(potential, trace.potential)),
          );
          if (!seen) return;
          this.workspace.scoped((scratch) => {
            const block = zeroMatrix(scratch, targets.nodes.length, proxies.count, out.complex);
            rule.smooth.block(seen.trace, targets.nodes, { ...proxies, charge, dipole }, block, scratch);
            addPicked(block, targets, consecutive((first + column) * proxies.count, proxies.count), out);
          });
        });
      }
    }
  }

  outgoing(columns: Int32Array, proxies: Proxies, out: Matrix): void {
    const { blocks, nodes } = this.split.numbering;
    const weight = this.meanWeight(columns);
    const share = Math.sqrt((2 * Math.PI * proxies.radius) / (proxies.count * weight));
    for (const { emitter, first, to } of this.emitters) {
      const [value, derivative] = proxyFactors(emitter.kernel, proxies, to, weight, share);
      const targets = { ...proxies, value, derivative };
      for (const { kernel, density, single, double } of emitter.potentials) {
        const picked = pick(columns, blocks[density], 'columnScale', this.nodeOf);
        const [wall, weights] = [picked.nodes.map((node) => nodes.wall[node]), gather(nodes.weight, picked.nodes)];
        const sources = {
          ...gatherPoints(nodes, picked.nodes),
          charge: perNode(single, wall, weights),
          dipole: perNode(double, wall, weights),
        };
        if (!sources.charge && !sources.dipole) continue;
        summedRows(kernel, false).forEach((kernels, row) =>
          this.workspace.scoped((scratch) => {
            const block = zeroMatrix(scratch, proxies.count, sources.count, out.complex);
            const interactions = { targets, sources, runs: runsOfMatrix(block), out: block.data, complex: out.complex };
            kernels[kernel.member?.column ?? 0].fill(interactions, scratch);
            addPicked(block, consecutive((first + row) * proxies.count, proxies.count), picked, out);
          }),
        );
      }
    }
  }

  private meanWeight(unknowns: Int32Array): number {
    const { spacing } = this.split.numbering.nodes;
    return unknowns.reduce((sum, unknown) => sum + spacing[this.nodeOf[unknown]], 0) / unknowns.length;
  }
}
