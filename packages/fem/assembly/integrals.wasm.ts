// Integrals of c Dφ Dψ over cells or facets. Each D is the value (0), a derivative along an axis (1 to 3) or the
// Laplacian (4). Every entry that is written is complex.
import { pair } from '../../numerics/assembly/dense/vector';
import { madd } from '../../numerics/assembly/simd';

const LAPLACIAN = 4;
/** Bytes for the most derivatives that a reference function has: the value, three first and six second ones. */
const ROW: usize = 80;
/** A frame has a row for each D, which gives it in reference derivatives, and then the measure. */
const MEASURE: usize = 5 * ROW;
const FRAME: usize = MEASURE + 16;

/** What all cells of a batch share. Tables are indexed by point, derivative and function. */
@unmanaged
class Batch {
  cells: i32;
  cellsPerTask: i32;
  space: i32;
  /** Of what is integrated over. */
  dimension: i32;
  derivatives: i32;
  points: i32;
  weights: usize;
  affine: i32;
  nodes: i32;
  coordinates: usize;
  map: usize;
  rows: i32;
  columns: i32;
  blocks: i32;
  firstBlock: usize;
  out: usize;
  scratch: usize;
  scratchBytes: usize;
}

/** A rectangle of the cell's matrix, and the terms that add to it. */
@unmanaged
class Block {
  row: i32;
  rows: i32;
  test: usize;
  column: i32;
  columns: i32;
  trial: usize;
  /** The integrals over the reference cell, indexed by both derivatives and then both functions. */
  tensor: usize;
  firstTerm: usize;
  endTerm: usize;
}

@unmanaged
class Term {
  test: i32;
  trial: i32;
  /** 0 for a constant, and 8 for a coefficient that is given at each point. */
  step: usize;
  re: usize;
  im: usize;
}

/** One component of a reference derivative of the cell's map. */
function mapDerivative(space: i32, nodes: i32, coordinates: usize, table: usize, derivative: i32, axis: i32): f64 {
  if (axis >= space) return 0;
  let at = coordinates + 8 * axis;
  const origin = load<f64>(at);
  table += 8 * nodes * derivative;
  let sum: f64 = 0;
  for (let node = 1; node < nodes; node++) {
    at += 8 * space;
    sum += load<f64>(table + 8 * node) * (load<f64>(at) - origin);
  }
  return sum;
}

function storeColumn(at: usize, x: f64, y: f64, z: f64): void {
  store<f64>(at, x, ROW);
  store<f64>(at, y, 2 * ROW);
  store<f64>(at, z, 3 * ROW);
}

/** Inverts the Jacobian, completed to three columns by unit normals, so that on a facet gradients are tangential. */
function fillFrame(batch: Batch, coordinates: usize, table: usize, frame: usize): void {
  const dimension = batch.dimension;
  const space = batch.space;
  const nodes = batch.nodes;
  const ax = inline.always(mapDerivative(space, nodes, coordinates, table, 1, 0));
  const ay = inline.always(mapDerivative(space, nodes, coordinates, table, 1, 1));
  const az = inline.always(mapDerivative(space, nodes, coordinates, table, 1, 2));
  let bx: f64, by: f64, bz: f64, cx: f64, cy: f64, cz: f64;
  if (dimension > 1) {
    bx = inline.always(mapDerivative(space, nodes, coordinates, table, 2, 0));
    by = inline.always(mapDerivative(space, nodes, coordinates, table, 2, 1));
    bz = inline.always(mapDerivative(space, nodes, coordinates, table, 2, 2));
  } else {
    const length = sqrt(ax * ax + ay * ay);
    bx = -ay / length;
    by = ax / length;
    bz = 0;
  }
  const nx = ay * bz - az * by;
  const ny = az * bx - ax * bz;
  const nz = ax * by - ay * bx;
  if (dimension > 2) {
    cx = mapDerivative(space, nodes, coordinates, table, 3, 0);
    cy = mapDerivative(space, nodes, coordinates, table, 3, 1);
    cz = mapDerivative(space, nodes, coordinates, table, 3, 2);
  } else {
    const unit = space == 2 ? 1 / abs(nz) : 1 / sqrt(nx * nx + ny * ny + nz * nz);
    cx = nx * unit;
    cy = ny * unit;
    cz = nz * unit;
  }
  const volume = nx * cx + ny * cy + nz * cz;
  const s = 1 / volume;
  store<f64>(frame, 1);
  inline.always(storeColumn(frame + 8, s * (by * cz - bz * cy), s * (bz * cx - bx * cz), s * (bx * cy - by * cx)));
  inline.always(storeColumn(frame + 16, s * (cy * az - cz * ay), s * (cz * ax - cx * az), s * (cx * ay - cy * ax)));
  inline.always(storeColumn(frame + 24, s * nx, s * ny, s * nz));
  store<f64>(frame, abs(volume), MEASURE);
  if (batch.derivatives > dimension + 1) fillLaplacian(batch, coordinates, table, frame);
}

