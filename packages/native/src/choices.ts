// Written by "npm run generate" from the schemas of the options.
import type {} from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Dense LU by the system's OpenBLAS. It needs Node and koffi, and is never chosen automatically. */
    'solver:openblas': {
      /** The name or path of OpenBLAS's shared library. By default the system's loader looks for it. */
      library?: string;
    };
    /** Sparse LU by the system's UMFPACK. It needs Node and koffi, and is never chosen automatically. */
    'solver:umfpack': {
      /** The name or path of UMFPACK's shared library. By default the system's loader looks for it. */
      library?: string;
    };
    /** Sparse LU by the system's UMFPACK. It needs Node and koffi, and is never chosen automatically. */
    'localSolver:umfpack': {
      /** The name or path of UMFPACK's shared library. By default the system's loader looks for it. */
      library?: string;
    };
  }
}
