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
  }
}
