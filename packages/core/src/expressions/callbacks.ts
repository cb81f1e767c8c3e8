// Functions that a program passes where a file has expressions.
import type { Scalar } from '@huygens/numerics';
import type { Data } from '../contracts/physics.ts';
import { InputError, type KeyPath } from '../errors.ts';
import { describeValue, isMap, messageOf } from '../problem/wording.ts';
import { placed } from '../registry/faults.ts';
import type { Parametric } from '../registry/fields.ts';
import { zeroValues } from '../values.ts';
import { type ChebyshevFit, fitChebyshev } from './chebyshev.ts';
import { coordinatesOf, describePoint } from './compile.ts';

/** `z` and `nz` are 0 in the plane. Away from a boundary the normal is NaN. */
export type DataFunction = (point: Readonly<Record<'x' | 'y' | 'z' | 'nx' | 'ny' | 'nz', number>>) => Scalar;
export type CurveFunction = (t: number) => number;

/** One trial call tells whether the function is complex, which decides the arithmetic of the whole solve. */
function returnsComplex(callback: DataFunction): boolean {
  try {
    return isMap(callback({ x: 0.37, y: 0.61, z: 0, nx: 0.6, ny: 0.8, nz: 0 }));
  } catch {
    // The trial point may lie outside the function's domain. A throw at a point of the problem is reported.
    return false;
  }
}

export function dataFromFunction(callback: DataFunction, key: KeyPath): Data {
  const complex = returnsComplex(callback);
  const refuse = (message: string, cause?: unknown): InputError => {
    const mend = 'Return a finite number at every point, or { re, im } at every point.';
    return placed(new InputError(message, { mend, key, cause }));
  };
  const sample: Data['sample'] = (points) => {
    const [x, y, z, nx, ny, nz] = coordinatesOf(points);
    const values = zeroValues(points.count, complex);
    for (let i = 0; i < points.count; i++) {
      let value: Scalar;
      try {
        const normal = nx && ny ? [nx[i], ny[i], nz?.[i] ?? 0] : [NaN, NaN, NaN];
        value = callback({
          x: x?.[i] ?? 0,
          y: y?.[i] ?? 0,
          z: z?.[i] ?? 0,
          nx: normal[0],
          ny: normal[1],
          nz: normal[2],
        });
      } catch (error) {
        throw refuse(`The function failed at ${describePoint(points, i)}: ${messageOf(error)}`, error);
      }
      const re = typeof value === 'number' ? value : value?.re;
      const im = typeof value === 'number' ? 0 : value?.im;
      if (!Number.isFinite(re) || !Number.isFinite(im)) {
        const shown = isMap(value) ? `{ re: ${re}, im: ${im} }` : describeValue(value);
        throw refuse(`The function returned ${shown} at ${describePoint(points, i)}.`);
      }
      if (im !== 0 && !values.im) {
        throw refuse(
          `The function returned a complex number at ${describePoint(points, i)}, but a plain one elsewhere.`,
        );
      }
      values.re[i] = re;
      if (values.im) values.im[i] = im;
    }
    return values;
  };
  return { complex, sample };
}

/** An interval of t with an interpolant, or else with halves that are made when they are needed. */
interface Cell {
  readonly low: number;
  readonly high: number;
  readonly fit?: ChebyshevFit;
  readonly halves: Cell[];
}

const TURN = 2 * Math.PI;
/** On a cell narrower than this times |t|, rounding would swamp the second derivative. */
const NARROWEST = 1e-3;
const MOST_HALVINGS = 50;

function makeCell(callback: CurveFunction, low: number, high: number): Cell {
  // An interpolant's derivatives are far better in the middle of its interval, so a wider one is tried first.
  const margin = (high - low) / 4;
  const fit = fitChebyshev(callback, low - margin, high + margin) ?? fitChebyshev(callback, low, high);
  return { low, high, fit, halves: [] };
}

/** Derivatives come from Chebyshev interpolants on cells that adapt to the function, wherever it is sampled. */
export function parametricFromFunction(callback: CurveFunction, key: KeyPath): Parametric {
  const turns = new Map<number, Cell>();
  const refuse = (message: string, cause?: unknown): InputError => {
    const mend = 'Give a function that is smooth on and a little beyond its range, or write it as an expression.';
    return placed(new InputError(message, { mend, key, cause }));
  };
  const valueAt = (t: number): number => {
    let value: number;
    try {
      value = callback(t);
    } catch (error) {
      throw refuse(`The function failed at t = ${t}: ${messageOf(error)}`, error);
    }
    if (!Number.isFinite(value)) throw refuse(`The function returned ${describeValue(value)} at t = ${t}.`);
    return value;
  };
  const fitAt = (t: number): ChebyshevFit => {
    const turn = t === TURN ? 0 : Math.floor(t / TURN);
    let cell: Cell = turns.get(turn) ?? makeCell(callback, turn * TURN, (turn + 1) * TURN);
    turns.set(turn, cell);
    for (let level = 0; !cell.fit; level++) {
      const { low, high, halves }: Cell = cell;
      if (level > MOST_HALVINGS || high - low < NARROWEST * Math.abs(t)) {
        throw refuse(`The function is not smooth near t = ${t}, so it cannot be differentiated.`);
      }
      const middle = (low + high) / 2;
      cell =
        t < middle ? (halves[0] ??= makeCell(callback, low, middle)) : (halves[1] ??= makeCell(callback, middle, high));
    }
    return cell.fit;
  };
  return (t) => {
    const value = t.map((at) => valueAt(at));
    return { value, first: t.map((at) => fitAt(at).first(at)), second: t.map((at) => fitAt(at).second(at)) };
  };
}