/** Δ = Σ (∇ξa·∇ξb) (∂ab - (∂ab x)·∇). */
function fillLaplacian(batch: Batch, coordinates: usize, table: usize, frame: usize): void {
  const dimension = batch.dimension;
  const row = frame + LAPLACIAN * ROW;
  for (let a = 1; a <= dimension; a++) store<f64>(row + 8 * a, 0);
  for (let a = 1, second = dimension + 1; a <= dimension; a++) {
    for (let b = 1; b <= a; b++, second++) {
      let metric: f64 = 0;
      for (let axis = 1; axis <= dimension; axis++) {
        metric += load<f64>(frame + axis * ROW + 8 * a) * load<f64>(frame + axis * ROW + 8 * b);
      }
      if (a != b) metric *= 2;
      store<f64>(row + 8 * second, metric);
      for (let axis = 1; axis <= dimension && !batch.affine; axis++) {
        const bend = metric * mapDerivative(dimension, batch.nodes, coordinates, table, second, axis - 1);
        for (let c = 1; c <= dimension; c++) {
          store<f64>(row + 8 * c, load<f64>(row + 8 * c) - bend * load<f64>(frame + axis * ROW + 8 * c));
        }
      }
    }
  }
}

function coefficientAt(term: Term, point: usize): v128 {
  const offset = point * term.step;
  return pair(load<f64>(term.re + offset), term.im ? load<f64>(term.im + offset) : 0);
}

function isUniform(term: Term, first: usize, points: i32): bool {
  if (!term.step) return true;
  const value = coefficientAt(term, first);
  for (let q = 1; q < points; q++) if (v128.any_true(f64x2.ne(value, coefficientAt(term, first + q)))) return false;
  return true;
}

function endOf(batch: Batch, operator: i32): i32 {
  return operator == 0 ? 1 : operator == LAPLACIAN ? batch.derivatives : batch.dimension + 1;
}

/** Adds a term to `pulled`, the coefficients of each pair of reference derivatives. */
function pullBack(batch: Batch, term: Term, coefficient: v128, frame: usize, pulled: usize): void {
  const test = frame + term.test * ROW;
  const trial = frame + term.trial * ROW;
  const testEnd = endOf(batch, term.test);
  const trialStart = min(term.trial, 1);
  const trialEnd = endOf(batch, term.trial);
  const measured = f64x2.mul(coefficient, v128.load64_splat(frame, MEASURE));
  for (let a = min(term.test, 1); a < testEnd; a++) {
    const left = f64x2.mul(measured, v128.load64_splat(test + 8 * a));
    const row = pulled + 16 * a * batch.derivatives;
    for (let b = trialStart; b < trialEnd; b++) {
      v128.store(row + 16 * b, madd(left, v128.load64_splat(trial + 8 * b), v128.load(row + 16 * b)));
    }
  }
}

/** Complex `out` += factor × real `values`. */
function addMultiple(count: i32, factor: v128, values: usize, out: usize): void {
  const end = values + 8 * count;
  do {
    v128.store(out, madd(factor, v128.load64_splat(values), v128.load(out)));
    out += 16;
    values += 8;
  } while (values < end);
}

