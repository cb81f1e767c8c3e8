// Problems that fix their solution only up to a constant, or up to a rigid motion.
import { addScaled, constantData, InputError, type Piece, type Problem, scaled, type Values } from '@huygens/core';
import { joinedValues, sidesOf } from '@huygens/core/internal';
import { complex, magnitude, over, plus, type SparseMatrix, times, widthOf } from '@huygens/numerics';
import { type Batch, type FiniteFunction, overCells, overSides, type System } from '../assembly/index.ts';
import type { Driven } from './field.ts';
import { scalarFormOf, valueAt } from './media.ts';
import type { Setting } from './setting.ts';

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

/** Gram and Schmidt on the first array of each list. The others follow it. */
function orthonormalize(lists: readonly Float64Array[][]): void {
  lists.forEach((list, index) => {
    for (const earlier of lists.slice(0, index)) {
      const share = dot(earlier[0], list[0]);
      list.forEach((own, part) => own.forEach((_, i) => (own[i] -= share * earlier[part][i])));
    }
    const size = Math.sqrt(dot(list[0], list[0]));
    for (const own of list) own.forEach((_, i) => (own[i] /= size));
  });
}

/** One unknown for each motion, such that holding them all stops every motion: the pivots of an elimination. */
function pinsOf(motions: readonly Float64Array[]): number[] {
  const rows = motions.map((motion) => motion.slice());
  return rows.map((row, index) => {
    const pin = row.reduce((best, x, i) => (Math.abs(x) > Math.abs(row[best]) ? i : best), 0);
    for (const later of rows.slice(index + 1)) {
      const share = later[pin] / row[pin];
      row.forEach((x, i) => (later[i] -= share * x));
    }
    return pin;
  });
}

/** Doubles the diagonal at these rows, in place. */
function stiffened(matrix: SparseMatrix, rows: readonly number[]): SparseMatrix {
  const { rowStart, column, values } = matrix;
  const width = widthOf(matrix.complex);
  for (const row of rows.filter((own) => own >= 0)) {
    const at = column.indexOf(row, rowStart[row]);
    for (let part = 0; part < width; part++) values[width * at + part] *= 2;
  }
  return matrix;
}

/** The system with a spring at each pin. For a balanced load the springs carry nothing, and the solution is the same. */
export function pinned(system: System): System {
  const motions = system.nullVectors();
  if (motions.length === 0) return system;
  const pins = pinsOf(motions);
  const { operator } = system;
  let whole: SparseMatrix | undefined;
  const sparse = (): SparseMatrix => (whole ??= stiffened(operator.sparse(), pins));
  const piece = (cells: Int32Array): Piece => {
    const plain = operator.cells.piece(cells);
    const own = pins.map((pin) => plain.unknowns.indexOf(pin));
    return Object.assign(Object.create(plain) as Piece, {
      neumann: (...args: Parameters<Piece['neumann']>) => stiffened(plain.neumann(...args), own),
      dirichlet: (...args: Parameters<Piece['dirichlet']>) => stiffened(plain.dirichlet(...args), own),
    });
  };
  const apply: typeof operator.apply = (x, y, count) => (sparse(), operator.apply(x, y, count));
  const cells = Object.assign(Object.create(operator.cells) as typeof operator.cells, { piece });
  return { ...system, operator: { ...operator, sparse, apply, cells } };
}

/** Takes out of a load what no solution can balance, and returns the size of that beside the load's own. */
export function balance(system: System, load: Float64Array): number {
  const motions = system.nullVectors().map((motion) => [motion.slice()]);
  orthonormalize(motions);
  const width = widthOf(system.operator.complex);
  let [net, gross] = [0, 0];
  for (const [motion] of motions) {
    for (let part = 0; part < width; part++) {
      const share = motion.reduce((sum, z, i) => sum + z * load[width * i + part], 0);
      gross = Math.max(
        gross,
        motion.reduce((sum, z, i) => sum + Math.abs(z * load[width * i + part]), 0),
      );
      net = Math.hypot(net, share);
      motion.forEach((z, i) => (load[width * i + part] -= share * z));
    }
  }
  return net && net / gross;
}

export function imbalanceError({ domain, bodies, equation }: Problem, share: number): InputError {
  const what = equation.vector
    ? 'The tractions and forces on a free solid do not balance'
    : 'The Neumann data are not compatible';
  const net = equation.vector ? 'net force or torque' : 'net flux out of the region, with the sources,';
  return new InputError(
    `${what}: the ${net} is ${share.toPrecision(2)} of their size, and must be zero for a solution to exist.`,
    {
      key: [...(domain ?? bodies[0]).key, 'boundary'],
      mend: 'Correct the data so that they cancel, or give one wall a Dirichlet or Robin condition.',
    },
  );
}

/** Adds the motion that brings w + `known` closest to zero on the domain's wall. */
export function centred(
  w: FiniteFunction,
  motions: readonly FiniteFunction[],
  { layout, domain }: Problem,
  known: (batch: Batch) => Values | undefined,
): FiniteFunction {
  const owners = layout.faces?.map(({ part }) => part) ?? layout.walls.map(({ loop }) => layout.loops[loop].part);
  const sides = [...sidesOf(layout).keys()].filter((side) => owners[side] === domain);
  const traceOf = (u: FiniteFunction): Values => {
    const parts: Values[] = [];
    layout.regions.forEach((_, region) =>
      overSides(u, sides, region, (batch) => {
        const { value } = batch.samples;
        const rest = u === w ? known(batch) : undefined;
        const root = { re: value.re.map((_part, i) => Math.sqrt(batch.weights[i % batch.weights.length])) };
        parts.push(addScaled({ re: root.re.map(() => 0) }, root, rest ? addScaled(value, 1, rest) : value));
      }),
    );
    return joinedValues(parts);
  };
  const basis = motions.map((motion) => [traceOf(motion).re, motion.values.re.slice()]);
  orthonormalize(basis);
  const { re, im } = traceOf(w);
  const values = basis.reduce(
    (sum, [trace, slots]) => addScaled(sum, { re: -dot(trace, re), im: im ? -dot(trace, im) : 0 }, { re: slots }),
    w.values,
  );
  return { ...w, values };
}

/**
 * For a potential in open space that no wall holds: the flux that the walls and sources give off, beside their size.
 * It must be zero, or cancel that of the point sources.
 */
export function openImbalance({ problem, open, unheld, shares }: Setting, { w }: Driven): number {
  if (!open || open.stretch || !unheld) return 0;
  const { layout } = problem;
  let [net, gross] = [complex(0), 0];
  const add = (weights: Float64Array, sign: number, values: Values): void =>
    weights.forEach((weight, i) => {
      net = plus(net, times(sign * weight, valueAt(values, i)));
      gross += weight * magnitude(valueAt(values, i));
    });
  layout.walls.forEach(({ condition, outside, inside }, side) => {
    if (!condition || inside !== undefined) return;
    const { diffusion } = scalarFormOf(layout.regions[outside!].equation)!;
    overSides(w, [side], outside!, ({ points, weights }) =>
      add(weights, -1, scaled(diffusion.sample(points), condition.data.sample(points))),
    );
  });
  if (layout.regions.some(({ equation }) => equation.source)) {
    overCells(w, undefined, ({ points, weights, region }) =>
      add(weights, 1, (layout.regions[region].equation.source ?? constantData(0)).sample(points)),
    );
  }
  const withPoles = shares.reduce(
    (sum, { field, medium }) => plus(sum, over(field.pole!.charge, medium.sourceStrength)),
    net,
  );
  return gross && Math.min(magnitude(net), magnitude(withPoles)) / gross;
}
