// Runs the kernel of integrals.wasm.ts, whose classes the records below mirror.
import type { Workspace } from '@huygens/numerics';
import { type Basis, type Derivatives, restrictTo, tabulate } from '../elements/basis.ts';
import type { Rule } from '../elements/quadrature.ts';
import { binary } from '../generated/integrals.ts';
import { type Coefficient, varies } from './site.ts';
import type { Space } from './space.ts';
import { type Integral, isZero, LAPLACIAN, VALUE } from './terms.ts';
import { groupBy } from './topology.ts';

const ENTRIES_PER_TASK = 2 ** 13;
const TERM_BYTES = 20;

/** ∫ Dφ Dψ over the reference cell, indexed by the two derivatives and then by the two functions. */
function referenceTensor(test: Basis, trial: Basis, rule: Rule, kind: Derivatives): Float64Array {
  const [left, right] = [tabulate(test, rule, kind), tabulate(trial, rule, kind)];
  const [rows, columns] = [test.functions.length, trial.functions.length];
  const derivatives = left.length / (rule.points.length * rows);
  return new Float64Array(derivatives ** 2 * rows * columns).map((_, at) => {
    const [pair, entry] = [Math.floor(at / (rows * columns)), at % (rows * columns)];
    const i = Math.floor(pair / derivatives) * rows + Math.floor(entry / columns);
    const j = (pair % derivatives) * columns + (entry % columns);
    const term = (q: number): number => left[q * derivatives * rows + i] * right[q * derivatives * columns + j];
    return rule.weights.reduce((sum, weight, q) => sum + weight * term(q), 0);
  });
}

function startsOf(blocks: readonly Basis[]): number[] {
  return blocks.reduce((starts, { functions }, i) => [...starts, starts[i] + functions.length], [0]);
}

/** Makes the matrices or load vectors of cells, batch by batch, in one buffer. */
export class Integrator {
  private out: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly workspace: Workspace,
  ) {
    this.out = workspace.float64(0);
  }

  /** A complex square over `localSlots` for each cell, valid until the next call; nothing if all terms vanish. */
  matrices(integral: Integral): Float64Array | undefined {
    const blocks = this.blocksOn(integral.site.rule);
    return this.run(integral, blocks, blocks);
  }

  /** The same for a load, which is a form whose one trial function is 1. */
  vectors(integral: Integral): Float64Array | undefined {
    const { cell } = integral.site.map;
    const one = { name: 'one', cell, functions: [{ node: [], factors: [] }] };
    return this.run(integral, this.blocksOn(integral.site.rule), [one]);
  }

  private blocksOn({ facet }: Rule): readonly Basis[] {
    const { blocks, components } = this.space;
    return facet === undefined ? blocks : blocks.slice(0, components).map((basis) => restrictTo(basis, facet));
  }

  private run({ site, terms }: Integral, tests: readonly Basis[], trials: readonly Basis[]): Float64Array | undefined {
    const { workspace } = this;
    const { rule, cells, map } = site;
    const live = terms.filter(({ coefficient }) => !isZero(coefficient));
    if (live.length === 0) return undefined;
    const second = live.some(({ trial }) => trial === LAPLACIAN);
    const kind = rule.facet !== undefined ? 'tangential' : second ? 'second' : 'first';
    const constant = (name: string, make: () => ArrayLike<number>): number =>
      workspace.constant(`fem: ${name}, ${rule.name}, ${kind}`, make).byteOffset;
    const table = (basis: Basis): number => constant(basis.name, () => tabulate(basis, rule, kind));
    const [rowStarts, columnStarts] = [startsOf(tests), startsOf(trials)];
    const [rows, columns, points] = [rowStarts[tests.length], columnStarts[trials.length], rule.points.length];
    const derivatives = tabulate(map, rule, kind).length / (points * map.functions.length);
    if (this.out.length < 2 * rows * columns * cells.length) {
      workspace.free(this.out);
      this.out = workspace.float64(2 * rows * columns * cells.length);
    }

    workspace.scoped((scratch) => {
      const record = (fields: readonly number[]): number => scratch.copy(Int32Array.from(fields)).byteOffset;
      const copies = new Map<Coefficient, number[]>();
      const fieldsOf = (coefficient: Coefficient): number[] => {
        const parts = varies(coefficient)
          ? [coefficient.re, coefficient.im]
          : [Float64Array.of(coefficient.re, coefficient.im)];
        const [re, im = 0] = parts.map((part) => (part ? scratch.copy(part).byteOffset : 0));
        return varies(coefficient) ? [8, re, im] : [0, re, re + 8];
      };
      for (const { coefficient } of live) if (!copies.has(coefficient)) copies.set(coefficient, fieldsOf(coefficient));
      const groups = [...groupBy(live, ({ row = 0, column = 0 }) => row * trials.length + column).values()];
      const blocks = groups.flatMap((group) => {
        const { row = 0, column = 0 } = group[0];
        const [test, trial] = [tests[row], trials[column]];
        const tensor = constant(`${test.name} by ${trial.name}`, () => referenceTensor(test, trial, rule, kind));
        const first = record(
          group.flatMap((term) => [term.test, term.trial ?? VALUE, ...(copies.get(term.coefficient) ?? [])]),
        );
        // prettier-ignore
        return [
          rowStarts[row], test.functions.length, table(test), columnStarts[column], trial.functions.length, table(trial),
          tensor, first, first + TERM_BYTES * group.length,
        ];
      });
      const coordinates = site.writeCoordinates((length) => scratch.float64(length));
      const perTask = Math.ceil(ENTRIES_PER_TASK / (rows * columns));
      const bytes = workspace.call(binary, 'scratchBytes', points, derivatives, rows);
      const { dimension } = this.space;
      // prettier-ignore
      const batch = record([
        cells.length, perTask, dimension, kind === 'tangential' ? dimension - 1 : dimension, derivatives,
        points, constant('weights', () => rule.weights),
        Number(site.affine), map.functions.length, coordinates.byteOffset, table(map),
        rows, columns, groups.length, record(blocks),
        this.out.byteOffset, scratch.float64((workspace.threads * bytes) / 8).byteOffset, bytes,
      ]);
      workspace.parallel(binary, 'integrate', Math.ceil(cells.length / perTask), batch);
    });
    return this.out;
  }
}
