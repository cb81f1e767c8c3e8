import { binary } from '../generated/dense.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type Matrix, widthOf, zeroMatrix } from './matrix.ts';
import { addressOf, operand, productScratch } from './operands.ts';
import { copyMatrix, shareOf } from './products.ts';

const BLOCK_DOUBLES = 192;
/** Up to this many blocks of columns, one recursive call is faster than sharing them. */
const MOST_UNSHARED_BLOCKS = 2;
/** Some 50 ms of one thread. */
const FLOPS_BETWEEN_CHECKPOINTS = 1e9;
const LEAST_SHARED_FLOPS = 4e6;
/** Fewer vectors than this are solved one by one, and not as a matrix. */
const LEAST_BLOCKED_VECTORS = 4;

/** The factors of a square matrix. They live in the matrix, and in the workspace that factored it. */
export interface Lu {
  /** Whether a pivot is zero, not finite, or lost in rounding. Solutions then mean nothing. */
  readonly singular: boolean;
  /** Overwrites each column of b with the solution. A real matrix also takes a complex b. */
  solve(b: Matrix): void;
  /** The same for vectors that lie one after another, and are complex if the matrix is. */
  solveVectors(x: Float64Array, count: number): void;
}

class Factors implements Lu {
  private readonly pivots: Int32Array;
  private readonly rowStep: number;
  private smallestPivot?: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly a: Matrix,
  ) {
    if (a.rows !== a.columns) throw new RangeError(`LU needs a square matrix, not ${a.rows} × ${a.columns}.`);
    this.rowStep = operand(workspace, a).rowStep;
    this.pivots = workspace.int32(a.rows);
  }

  get singular(): boolean {
    const { rows, data, complex } = this.a;
    this.smallestPivot ??= this.workspace.call(binary, 'smallestPivot', rows, data, this.rowStep, complex);
    return this.smallestPivot < 4 * Math.sqrt(rows) * Number.EPSILON;
  }

  /** Factors the matrix, and yields the fraction of the work that is done after about `flopsPerYield` on each thread. */
  *eliminate(flopsPerYield: number): Generator<number> {
    const { workspace, pivots, rowStep } = this;
    const { rows: n, data, complex } = this.a;
    const scratch = productScratch(workspace);
    const width = BLOCK_DOUBLES / widthOf(complex);
    const blocks = Math.ceil(n / width);
    if (blocks <= MOST_UNSHARED_BLOCKS) {
      workspace.call(binary, 'factor', n, n, data, rowStep, pivots, complex, scratch);
      return;
    }
    // One more cache line in each row spreads a column over the cache's sets.
    const panelDoubles = BLOCK_DOUBLES + 8;
    const panels = workspace.float64(2 * n * panelDoubles);
    try {
      for (let step = -1; step < blocks; step++) {
        const left = n - Math.max(step, 0) * width;
        const tasks = step < 0 ? 1 : blocks - 1;
        const heavy = blocks - 1 - step;
        const batch = workspace.threads * Math.max(2, Math.floor(flopsPerYield / (2 * left * BLOCK_DOUBLES ** 2)));
        for (let first = 0; first < tasks;) {
          const count = first + batch < heavy ? Math.min(batch, tasks - first) : tasks - first;
          // prettier-ignore
          workspace.parallel(
            binary, 'luBlock', count, first, step, width, n, data, rowStep, pivots, panels, 8 * panelDoubles, complex,
            scratch,
          );
          first += count;
          yield step < 0 ? 0 : 1 - (Math.max(0, left - (width * first) / tasks) / n) ** 3;
        }
      }
    } finally {
      workspace.free(panels);
    }
  }

  solve(b: Matrix): void {
    const { rows: n, complex } = this.a;
    if (b.rows !== n) throw new RangeError(`The right-hand sides have ${b.rows} rows, and the matrix ${n}.`);
    if (complex && !b.complex) throw new TypeError('A complex matrix needs complex right-hand sides.');
    const { address, rowStep } = operand(this.workspace, b);
    const width = widthOf(complex);
    const count = (b.columns * widthOf(b.complex)) / width;
    if (count === 0) return;
    const shared = 2 * n * n * count * width ** 2 > LEAST_SHARED_FLOPS;
    const share = shareOf(count, shared ? this.workspace.threads : 1);
    this.substitute(address, rowStep, count, share, 8 * width * share);
  }

  solveVectors(x: Float64Array, count: number): void {
    const { rows: n, complex } = this.a;
    const width = widthOf(complex);
    const address = addressOf(this.workspace, x, n * count * width);
    if (count < LEAST_BLOCKED_VECTORS) {
      this.substitute(address, 8 * width, count, 1, 8 * width * n);
      return;
    }
    this.workspace.scoped((scratch) => {
      const vectors = { rows: count, columns: n, stride: n, complex, data: x };
      const columns = zeroMatrix(scratch, n, count, complex);
      copyMatrix(scratch, vectors, columns, 'transpose');
      this.solve(columns);
      copyMatrix(scratch, columns, vectors, 'transpose');
    });
  }

  private substitute(b: number, bRowStep: number, count: number, share: number, shareStep: number): void {
    const { workspace, a } = this;
    // prettier-ignore
    workspace.parallel(
      binary, 'luSolve', Math.ceil(count / share), share, shareStep, a.rows, count, a.data, this.rowStep, this.pivots,
      b, bRowStep, a.complex, productScratch(workspace),
    );
  }
}

/** Factors a square matrix in place, with partial pivoting. */
export function factorLu(workspace: Workspace, a: Matrix): Lu {
  const factors = new Factors(workspace, a);
  Array.from(factors.eliminate(Infinity));
  return factors;
}

/** `factorLu` that awaits `checkpoint` about every 50 ms, and stops if that throws. */
export async function factorLuInSteps(
  workspace: Workspace,
  a: Matrix,
  checkpoint: (fraction: number) => Promise<void>,
): Promise<Lu> {
  const factors = new Factors(workspace, a);
  for (const fraction of factors.eliminate(FLOPS_BETWEEN_CHECKPOINTS)) await checkpoint(fraction);
  return factors;
}
