// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Domain decomposition: each material is solved alone, and they exchange Robin data. It needs kress or sigmoid. */
    'formulation:boundary-dd': {
      /** The T in the data ρ du/dn + T u that subdomains exchange: -ik, the neighbour's Dirichlet-to-Neumann map, or the square root that approximates it. */
      transmission?: 'robin' | 'dtn' | 'square-root';
      /** Merge the bounded subdomains in a tree, by LU or by a Neumann series, so that the solver sees only the outer boundary. */
      elimination?: 'none' | 'lu' | 'neumann';
      /** The highest power in the Neumann series, on a fixed mesh. By default it is summed until its terms vanish or begin to grow. */
      terms?: core.RealInput;
    };
  }
}
