// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Maxwell's volume integral equation, in boxes, cylinders, spheres and ellipsoids whose permittivity may vary. */
    'discretization:volume': {
      /** Nodes along each axis of a cell. It fixes the resolution; by default it rises to the tolerance. */
      order?: core.RealInput;
      /** Into how many cells a box is cut along its axes, and a cylinder along the last. By default it follows from the wavelength. */
      cells?: core.RealInput | ReadonlyArray<core.RealInput>;
      /** The radius δ of the ball round a node, in units of its cell's least half-width. It shrinks to fit the cell, and the answer does not depend on it. */
      exclusionRadius?: core.RealInput;
    };
  }
}
