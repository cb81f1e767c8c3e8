// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Finite elements, for sources, coefficients that vary, solids and flows. Without cells or a size, the mesh is refined to the tolerance. */
    'discretization:fem': {
      /** Triangles or tetrahedra of order 1 to 3, bilinear squares, or Crouzeix–Raviart. If left out: p3 when refining in 2D, and otherwise p2. */
      element?: 'p1' | 'p2' | 'p3' | 'q1' | 'cr';
      /** The squares or cubes of a grid along each axis, for shapes with right angles. */
      cells?: ReadonlyArray<core.RealInput>;
      /** The length of edges, for any shapes. */
      size?: core.RealInput;
      /** How the squares of a grid are halved; parallel if left out. */
      diagonals?: 'parallel' | 'alternating';
      /** Whether a solid has a pressure beside its displacement. It has, if Poisson's ratio is above 0.45. */
      mixed?: boolean;
      /** false turns off the stabilization of convection along streamlines. */
      stabilized?: boolean;
      /** The perfectly matched layer round an open problem. */
      pml?: {
        /** From the box round the shapes to the layer. */
        distance?: core.RealInput;
        /** About a wavelength if left out. */
        thickness?: core.RealInput;
        /** The share of a wave that comes back. It is added to the estimate. */
        reflection?: core.RealInput;
      };
    };
    /** Five-point differences on a grid in the plane, upwinded where there is a flow. */
    'discretization:finite-difference': {
      /** The squares of the grid along each axis. */
      cells: ReadonlyArray<core.RealInput>;
    };
  }
}
