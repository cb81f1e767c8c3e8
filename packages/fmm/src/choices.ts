// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Sums every pair directly, and stores the matrix of a system. */
    'evaluator:dense': object;
    /** The adaptive fast multipole method: time and memory in proportion to the number of points. */
    'evaluator:fmm': {
      /** The relative error of each sum. By default it follows from the problem's tolerance. */
      tolerance?: core.RealInput;
    };
    /** Sum a kernel over sources at targets, by the fast multipole method. */
    'command:sum': {
      /** An equation, for the field of its point source, or { formula, pde }. */
      kernel: core.ChoiceInput<'equation'> | {
        /** The kernel for a source at the origin, in x, y, z and the distance r. */
        formula: string;
        /** A PDE that it satisfies, such as laplacian(u) + k^2 u. It speeds the sum. */
        pde?: string;
      };
      /** A file or points, with charges, dipoles or both. */
      sources: {
        /** A table with x, y, z, charge, dipole, nx, ny and nz, as needed. */
        file?: string;
        /** The names of the columns, for a table with no header. */
        columns?: ReadonlyArray<string>;
        /** In place of a file. */
        points?: ReadonlyArray<core.VectorInput>;
        /** One for each source, or one for all. */
        charges?: ReadonlyArray<core.ComplexInput> | core.ComplexInput;
        /** One for each source, or one for all. */
        dipoles?: ReadonlyArray<core.ComplexInput> | core.ComplexInput;
        /** Of the dipoles, one for each source. */
        directions?: ReadonlyArray<core.VectorInput>;
      };
      /** A list of points, or { file }. The sources, if left out. */
      targets?: ReadonlyArray<core.VectorInput> | {
        /** A table of points. */
        file: string;
        /** The names of the columns, for a table with no header. */
        columns?: ReadonlyArray<string>;
      };
      /** Whether to give the gradient too. */
      gradient?: boolean;
      /** The error of the values, and of the gradients, relative to the largest. */
      tolerance?: core.RealInput;
    };
  }
}
