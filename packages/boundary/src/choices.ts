// Written by "npm run generate" from the schemas of the options.
import type {} from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Boundary integral equations, for constant coefficients and no source. Only the walls carry unknowns. */
    'discretization:boundary': object;
  }
}
