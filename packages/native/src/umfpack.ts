import { type Contribution, type LocalSolver, localSolvers, solvers } from '@huygens/core';
import { type Inverse, sparseSolver } from '@huygens/core/internal';
import { OutOfMemoryError, type SparseMatrix, widthOf, type Workspace } from '@huygens/numerics';
import { bindLibrary, type Bound, type LibraryOptions, libraryOptions } from './library.ts';

/** From umfpack.h. */
const CONTROL = { length: 20, refinements: 7 };
const INFO = { length: 90, pivots: 66, pivotRatio: 67 };
const OUT_OF_MEMORY = -1;
/** Solves with the transpose, not conjugated: UMFPACK reads our rows as columns. */
const TRANSPOSED = 2;

/** The complex routines take a second array of values, which is left out if they are interleaved. */
function prototypesFor(
  kind: 'dl' | 'zl',
): Record<'analyse' | 'factor' | 'solve' | 'freeAnalysis' | 'freeFactors', string> {
  const values = kind === 'zl' ? 'double *, double *' : 'double *';
  const matrix = `int64_t *, int64_t *, ${values}`;
  const rest = 'double *control, double *info';
  return {
    analyse: `int umfpack_${kind}_symbolic(int64_t, int64_t, ${matrix}, _Out_ void **, ${rest})`,
    factor: `int umfpack_${kind}_numeric(${matrix}, void *, _Out_ void **, ${rest})`,
    solve: `int umfpack_${kind}_solve(int64_t, ${matrix}, ${values}, ${values}, void *, ${rest})`,
    freeAnalysis: `void umfpack_${kind}_free_symbolic(void **)`,
    freeFactors: `void umfpack_${kind}_free_numeric(void **)`,
  };
}

type Routines = Bound<keyof ReturnType<typeof prototypesFor> | 'defaults'>;

function bind(kind: 'dl' | 'zl', library?: string): Routines {
  const versions = ['.so.6', '.so.5', '.so', '.dylib', '.dll'];
  return bindLibrary(
    {
      title: 'UMFPACK',
      files: versions.map((ending) => `libumfpack${ending}`),
      install: 'on Debian or Ubuntu: apt install libsuitesparse-dev',
      prototypes: { ...prototypesFor(kind), defaults: `void umfpack_${kind}_defaults(double *)` },
    },
    library,
  );
}

function check(status: unknown): void {
  if (status === OUT_OF_MEMORY) throw new OutOfMemoryError('UMFPACK has run out of memory.');
  if ((status as number) < 0) throw new Error(`UMFPACK failed with the status ${String(status)}.`);
}

function factor(umfpack: Routines, matrix: SparseMatrix, workspace: Workspace): Inverse & { readonly lost: number } {
  const { rows: size, complex, rowStart } = matrix;
  if (size === 0) return { lost: 0, singular: false, solveVectors: () => undefined };
  const values = (array: Float64Array | null): (Float64Array | null)[] => (complex ? [array, null] : [array]);
  const widened = (indices: Int32Array): BigInt64Array => BigInt64Array.from(indices, BigInt);
  const entries = [widened(rowStart), widened(matrix.column.subarray(0, rowStart[size] + 1)), ...values(matrix.values)];
  const [control, info] = [new Float64Array(CONTROL.length), new Float64Array(INFO.length)];
  umfpack.defaults(control);
  // Its own refinement would need the matrix.
  control[CONTROL.refinements] = 0;
  const [analysis, factors] = [[null], [null]];
  check(umfpack.analyse(size, size, ...entries, analysis, control, info));
  const status = umfpack.factor(...entries, analysis[0], factors, control, info);
  umfpack.freeAnalysis(analysis);
  check(status);
  workspace.onRelease(() => umfpack.freeFactors(factors));

  const isSound = info[INFO.pivotRatio] > 4 * Math.sqrt(size) * Number.EPSILON;
  const lost = Math.max(size - info[INFO.pivots], Number(!isSound));
  const length = size * widthOf(complex);
  return {
    lost,
    singular: lost > 0,
    solveVectors(vectors, count) {
      if (vectors.length < count * length) throw new RangeError(`${count} vectors need ${count * length} doubles.`);
      for (let at = 0; at < count * length; at += length) {
        const x = vectors.subarray(at, at + length);
        const sides = [...values(x), ...values(x.slice())];
        check(umfpack.solve(TRANSPOSED, null, null, ...values(null), ...sides, factors[0], control, null));
      }
    },
  };
}

function localSolver({ library }: LibraryOptions): LocalSolver {
  const routines = [bind('dl', library), bind('zl', library)];
  return {
    forecast({ size, complex, volume }) {
      const separator = size ** (1 - 1 / (volume?.dimension ?? 2));
      const seconds = widthOf(complex) * (4e-6 * size + 2e-9 * separator ** 3);
      // The factors lie outside the workspace.
      return { seconds, bytes: 0, solveSeconds: 2e-7 * size * widthOf(complex) };
    },
    async factor(systems, context) {
      const { workspace } = context;
      routines[0].useThreads(workspace.threads);
      const inverses: ReturnType<typeof factor>[] = [];
      for (const [index, { matrix }] of systems.entries()) {
        await context.checkpoint('factoring', index / systems.length);
        inverses.push(factor(routines[Number(matrix.complex)], matrix, workspace));
      }
      return {
        deficiency: inverses.map(({ lost }) => lost),
        solve: (solves) =>
          solves.forEach(({ system, vectors, count }) => inverses[system].solveVectors(vectors, count)),
      };
    },
  };
}

const shared = {
  summary: "Sparse LU by the system's UMFPACK. It needs Node and koffi, and is never chosen automatically.",
  onlyByName: true,
  options: libraryOptions('UMFPACK'),
};

export const umfpack: readonly Contribution[] = [
  solvers.provide('umfpack', { ...shared, create: (options) => sparseSolver(localSolver(options)) }),
  localSolvers.provide('umfpack', { ...shared, create: localSolver }),
];
