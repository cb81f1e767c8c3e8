// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Dense LU with partial pivoting: exact to rounding, in cubic time. */
    'solver:lu': object;
    /** Multifrontal LU or LDLᵀ with nested dissection, pivoting and iterative refinement, for finite elements. */
    'solver:sparse-lu': object;
    /** GMRES with right preconditioning, stopped on the true residual. */
    'solver:gmres': {
      /** The relative true residual to reach. By default it follows from the problem's tolerance. */
      tolerance?: core.RealInput;
      /** Steps between restarts. By default it restarts only when memory is full. */
      restart?: core.RealInput;
      /** The most steps for each right-hand side. */
      maxIterations?: core.RealInput;
      /** By default the one with the least forecast time, which may be none. */
      preconditioner?: core.ChoiceInput<'preconditioner'>;
    };
    /** Conjugate gradients, for a positive definite system and preconditioner. It keeps no basis. */
    'solver:cg': {
      /** The relative true residual to reach. By default it follows from the problem's tolerance. */
      tolerance?: core.RealInput;
      /** The most steps for each right-hand side. */
      maxIterations?: core.RealInput;
      /** By default the one with the least forecast time, which may be none. */
      preconditioner?: core.ChoiceInput<'preconditioner'>;
    };
    /** BiCGStab, for any system. It keeps no basis, takes two products a step, and is less sure than GMRES. */
    'solver:bicgstab': {
      /** The relative true residual to reach. By default it follows from the problem's tolerance. */
      tolerance?: core.RealInput;
      /** The most steps for each right-hand side. */
      maxIterations?: core.RealInput;
      /** By default the one with the least forecast time, which may be none. */
      preconditioner?: core.ChoiceInput<'preconditioner'>;
    };
    /** The preconditioner as a method of its own: x += relaxation M⁻¹ (b - A x). */
    'solver:stationary': {
      /** The relative true residual to reach. By default it follows from the problem's tolerance. */
      tolerance?: core.RealInput;
      /** The share of each correction that is taken. */
      relaxation?: core.RealInput;
      /** The most steps for each right-hand side. */
      maxIterations?: core.RealInput;
      /** By default the one with the least forecast time, which may be none. */
      preconditioner?: core.ChoiceInput<'preconditioner'>;
    };
    /** A fast direct solver: factors once, in linear time on curves at low frequency, and then solves cheaply. */
    'solver:skeletonization': {
      /** The relative accuracy of each compression. By default it follows from the tolerance; for a few right-hand sides among crowded walls it may be 1e-6, and the solution is refined. */
      accuracy?: core.RealInput;
      /** The most unknowns in a smallest box. By default it follows from the accuracy. */
      leafSize?: core.RealInput;
      /** In place of boxes, this many runs of consecutive unknowns, merged in pairs. */
      blocks?: core.RealInput;
      /** How many levels to compress, from the finest. By default as many as save time. */
      levels?: core.RealInput;
      /** Compress against proxies, the default, or against whole block rows and columns, in quadratic time. */
      against?: 'proxies' | 'blocks';
      /** Proxy points round each box. By default they follow from the accuracy and the wavenumber. */
      proxies?: core.RealInput;
      /** The proxies' radius over the box's. By default 2, and less for large boxes. */
      proxyRatio?: core.RealInput;
    };
    /** No preconditioner. */
    'preconditioner:none': object;
    /** Inverts each body's own block, and leaves what passes between bodies to the iteration. */
    'preconditioner:block': {
      /** A body with more unknowns than this is skeletonized. */
      largestDense?: core.RealInput;
      /** The relative accuracy of that skeletonization. */
      accuracy?: core.RealInput;
    };
    /** The fast direct solver at low accuracy. */
    'preconditioner:skeletonization': {
      /** The relative accuracy of each compression. By default 1e-4. */
      accuracy?: core.RealInput;
      /** The most unknowns in a smallest box. By default it follows from the accuracy. */
      leafSize?: core.RealInput;
      /** In place of boxes, this many runs of consecutive unknowns, merged in pairs. */
      blocks?: core.RealInput;
      /** How many levels to compress, from the finest. By default as many as save time. */
      levels?: core.RealInput;
      /** Compress against proxies, the default, or against whole block rows and columns, in quadratic time. */
      against?: 'proxies' | 'blocks';
      /** Proxy points round each box. By default they follow from the accuracy and the wavenumber. */
      proxies?: core.RealInput;
      /** The proxies' radius over the box's. By default 2, and less for large boxes. */
      proxyRatio?: core.RealInput;
    };
    /** Multifrontal LU or LDLᵀ with nested dissection and pivoting, one subdomain to a thread. */
    'localSolver:sparse-lu': object;
    /** Dense LU with partial pivoting, for very small subdomains. */
    'localSolver:lu': object;
  }
}
