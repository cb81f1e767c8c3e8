// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Potentials: -div(ε grad u) = source. */
    'equation:laplace': {
      /** The permittivity or conductivity ε; 1 if left out. It may vary in space. */
      epsilon?: core.DataInput;
      /** The right-hand side. */
      source?: core.DataInput;
      /** In 3D: plane layers across z, from the bottom up, in place of the other coefficients. */
      layers?: ReadonlyArray<{
        /** The height z of its top. The last layer has none. */
        below?: core.RealInput;
        /** Its ε. */
        epsilon?: core.RealInput;
      }>;
    };
    /** Time-harmonic waves: -Δu - k²u = source, with time going as exp(-iωt). */
    'equation:helmholtz': {
      /** The wavenumber, 2π / wavelength: positive, or with Im k > 0 for loss. It may vary in space. */
      k?: core.DataInput;
      /** The angular frequency, with `speed` in place of k. */
      omega?: core.ComplexInput;
      /** The speed of the waves: k = omega / speed. It may vary in space. */
      speed?: core.DataInput;
      /** The right-hand side. */
      source?: core.DataInput;
    };
    /** Screened potentials: -div(ε grad u) + ελ²u = 0. */
    'equation:yukawa': {
      /** The inverse screening length λ, above 0. It may vary in space. */
      lambda?: core.DataInput;
      /** The permittivity or conductivity ε; 1 if left out. It may vary in space. */
      epsilon?: core.DataInput;
      /** In 3D: plane layers across z, from the bottom up, in place of the other coefficients. */
      layers?: ReadonlyArray<{
        /** The height z of its top. The last layer has none. */
        below?: core.RealInput;
        /** Its ε. */
        epsilon?: core.RealInput;
        /** Its λ; 0 for no screening. */
        lambda?: core.RealInput;
      }>;
    };
    /** Transport by a flow: -div(ν grad u) + a·grad u + c u = source. */
    'equation:convection-diffusion': {
      /** The diffusivity ν, above 0. It may vary in space, as may the others. */
      diffusion: core.DataInput;
      /** The velocity a, with a component for each axis. */
      velocity: ReadonlyArray<core.DataInput>;
      /** The rate of decay c. */
      reaction?: core.DataInput;
      /** The right-hand side. */
      source?: core.DataInput;
    };
    /** The displacement of an isotropic solid: -div σ(u) = source, in plane strain in 2D. */
    'equation:elasticity': {
      /** Young's modulus. It may vary in space, as may the others. */
      young: core.DataInput;
      /** Poisson's ratio, above -1 and below 0.5. */
      poisson: core.DataInput;
      /** The force on a unit of volume, as a list. */
      source?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** Electromagnetic waves in 3D: curl E = ikμH and curl H = -ikεE. The value is E. */
    'equation:maxwell': {
      /** The wavenumber in the vacuum, 2π / wavelength. */
      k: core.ComplexInput;
      /** The permittivity of the background, relative to the vacuum. */
      epsilon?: core.ComplexInput;
      /** The permeability of the background, relative to the vacuum. */
      mu?: core.ComplexInput;
    };
    /** Slow viscous flow in 2D: -μΔu + grad p = 0 and div u = 0. The value is the velocity u. */
    'equation:stokes': {
      /** The dynamic viscosity μ. */
      viscosity?: core.RealInput;
    };
    /** Δ²u = 0 in 2D: the deflection of a thin plate, or the stream function of Stokes flow. */
    'equation:biharmonic': object;
    /** Δ(Δ - λ²)u = 0 in 2D: a plate under tension, or an implicit time step of a stream function. */
    'equation:modified-biharmonic': {
      /** λ: one over the width of the layers at the walls. */
      lambda: core.RealInput;
    };
    /** u and ε du/dn are continuous. */
    'material:laplace': {
      /** ε inside the body; that of the background if left out. */
      epsilon?: core.DataInput;
      /** In 3D: plane layers across z, from the bottom up, in place of the other coefficients. */
      layers?: ReadonlyArray<{
        /** The height z of its top. The last layer has none. */
        below?: core.RealInput;
        /** Its ε. */
        epsilon?: core.RealInput;
      }>;
    };
    /** u and ρ du/dn are continuous, with ρ = 1 in the background. */
    'material:helmholtz': {
      /** The wavenumber inside the body; that of the background if left out. */
      k?: core.DataInput;
      /** The speed inside the body, in place of k, if the equation has omega. */
      speed?: core.DataInput;
      /** The factor ρ of du/dn inside the body. */
      rho?: core.DataInput;
    };
    /** u and ε du/dn are continuous. */
    'material:yukawa': {
      /** λ inside the body, or 0 for no screening; that of the background if left out. */
      lambda?: core.DataInput;
      /** ε inside the body; that of the background if left out. */
      epsilon?: core.DataInput;
      /** In 3D: plane layers across z, from the bottom up, in place of the other coefficients. */
      layers?: ReadonlyArray<{
        /** The height z of its top. The last layer has none. */
        below?: core.RealInput;
        /** Its ε. */
        epsilon?: core.RealInput;
        /** Its λ; 0 for no screening. */
        lambda?: core.RealInput;
      }>;
    };
    /** The displacement and the traction are continuous. */
    'material:elasticity': {
      /** Young's modulus inside the body; that of the background if left out. */
      young?: core.DataInput;
      /** Poisson's ratio inside the body, likewise. */
      poisson?: core.DataInput;
      /** The force on a unit of volume inside the body, likewise. */
      source?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** The parts of E and H along the surface are continuous. */
    'material:maxwell': {
      /** The permittivity relative to the vacuum; that of the background if left out. It may be negative, have Im ε > 0 for loss, and vary in space. */
      epsilon?: core.DataInput;
      /** The permeability relative to the vacuum, likewise. */
      mu?: core.DataInput;
    };
    /** u = value. */
    'boundary:dirichlet': {
      /** The right-hand side of the condition, for the total field. A list for a vector field. */
      value?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** u = value, as acoustics calls it. */
    'boundary:sound-soft': {
      /** The right-hand side of the condition, for the total field. A list for a vector field. */
      value?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** du/dn = value, with n pointing out of the shape. For a vector field, the traction σ n. */
    'boundary:neumann': {
      /** The right-hand side of the condition, for the total field. A list for a vector field. */
      value?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** du/dn = value, as acoustics calls it. */
    'boundary:sound-hard': {
      /** The right-hand side of the condition, for the total field. A list for a vector field. */
      value?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** du/dn + α u = value, with n pointing out of the shape. */
    'boundary:robin': {
      /** The factor α of u. It may vary along the boundary. */
      alpha: core.DataInput;
      /** The right-hand side of the condition, for the total field. A list for a vector field. */
      value?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** du/dν - i k β u = value, with ν pointing out of the region: it absorbs on a body and on the domain alike. */
    'boundary:impedance': {
      /** The relative admittance β. It may vary along the boundary. */
      admittance?: core.DataInput;
      /** 2 adds -(i / 2k) times the second derivative along the wall, which absorbs oblique waves better. It needs finite elements. */
      order?: core.RealInput;
      /** The right-hand side of the condition, for the total field. A list for a vector field. */
      value?: core.DataInput | ReadonlyArray<core.DataInput>;
    };
    /** n × E = 0: a perfect electric conductor. */
    'boundary:conductor': object;
    /** A rigid body that moves freely in Stokes flow, under a given force and torque. */
    'boundary:rigid': {
      /** The force that is applied at its centroid, per unit depth. */
      force?: core.VectorInput;
      /** The torque that is applied to it, anticlockwise. */
      torque?: core.RealInput;
      /** The fluid's velocity on the wall relative to the body, as on a swimmer. */
      slip?: ReadonlyArray<core.DataInput>;
    };
    /** u = value and du/dn = slope, with n pointing out of the shape. For the equations of the fourth order. */
    'boundary:clamped': {
      /** u on the wall. */
      value?: core.DataInput;
      /** du/dn on the wall. */
      slope?: core.DataInput;
    };
    /** amplitude × exp(i k d·x), travelling in the direction d. */
    'incident:plane-wave': {
      /** The direction of travel, anticlockwise from the x axis. */
      angle?: core.RealInput;
      /** The direction of travel, of any length, in place of `angle`. */
      direction?: core.VectorInput;
      /** The value at the origin. */
      amplitude?: core.ComplexInput;
      /** For maxwell: E is this vector, as given, times the wave. It lies across the direction, and may be complex. */
      polarization?: ReadonlyArray<core.ComplexInput>;
    };
    /** amplitude × δ on the right of the equation, in the region where it lies. */
    'incident:point-source': {
      /** Where the source is. */
      at: core.VectorInput;
      /** Its strength. */
      amplitude?: core.ComplexInput;
      /** For maxwell: the vector that multiplies δ on the right of curl(curl E / μ) - k²εE. */
      polarization?: ReadonlyArray<core.ComplexInput>;
    };
    /** An electric or magnetic point dipole, in the region where it lies. */
    'incident:dipole': {
      /** Where the dipole is. */
      at: core.VectorInput;
      /** With g = exp(iκr) / 4πr, an electric moment p has E = curl curl(g p) / ε, and a magnetic one m has H = curl curl(g m). */
      moment: ReadonlyArray<core.ComplexInput>;
      /** A short current, or a small loop of one. */
      kind?: 'electric' | 'magnetic';
    };
    /** A background Stokes flow, velocity + gradient × (x - at), at pressure 0: uniform, shear, strain or rotation. */
    'incident:linear-flow': {
      /** The velocity at the point `at`. */
      velocity?: core.VectorInput;
      /** Row i holds the derivatives of component i: [[0, 1], [0, 0]] is the shear (y, 0). */
      gradient?: ReadonlyArray<core.VectorInput>;
      /** Where it has that velocity. */
      at?: core.VectorInput;
    };
    /** For biharmonic and modified-biharmonic, inside or outside one circle: Fourier modes in Askham's stable basis. */
    'discretization:disc': {
      /** How many points of the circle the data are taken at. Chosen for the tolerance if left out. */
      nodes?: core.RealInput;
      /** Outside the circle: whether the mean of u tends to a constant, or to a multiple of log r. */
      farAway?: 'bounded' | 'logarithmic';
    };
  }
}
