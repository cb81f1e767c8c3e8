// The modes of a reference cell: products of Chebyshev polynomials, of total degree below the order in each factor.
// The static operator of an ellipsoid maps these polynomials to themselves, so it gains no false resonances.
import { copyMatrix, factorLu, factorQr, gemm, type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { factorRule, FACTORS, type Model, NODE } from './rules.ts';

/** The degrees along x, y and z. */
export type Degrees = readonly number[];

/** Both have a row for each node and a column for each mode. */
interface Factor {
  readonly values: Matrix;
  /** Its transpose fits modes to values, by least squares in the rule's weights. */
  readonly dual: Matrix;
}

function factorModes(axes: readonly number[], order: number): Degrees[] {
  return axes.reduce<Degrees[]>(
    (modes, axis) =>
      modes.flatMap((mode) =>
        Array.from({ length: order - mode[0] - mode[1] - mode[2] }, (_, n) => mode.with(axis, n)),
      ),
    [[0, 0, 0]],
  );
}

export function modesOf(model: Model, order: number): Degrees[] {
  return FACTORS[model].reduce<Degrees[]>(
    (outer, axes) => {
      const inner = factorModes(axes, order);
      return outer.flatMap((first) => inner.map((second) => first.map((degree, axis) => degree + second[axis])));
    },
    [[0, 0, 0]],
  );
}

/** Writes the value of each mode at a point. */
export function evaluateModes(
  modes: readonly Degrees[],
  order: number,
  at: readonly number[],
  out: Float64Array,
): void {
  const [x, y, z] = at.map((t) => {
    const values = [1, t];
    for (let n = 2; n < order; n++) values.push(2 * t * values[n - 1] - values[n - 2]);
    return values;
  });
  for (let i = 0; i < modes.length; i++) out[i] = x[modes[i][0]] * y[modes[i][1]] * z[modes[i][2]];
}

function factorOf(axes: readonly number[], order: number, workspace: Workspace): Factor {
  const [rule, modes] = [factorRule(axes, order), factorModes(axes, order)];
  const [rows, columns] = [rule.length / NODE, modes.length];
  const [values, dual] = [0, 1].map(() => zeroMatrix(workspace, rows, columns, false));
  const weighted = (value: number, at: number): number => value * Math.sqrt(rule[NODE * Math.floor(at / columns) + 3]);
  for (let row = 0; row < rows; row++)
    evaluateModes(modes, order, rule.slice(NODE * row, NODE * row + 3), values.data.subarray(row * columns));
  workspace.scoped((scratch) => {
    const qr = factorQr(scratch, { ...values, data: scratch.copy(values.data.map(weighted)) });
    for (let mode = 0; mode < columns; mode++) dual.data[mode * (columns + 1)] = 1;
    qr.applyQ(dual);
    dual.data.set(dual.data.map(weighted));
    const fit = zeroMatrix(scratch, columns, rows, false);
    copyMatrix(scratch, dual, fit, 'transpose');
    factorLu(scratch, qr.r).solve(fit);
    copyMatrix(scratch, fit, dual, 'transpose');
  });
  return { values, dual };
}

function shaped(data: Float64Array, rows: number): Matrix {
  const columns = data.length / (2 * rows);
  return { rows, columns, stride: columns, complex: true, data };
}

/** Takes many complex functions at once between their values, node by node, and their modes, function by function. */
export class Basis {
  readonly modes: readonly Degrees[];
  private readonly factors: readonly Factor[];

  constructor(model: Model, order: number, workspace: Workspace) {
    this.modes = modesOf(model, order);
    this.factors = FACTORS[model].map((axes) => factorOf(axes, order, workspace));
  }

  fit(values: Float64Array, workspace: Workspace): Float64Array {
    return this.factors.reduce((data, { dual }) => {
      const given = shaped(data, dual.rows);
      const next = zeroMatrix(workspace, given.columns, dual.columns, true);
      gemm(workspace, given, dual, next, { transposeA: 'transpose' });
      return next.data;
    }, workspace.adopt(values));
  }

  /** With `dual` it is the transpose of `fit`, which turns weights of modes into weights of nodes. */
  expand(modes: Float64Array, workspace: Workspace, by: keyof Factor = 'values'): Float64Array {
    return this.factors.reduceRight((data, { [by]: matrix }) => {
      const given = shaped(data, data.length / (2 * matrix.columns));
      const next = zeroMatrix(workspace, matrix.rows, given.rows, true);
      gemm(workspace, matrix, given, next, { transposeB: 'transpose' });
      return next.data;
    }, workspace.adopt(modes));
  }
}
