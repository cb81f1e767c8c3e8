import { type Solver, solvers } from '@huygens/core';
import { type Inverse, refinedSolver } from '@huygens/core/internal';
import { type Matrix, widthOf } from '@huygens/numerics';
import { bindLibrary, type Bound, libraryOptions } from './library.ts';

const FLOPS_PER_SECOND = 40e9;

const FACTOR = '(int *m, int *n, double *a, int *stride, int *pivots, int *info)';
const SOLVE =
  '(str how, int *n, int *count, double *a, int *stride, int *pivots, double *b, int *step, int *info, size_t)';

const OPENBLAS = {
  title: 'OpenBLAS',
  files: ['libopenblas.so.0', 'libopenblas.so', 'libopenblas.dylib', 'libopenblas.dll'],
  install: 'on Debian or Ubuntu: apt install libopenblas0',
  prototypes: {
    dgetrf: `void dgetrf_${FACTOR}`,
    zgetrf: `void zgetrf_${FACTOR}`,
    dgetrs: `void dgetrs_${SOLVE}`,
    zgetrs: `void zgetrs_${SOLVE}`,
  },
};

type Lapack = Bound<keyof typeof OPENBLAS.prototypes>;

/** LAPACK reads rows as columns, so it factors the transpose, and the units of the equations steer no pivot. */
function factor(lapack: Lapack, { rows, stride, complex, data }: Matrix): Inverse {
  const [getrf, getrs] = complex ? [lapack.zgetrf, lapack.zgetrs] : [lapack.dgetrf, lapack.dgetrs];
  const factors = data.slice(0, ((rows - 1) * stride + rows) * widthOf(complex));
  const [size, step, info, pivots] = [
    Int32Array.of(rows),
    Int32Array.of(stride),
    new Int32Array(1),
    new Int32Array(rows),
  ];
  getrf(size, size, factors, step, pivots, info);
  return {
    singular: info[0] !== 0,
    solveVectors: (x, count) => void getrs('T', size, Int32Array.of(count), factors, step, pivots, x, size, info, 1),
  };
}

function solverOn(lapack: Lapack): Solver {
  return {
    assess({ size, complex, offers, rightHandSides, applySeconds }) {
      if (!offers.includes('matrix')) return { refused: 'it needs the stored matrix of a dense evaluator' };
      const flops = 2 * size ** 2 * (size / 3 + rightHandSides) * widthOf(complex) ** 2;
      return {
        needs: ['matrix'],
        settings: {},
        seconds: flops / FLOPS_PER_SECOND + rightHandSides * applySeconds,
        // The factors lie outside the workspace.
        bytes: 3 * rightHandSides * size * 8 * widthOf(complex),
        async prepare(operator, tolerance, context) {
          if (!operator.matrix)
            throw new Error('The solver openblas was given an operator that does not store its matrix.');
          await context.checkpoint('factoring', 0);
          lapack.useThreads(context.workspace.threads);
          return refinedSolver(operator, factor(lapack, operator.matrix), tolerance, context);
        },
      };
    },
  };
}

export const openblas = solvers.provide('openblas', {
  summary: "Dense LU by the system's OpenBLAS. It needs Node and koffi, and is never chosen automatically.",
  onlyByName: true,
  options: libraryOptions(OPENBLAS.title),
  create: ({ library }) => solverOn(bindLibrary(OPENBLAS, library)),
});