/** Spends `pulled` on the reference tensor, and leaves it zero. */
function addTensor(batch: Batch, block: Block, pulled: usize, out: usize): void {
  const rows = block.rows;
  const columns = block.columns;
  const stride = batch.columns;
  const end = pulled + 16 * batch.derivatives * batch.derivatives;
  for (let tensor = block.tensor; pulled < end; pulled += 16, tensor += 8 * rows * columns) {
    const factor = v128.load(pulled);
    if (!v128.any_true(factor)) continue;
    v128.store(pulled, f64x2.splat(0));
    if (stride == columns) inline.always(addMultiple(rows * columns, factor, tensor, out));
    else {
      for (let i = 0; i < rows; i++) {
        inline.always(addMultiple(columns, factor, tensor + 8 * i * columns, out + 16 * i * stride));
      }
    }
  }
}

/** Spends `pulled` on the functions at one point, and leaves it zero. `sums` has room for a column. */
function addPoint(batch: Batch, block: Block, q: i32, pulled: usize, sums: usize, out: usize): void {
  const derivatives = batch.derivatives;
  const rows = block.rows;
  const columns = block.columns;
  const stride = batch.columns;
  const test = block.test + 8 * q * derivatives * rows;
  const weight = v128.load64_splat(batch.weights + 8 * q);
  for (let b = 0; b < derivatives; b++) {
    let used = false;
    for (let a = 0; a < derivatives; a++) {
      const at = pulled + 16 * (a * derivatives + b);
      const factor = v128.load(at);
      if (!v128.any_true(factor)) continue;
      v128.store(at, f64x2.splat(0));
      inline.always(addMultiple(rows, f64x2.mul(factor, weight), test + 8 * a * rows, sums));
      used = true;
    }
    const trial = block.trial + 8 * (q * derivatives + b) * columns;
    for (let i = 0; used && i < rows; i++) {
      inline.always(addMultiple(columns, v128.load(sums + 16 * i), trial, out + 16 * i * stride));
      v128.store(sums + 16 * i, f64x2.splat(0));
    }
  }
}

/** Terms that are constant on an affine cell take the reference tensor, and the others take the rule. */
function addBlock(batch: Batch, block: Block, cell: i32, frames: usize, pulled: usize, out: usize): void {
  const points = batch.points;
  const first = <usize>(cell * points);
  let varying: u64 = 0;
  let bit: u64 = 1;
  for (let at = block.firstTerm; at < block.endTerm; at += offsetof<Term>(), bit <<= 1) {
    const term = changetype<Term>(at);
    if (batch.affine && isUniform(term, first, points)) {
      pullBack(batch, term, coefficientAt(term, first), frames, pulled);
    } else varying |= bit;
  }
  addTensor(batch, block, pulled, out);
  for (let q = 0; varying && q < points; q++) {
    const frame = batch.affine ? frames : frames + q * FRAME;
    for (let left = varying; left; left &= left - 1) {
      const term = changetype<Term>(block.firstTerm + <usize>ctz(left) * offsetof<Term>());
      pullBack(batch, term, coefficientAt(term, first + q), frame, pulled);
    }
    addPoint(batch, block, q, pulled, pulled + 16 * batch.derivatives * batch.derivatives, out);
  }
}

/** Bytes of zeroed scratch for one thread. */
export function scratchBytes(points: i32, derivatives: i32, rows: i32): usize {
  return points * FRAME + 16 * (derivatives * derivatives + rows) + 128;
}

export function integrate(task: i32, thread: i32, description: usize): void {
  const batch = changetype<Batch>(description);
  const frames = batch.scratch + thread * batch.scratchBytes;
  const pulled = frames + batch.points * FRAME;
  const bytes = <usize>(16 * batch.rows * batch.columns);
  const last = min((task + 1) * batch.cellsPerTask, batch.cells);
  for (let cell = task * batch.cellsPerTask; cell < last; cell++) {
    const coordinates = batch.coordinates + 8 * cell * batch.nodes * batch.space;
    for (let q = 0; q < (batch.affine ? 1 : batch.points); q++) {
      fillFrame(batch, coordinates, batch.map + 8 * q * batch.derivatives * batch.nodes, frames + q * FRAME);
    }
    const out = batch.out + cell * bytes;
    for (let at: usize = 0; at < bytes; at += 16) v128.store(out + at, f64x2.splat(0));
    for (let i = 0; i < batch.blocks; i++) {
      const block = changetype<Block>(batch.firstBlock + i * offsetof<Block>());
      addBlock(batch, block, cell, frames, pulled, out + 16 * (block.row * batch.columns + block.column));
    }
  }
}
