// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Potentials: -div(ε grad u) = source. */
    'equation:laplace': {
      /** The permittivity or conductivity ε. */
      epsilon?: core.ComplexInput;
      /** The right-hand side. */
      source?: core.DataInput;
    };
    /** Time-harmonic waves: -Δu - k²u = source, with time going as exp(-iωt). */
    'equation:helmholtz': {
      /** The wavenumber, 2π / wavelength: positive, or with Im k > 0 for loss. */
      k: core.ComplexInput;
      /** The right-hand side. */
      source?: core.DataInput;
    };
    /** Screened potentials: -div(ε grad u) + ελ²u = 0. */
    'equation:yukawa': {
      /** The inverse screening length λ, above 0. */
      lambda: core.RealInput;
      /** The permittivity or conductivity ε. */
      epsilon?: core.ComplexInput;
    };
    /** u and ε du/dn are continuous. */
    'material:laplace': {
      /** ε inside the body; that of the background if left out. */
      epsilon?: core.ComplexInput;
    };
    /** u and ρ du/dn are continuous, with ρ = 1 in the background. */
    'material:helmholtz': {
      /** The wavenumber inside the body; that of the background if left out. */
      k?: core.ComplexInput;
      /** The factor ρ of du/dn inside the body. */
      rho?: core.ComplexInput;
    };
    /** u and ε du/dn are continuous. */
    'material:yukawa': {
      /** λ inside the body, or 0 for no screening; that of the background if left out. */
      lambda?: core.RealInput;
      /** ε inside the body; that of the background if left out. */
      epsilon?: core.ComplexInput;
    };
    /** u = value. */
    'boundary:dirichlet': {
      /** The right-hand side of the condition, for the total field. */
      value?: core.DataInput;
    };
    /** u = value, as acoustics calls it. */
    'boundary:sound-soft': {
      /** The right-hand side of the condition, for the total field. */
      value?: core.DataInput;
    };
    /** du/dn = value, with n pointing out of the shape. */
    'boundary:neumann': {
      /** The right-hand side of the condition, for the total field. */
      value?: core.DataInput;
    };
    /** du/dn = value, as acoustics calls it. */
    'boundary:sound-hard': {
      /** The right-hand side of the condition, for the total field. */
      value?: core.DataInput;
    };
    /** du/dn + α u = value, with n pointing out of the shape. */
    'boundary:robin': {
      /** The factor α of u. It may vary along the boundary. */
      alpha: core.DataInput;
      /** The right-hand side of the condition, for the total field. */
      value?: core.DataInput;
    };
    /** du/dν - i k β u = value, with ν pointing out of the region: it absorbs on a body and on the domain alike. */
    'boundary:impedance': {
      /** The relative admittance β. It may vary along the boundary. */
      admittance?: core.DataInput;
      /** The right-hand side of the condition, for the total field. */
      value?: core.DataInput;
    };
    /** amplitude × exp(i k d·x), travelling in the direction d. */
    'incident:plane-wave': {
      /** The direction of travel, anticlockwise from the x axis. */
      angle?: core.RealInput;
      /** The direction of travel, of any length, in place of `angle`. */
      direction?: core.VectorInput;
      /** The value at the origin. */
      amplitude?: core.ComplexInput;
    };
    /** amplitude × δ on the right of the equation, in the region where it lies. */
    'incident:point-source': {
      /** Where the source is. */
      at: core.VectorInput;
      /** Its strength. */
      amplitude?: core.ComplexInput;
    };
  }
}
