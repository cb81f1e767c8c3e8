// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** The field at a list of points, or at those of a CSV file. */
    'outputs:points': ReadonlyArray<core.VectorInput> | {
      /** A table with one point in each row. */
      file: string;
    };
    /** Adds the gradient of the total field to points and to the grid, and with it a stress or a pressure. */
    'outputs:gradient': boolean;
    /** The pattern of the scattered wave far away, with its cross-section. */
    'outputs:farField': {
      /** From the x axis toward y, or as `plane` says. */
      angles?: ReadonlyArray<core.RealInput>;
      /** Vectors of any length. */
      directions?: ReadonlyArray<core.VectorInput>;
      /** Equally spaced angles from 0; 360 if no key is given. */
      count?: core.RealInput;
      /** In 3D, where the angles lie: from the first axis toward the second. xy if left out. */
      plane?: 'xy' | 'xz' | 'yx' | 'yz' | 'zx' | 'zy';
    };
    /** The extinction, scattering and absorption of a plane wave: areas in 3D, and widths in 2D. */
    'outputs:crossSections': boolean;
    /** The field on a regular grid, for pictures. */
    'outputs:grid': {
      /** The lower left point. Without min and max, a box round the geometry. */
      min?: core.VectorInput;
      /** The upper right point. In 3D the grid is a slice: it agrees with min in one coordinate. */
      max?: core.VectorInput;
      /** Points on the longer side, or [along x, along y]. */
      size?: core.RealInput | ReadonlyArray<core.RealInput>;
    };
    /** The flux ∮ du/dn out of each body; for a vector field, the force on it, and in a fluid the torque. */
    'outputs:loads': boolean;
    /** For each point source alone: q/2 times the potential that bodies and layers return to it, with q = amplitude/4π. */
    'outputs:selfEnergy': boolean;
    /** The formulation's boundary densities at their nodes. The tolerance does not cover them. */
    'outputs:density': boolean;
  }
}
