// The Neumann problems on the interface, which are singular on a subdomain that floats.
import type { Context, LocalFactors } from '@huygens/core';
import { gemm, type Matrix, type SparseMatrix, widthOf, type Workspace } from '@huygens/numerics';
import { orthonormalise } from '../coarse/blocks.ts';
import { nullSpaces } from '../coarse/floating.ts';
import type { Batch } from '../coarse/slot.ts';
import { asComplex } from '../decomposition/arithmetic.ts';
import type { Subdomain } from '../decomposition/decompose.ts';
import { batchesOf, factorInBatches } from '../decomposition/local-solves.ts';
import type { Condensed } from './condense.ts';
import { denseView } from './skeleton.ts';

/** The share of the stiffness that is added to a complement which is not definite, as the book adds a small mass. */
const REGULARISATION = 1e-4;

export interface NeumannProblems {
  /** For each held subdomain of a definite system, an orthonormal basis W of the null space of Sᵢ, by rows. */
  readonly kernels: readonly Matrix[];
  /** Of Sᵢ + σ W Wᵀ, whose inverse is the pseudo-inverse of Sᵢ on its range. */
  readonly factors: LocalFactors;
}

export type BatchOf = (subdomains: readonly Subdomain[], context: Context) => Batch;

async function findKernels({ vectors, stiffness }: Condensed, batchOf: BatchOf, context: Context): Promise<Matrix[]> {
  const { held } = vectors.decomposition;
  const kernels: Matrix[] = [];
  for (const subdomains of batchesOf(held, context.workspace.threads)) {
    await context.workspace.scoped(async (workspace) => {
      const batch = batchOf(subdomains, { ...context, workspace });
      for (const block of await nullSpaces(batch, ({ subdomain }) => stiffness[subdomain.index - held[0].index])) {
        kernels.push(orthonormalise(context.workspace, block));
      }
    });
  }
  return kernels;
}

function regularised(
  workspace: Workspace,
  complement: SparseMatrix,
  stiffness: Float64Array,
  kernel?: Matrix,
): SparseMatrix {
  const { rows, complex } = complement;
  const sum = { ...complement, values: workspace.copy(complement.values) };
  if (!kernel)
    stiffness.forEach((size, at) => (sum.values[at * (rows + 1) * widthOf(complex)] += REGULARISATION * size));
  else if (kernel.rows > 0) {
    // About the least eigenvalue that is not zero.
    const alpha = stiffness.reduce((least, size) => Math.min(least, size)) / rows;
    gemm(workspace, kernel, kernel, denseView(sum), { transposeA: 'transpose', alpha, beta: 1 });
  }
  return sum;
}

export async function neumannProblems(
  condensed: Condensed,
  { symmetry, solver }: Pick<Batch, 'symmetry' | 'solver'>,
  batchOf: BatchOf,
  context: Context,
): Promise<NeumannProblems> {
  const { vectors, complements, stiffness } = condensed;
  const { held } = vectors.decomposition;
  const kernels = symmetry === 'definite' ? await findKernels(condensed, batchOf, context) : [];
  const factors = await factorInBatches(
    held,
    ({ index }, scratch) => {
      const place = index - held[0].index;
      const matrix = regularised(scratch, complements[place], stiffness[place], kernels[place]);
      return { matrix: vectors.complex ? asComplex(scratch, matrix) : matrix, symmetry };
    },
    solver,
    context,
  );
  return { kernels, factors };
}
