import { complex, type Complex, magnitude, plus, type Scalar, times } from '@huygens/numerics';
import type { Point2 } from '../contracts/geometry.ts';
import type { Kernel, Layer } from '../contracts/kernel.ts';
import type { Values } from '../contracts/points.ts';
import type { Jet } from '../kernels/formulas.ts';
import { IDENTITY, metricOf } from '../kernels/tensor.ts';
import { pointsFrom } from '../points.ts';
import { demand, type Finding, type Findings, seededNumbers, withWorkspace, worstOf } from './findings.ts';
import { checkOnCurve } from './kernel-on-curve.ts';
import { KernelProbe, LAYERS, type Pair, unit } from './kernel-probe.ts';

export interface KernelTrial {
  /** The terms of the equation at one point. They sum to zero if u solves it. */
  equation(u: Jet<Complex>): readonly Scalar[];
  /** The size of the figures that it is tried on: 1 / |wavenumber|, or else 1, if left out. */
  readonly length?: number;
  /** On each relative error; 1e-9 if left out. */
  readonly bound?: number;
}

/** Central differences of order 8. */
const DIFFERENCES = [4 / 5, -1 / 5, 4 / 105, -1 / 280];

const total = (terms: readonly Scalar[]): Complex => terms.reduce<Complex>(plus, complex(0));

function imbalance(terms: readonly Scalar[]): number {
  return magnitude(total(terms)) / Math.max(...terms.map(magnitude));
}

/** Each layer against differences of the one that has a derivative less. */
function derivativeErrors(probe: KernelProbe, pair: Pair): [Layer, number][] {
  const { xx, xy, yy } = probe.kernel.tensor ?? IDENTITY;
  const distance = Math.min(Math.hypot(...pair.offset), 1 / magnitude(probe.kernel.wavenumber));
  const against = (layer: Layer, lower: Layer, [nx, ny]: Point2, sign: number): [Layer, number] => {
    const conormal = [xx * nx + xy * ny, xy * nx + yy * ny];
    const step = (0.02 * distance) / (Math.hypot(...conormal) * metricOf(probe.kernel.tensor).stretch);
    const moved = (steps: number): Complex => {
      const [x, y] = pair.offset.map((at, axis) => at + sign * steps * step * conormal[axis]);
      return probe.entry(lower, { ...pair, offset: [x, y] });
    };
    const slope = DIFFERENCES.map((weight, j) => times(weight / step, plus(moved(j + 1), times(-1, moved(-j - 1)))));
    return [layer, imbalance([total(slope), times(-1, probe.entry(layer, pair))])];
  };
  return [against('D', 'S', pair.source, -1), against("S'", 'S', pair.target, 1), against("D'", 'D', pair.target, 1)];
}

/** Green's formula, S du/dn - D u, must give u inside a circle and 0 outside it. That is so if the jumps are ±1/2. */
function jumpError(probe: KernelProbe, radius: number): number {
  const count = Math.ceil(64 * metricOf(probe.kernel.tensor).stretch);
  const [pole, inside, outside] = [unit(1, 2.5 * radius), unit(3, 0.4 * radius), unit(5, 2.5 * radius)];
  const between = (layer: Layer, to: Point2, from: Point2, normal: Point2): Complex =>
    probe.entry(layer, { offset: [to[0] - from[0], to[1] - from[1]], target: normal, source: normal });
  const formula = (at: Point2): Complex => {
    const terms = Array.from({ length: count }, (_, j) => {
      const [node, normal] = [radius, 1].map((length) => unit((2 * Math.PI * j) / count, length));
      const single = times(between('S', at, node, normal), between("S'", node, pole, normal));
      return plus(single, times(-1, times(between('D', at, node, normal), between('S', node, pole, normal))));
    });
    return times((2 * Math.PI * radius) / count, total(terms));
  };
  const exact = between('S', inside, pole, [1, 0]);
  return Math.max(imbalance([formula(inside), times(-1, exact)]), magnitude(formula(outside)) / magnitude(exact));
}

/** Scattered runs with complex factors, far from the origin, where only the residues keep the points apart. */
function checkRuns(probe: KernelProbe, length: number, bound: number): Finding[] {
  const random = seededNumbers();
  const [count, untouched] = [5, 7];
  const factors = (): Required<Values> => ({ re: random(count), im: random(count) });
  const residue = [0, 1].map(() => random(count).map((x) => x * length));
  const position = residue.map((axis) => axis.map(() => 1e18 * length));
  const normal = pointsFrom(Array.from(random(count), (turn) => unit(Math.PI * turn))).position;
  const targets = { count, position, residue, normal, value: factors(), derivative: factors() };
  const sources = { count, position, residue, normal, charge: factors(), dipole: factors() };
  const runs = [
    [1, 0, 5, 6, 1],
    [4, 1, 3, 1, 7],
  ];
  const logFactors = random(12);
  const out = probe.workspace.float64(24).fill(untouched);
  probe.kernel.fill(
    { targets, sources, runs: Int32Array.from(runs.flat()), logFactors, out, complex: true },
    probe.workspace,
  );
  const at = ({ re, im }: Required<Values>, index: number): Complex => complex(re[index], im[index]);
  const entries = runs.flatMap(([i, first, run, start, factor]) =>
    Array.from({ length: run }, (_, n): Finding => {
      const j = first + n;
      const found = complex(out[2 * (start + n)], out[2 * (start + n) + 1]);
      if (i === j) return demand('zero where points coincide', magnitude(found) === 0);
      const pair: Pair = {
        offset: [residue[0][i] - residue[0][j], residue[1][i] - residue[1][j]],
        target: [normal[0][i], normal[1][i]],
        source: [normal[0][j], normal[1][j]],
      };
      const terms = LAYERS.map((layer) => {
        const left = at(layer.endsWith("'") ? targets.derivative : targets.value, i);
        const right = at(layer.startsWith('D') ? sources.dipole : sources.charge, j);
        return times(times(left, right), probe.entry(layer, pair, logFactors[factor + n]));
      });
      return { check: 'runs, factors and residues', error: imbalance([...terms, times(-1, found)]), bound };
    }),
  );
  const kept = [0, 4, 5, 11].every((entry) => out[2 * entry] === untouched && out[2 * entry + 1] === untouched);
  return [...entries, demand('nothing written outside the runs', kept)];
}

/** Checks a kernel in the plane: its equation, derivatives, jumps, log coefficient and singularity on curves. */
export async function checkKernel(kernel: Kernel, trial: KernelTrial): Promise<Findings> {
  if (kernel.dimension !== 2) return { refused: 'the kit checks kernels in the plane' };
  const { length = 1 / (magnitude(kernel.wavenumber) || 1), bound = 1e-9 } = trial;
  const pairs = [0.1, 0.7, 1.9, 4].map((distance, j): Pair => ({
    offset: unit(0.5 + 1.7 * j, distance * length),
    target: unit(0.9 + 1.7 * j),
    source: unit(0.2 + 1.6 * j),
  }));
  return withWorkspace((workspace) => {
    const probe = new KernelProbe(kernel, workspace);
    return worstOf([
      ...pairs.map(({ offset }) => ({ check: 'equation', error: imbalance(trial.equation(probe.jet(offset))), bound })),
      ...pairs
        .flatMap((pair) => derivativeErrors(probe, pair))
        .map(([layer, error]) => ({ check: `derivative ${layer}`, error, bound })),
      { check: 'jumps', error: jumpError(probe, length), bound },
      ...checkRuns(probe, length, bound),
      ...(kernel.onCurve ? checkOnCurve(probe, kernel.onCurve, length, bound) : []),
    ]);
  });
}
