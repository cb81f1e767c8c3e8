import { complex, type Complex, magnitude, type Scalar } from '../complex.ts';
import { binary } from '../generated/special.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { besselTable, hankelTable, modifiedTable, RAY_TABLE_LENGTH } from './ray-table.ts';

/** Tables off the real axis share this many places in a memory, so that a sweep over complex k does not fill it. */
const PLACES = 64;
const SCRATCH_LENGTH = 8 * 136;
const STRIDE = 4096;
const BUILDERS = { hankel: hankelTable, bessel: besselTable, modified: modifiedTable };

interface Shelf {
  readonly lasting: Map<string, Float64Array>;
  /** From the least to the most recently used. */
  readonly recent: Map<string, Float64Array>;
}

/** By a constant that stands for the memory. */
const shelves = new WeakMap<Float64Array, Shelf>();

function shelfOf(workspace: Workspace): Shelf {
  const memory = workspace.constant(shelves, () => [0]);
  if (!shelves.has(memory)) shelves.set(memory, { lasting: new Map(), recent: new Map() });
  return shelves.get(memory)!;
}

function freePlace(workspace: Workspace, tables: Map<string, Float64Array>): Float64Array {
  if (tables.size < PLACES) return workspace.constant({}, () => new Float64Array(RAY_TABLE_LENGTH));
  const [[oldest, place]] = tables;
  tables.delete(oldest);
  return place.fill(0);
}

/**
 * The table from which WebAssembly (assembly/special/cylinder.ts) evaluates a function of x = |k| r: H0(kr), J0(kr),
 * or K0(x) + i I0(x). It depends only on the direction of k, which must have 0 ≤ arg k < π. Ask again before each use:
 * a table for complex k gives way to later ones.
 */
export function cylinderTable(workspace: Workspace, kind: keyof typeof BUILDERS, k: Scalar = 1): Float64Array {
  const omega = directionOf(kind === 'modified' ? 1 : k);
  const shelf = shelfOf(workspace);
  const [tables, key] = omega.im === 0 ? [shelf.lasting, kind] : [shelf.recent, `${kind} ${omega.re} ${omega.im}`];
  let table = tables.get(key);
  if (!table) BUILDERS[kind](workspace, (table = freePlace(workspace, tables)), omega);
  tables.delete(key);
  tables.set(key, table);
  return table;
}

function directionOf(k: Scalar): Complex {
  const { re, im } = complex(k);
  const size = magnitude(k);
  if (!(size < Infinity && (im > 0 || (im === 0 && re > 0)))) {
    throw new RangeError(`k must be finite, and positive or above the real axis, not ${re} + ${im}i.`);
  }
  return { re: re / size, im: im / size };
}

/**
 * Writes H0(kr) and H1(kr), of the first kind, for each r > 0, as interleaved complex numbers. It runs on this thread,
 * and copies nothing if the arrays lie in the workspace.
 */
export function hankel01(k: Scalar, r: Float64Array, h0: Float64Array, h1: Float64Array, workspace: Workspace): void {
  if (Math.min(h0.length, h1.length) < 2 * r.length) throw new RangeError('h0 and h1 need two doubles for each r.');
  for (let i = 0; i < r.length; i++) {
    if (!(r[i] > 0 && r[i] < Infinity)) throw new RangeError(`r[${i}] must be positive and finite, not ${r[i]}.`);
  }
  const table = cylinderTable(workspace, 'hankel', k);
  const omega = directionOf(k);
  workspace.scoped((scope) => {
    const polar = scope.copy(Float64Array.of(magnitude(k), omega.re, omega.im));
    const scratch = scope.float64(SCRATCH_LENGTH);
    const [rs, first, second] = [r, h0, h1].map((array) => scope.adopt(array));
    // The engine swaps in optimised code only between calls.
    for (let at = 0; at < r.length; at += STRIDE) {
      const [outputs0, outputs1] = [first.subarray(2 * at), second.subarray(2 * at)];
      const count = Math.min(STRIDE, r.length - at);
      scope.call(binary, 'hankel01', table, polar, rs.subarray(at), count, outputs0, outputs1, scratch);
    }
    if (first !== h0) h0.set(first);
    if (second !== h1) h1.set(second);
  });
}
