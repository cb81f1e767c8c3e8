// E - (k² + grad div) ∫ G χ E at the nodes. Unknowns carry the root of their weights, so that a residual is one in L².
import type { Context, Evaluator, Kernel, LinearOperator, Values } from '@huygens/core';
import { type Matrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import { VECTOR } from './mesh.ts';
import { PAIR, type Table } from './near.ts';
import { addElectric, planPotential, Rows } from './potential.ts';
import type { Space } from './space.ts';
import { timesEach } from './vectors.ts';
import { electricKernel, type Integration, TENSOR } from './weights.ts';

const ENTRIES_AT_ONCE = 2 ** 14;
/** The row and the column of each entry of a tensor. */
const ROW_OF = [0, 1, 2, 0, 0, 1];
const COLUMN_OF = [0, 1, 2, 1, 2, 2];

export interface OperatorRequest extends Integration {
  readonly space: Space;
  readonly kernel: Kernel;
  /** χ at the nodes. */
  readonly contrast: Values;
  readonly tables: readonly Table[];
  /** What sums the plain rule, unless the tables hold every pair. */
  readonly sum?: { readonly evaluator: Evaluator; readonly tolerance: number };
  /** Only if they do. */
  readonly withMatrix: boolean;
}

/** For some pairs, the weights of each mode between each two components in space. */
function weightsInSpace(rows: Rows, pairs: Int32Array, modes: number, workspace: Workspace): Float64Array {
  const { weights, moves } = rows;
  const out = workspace.float64((18 * modes * pairs.length) / PAIR);
  for (let pair = 0, to = 0; pair < pairs.length; pair += PAIR) {
    const turn = rows.turnOf(pairs[pair + 1], pairs[pair + 2]);
    const [row, move] = [TENSOR * modes * (pairs[pair] - rows.first), (3 + modes) * pairs[pair + 2] + 3];
    for (let block = 0; block < 9; block++, to += 2 * modes) {
      const [a, b] = [Math.floor(block / 3), block % 3];
      for (let entry = 0; entry < 6; entry++) {
        const [i, j] = [3 * ROW_OF[entry], 3 * COLUMN_OF[entry]];
        const factor = turn[i + a] * turn[j + b] + (i === j ? 0 : turn[j + a] * turn[i + b]);
        for (let mode = 0, from = row + 2 * entry; factor !== 0 && mode < modes; mode++, from += TENSOR) {
          const origin = moves[move + mode];
          const signed = origin & 1 ? -factor : factor;
          out[to + (origin & ~1)] += signed * weights[from];
          out[to + (origin | 1)] += signed * weights[from + 1];
        }
      }
    }
  }
  return out;
}

async function assemble(space: Space, near: readonly Rows[], strength: Values, context: Context): Promise<Matrix> {
  const { groups, nodes, share } = space.mesh;
  const size = 3 * nodes.count;
  const matrix = zeroMatrix(context.workspace, size, size, true);
  const { data } = matrix;
  const subtract = (rows: Rows, pairs: Int32Array, scratch: Workspace): void => {
    const [{ cells, first, end }, basis] = [groups[rows.table.group], space.bases[rows.table.group]];
    const entries = basis.expand(weightsInSpace(rows, pairs, basis.modes.length, scratch), scratch, 'dual');
    for (let node = first, from = 0; node < end; node += cells.length) {
      for (let pair = 0; pair < pairs.length; pair += PAIR) {
        const source = node + pairs[pair + 1];
        const root = Math.sqrt(share[pairs[pair + 3]]);
        const re = root * strength.re[source];
        const im = strength.im ? root * strength.im[source] : 0;
        for (let block = 0; block < 9; block++, from += 2) {
          const to = 2 * (size * (3 * pairs[pair + 3] + Math.floor(block / 3)) + 3 * source + (block % 3));
          data[to] = im * entries[from + 1] - re * entries[from];
          data[to + 1] = -re * entries[from + 1] - im * entries[from];
        }
      }
    }
  };
  const step = PAIR * Math.ceil(ENTRIES_AT_ONCE / space.mesh.order ** 3);
  for (const rows of near) {
    for (let pair = 0; pair < rows.pairs.length; pair += step) {
      context.workspace.scoped((scratch) => subtract(rows, rows.pairs.subarray(pair, pair + step), scratch));
      await context.checkpoint('assembling', pair / rows.pairs.length);
    }
  }
  for (let i = 0; i < size; i++) data[2 * i * (size + 1)]++;
  return matrix;
}

export async function volumeOperator(request: OperatorRequest, context: Context): Promise<LinearOperator> {
  const { space, kernel, contrast, sum } = request;
  const { nodes, share } = space.mesh;
  const setting = { ...request, wavenumber: kernel.wavenumber, kernel: electricKernel, corrects: sum !== undefined };
  const near: Rows[] = [];
  for (const table of request.tables) near.push(await Rows.of(setting, table, context));
  const far =
    sum &&
    (await planPotential(
      sum.evaluator,
      { kernel, sources: nodes, targets: nodes, tolerance: sum.tolerance, hessian: true },
      context,
    ));
  const root = share.map(Math.sqrt);
  const overRoot = (value: number, i: number): number => value / root[i];
  const strength = { re: contrast.re.map(overRoot), im: contrast.im?.map(overRoot) };
  const length = VECTOR * nodes.count;

  const applyOne = (x: Float64Array, y: Float64Array): Promise<void> =>
    context.workspace.scoped(async (scratch) => {
      const polarization = space.fit(timesEach(strength, x), scratch);
      const framed = space.inFrames(polarization, scratch);
      const field = scratch.float64(length);
      for (const rows of near) rows.addField(framed, field, scratch);
      if (far) addElectric(await far.apply(space.strengths(polarization, scratch)), kernel.wavenumber, field);
      for (let at = 0; at < length; at++) y[at] = x[at] - root[Math.floor(at / VECTOR)] * field[at];
    });
  return {
    size: 3 * nodes.count,
    complex: true,
    matrix: request.withMatrix ? await assemble(space, near, strength, context) : undefined,
    async apply(x, y, count) {
      for (let at = 0; at < count * length; at += length) await applyOne(x.subarray(at), y.subarray(at));
    },
  };
}
