// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** The combined field equation, u = (D - iηS)σ, or for maxwell a mix of efie and mfie: solvable at every frequency, for every condition. */
    'formulation:cfie': {
      /** The coupling η; k by default, and at least 1 over a body's radius. */
      eta?: core.ComplexInput;
      /** For maxwell, the share of the electric field equation on conductors: by default 0.5, or 0.1 on a shape with edges, and less on a body far smaller than the wavelength. */
      alpha?: core.RealInput;
    };
    /** u = Sσ: of the second kind for Neumann and Robin conditions. It has spurious resonances outside bodies. */
    'formulation:single-layer': object;
    /** u = Dσ: of the second kind for Dirichlet conditions. It has spurious resonances outside bodies. */
    'formulation:double-layer': object;
    /** A direct combined field equation for sound-hard bodies, of the second kind at every frequency. */
    'formulation:regularized-cfie': {
      /** The single layer R, as in the R or the RC forms; laplace up to 10 wavelengths, yukawa beyond. */
      regularizer?: 'laplace' | 'yukawa';
      /** The powers of R on the Dirichlet and on the Neumann trace: [0, 1], [1, 1] or [0, 2]. */
      powers?: ReadonlyArray<core.RealInput>;
      /** The coupling η: a pure number for [0, 1], a length for [1, 1], one over a length for [0, 2]. */
      eta?: core.RealInput;
      /** The length in Laplace's kernel -log(r/d)/2π; twice the width of the geometry by default. */
      d?: core.RealInput;
      /** The screening in Yukawa's kernel K0(Kr)/2π; k/2 by default, and at least 1 over a body's width. */
      K?: core.RealInput;
      /** The field whose boundary value is solved for; the total one unless the bodies are small. */
      unknown?: 'total' | 'scattered';
    };
    /** For stokes: a double layer, completed by single layers on the bodies. Of the second kind, with no null space. */
    'formulation:completed-double-layer': object;
    /** For biharmonic and modified-biharmonic: two double layers, completed by single layers on the bodies. Of the second kind. */
    'formulation:farkas': object;
    /** Müller's equations for penetrable bodies in any arrangement, with no spurious resonances. */
    'formulation:second-kind': object;
    /** Equations of the first kind for penetrable bodies: Costabel and Stephan's in 2D, and Green's identities in 3D. */
    'formulation:first-kind': {
      /** Apply the operator twice, as its own preconditioner. */
      squared?: boolean;
    };
    /** The first kind preconditioned at a complex wavenumber: few Krylov steps at high frequency and contrast. */
    'formulation:regularized': {
      /** The regularizer's wavenumber; (k1 + k2)/2 + i k1 by default, with 1 outside. */
      kappa?: core.ComplexInput;
    };
    /** As regularized, with Fourier multipliers for the regularizer. It needs kress or sigmoid. */
    'formulation:regularized-symbol': {
      /** The symbol's wavenumber in the curve's parameter; by default that of regularized, times the perimeter over 2π. */
      kappa?: core.ComplexInput;
    };
    /** Kleinman and Martin's equation for one density, for penetrable bodies that lie apart. */
    'formulation:single-equation': {
      /** The coupling η; k outside by default, and at least 1 over a body's radius. */
      eta?: core.ComplexInput;
      /** Couple the value with the derivative times |x'|, as the paper's tables do. It needs kress or sigmoid. */
      weighted?: boolean;
    };
    /** The local multitrace formulation: each region has Cauchy data of its own. */
    'formulation:multitrace': {
      /** With calderon, each region's equations are multiplied by its Calderón operator; schur also eliminates the background's data. */
      variant?: 'plain' | 'calderon' | 'schur';
    };
    /** The global multitrace formulation: two densities on all interfaces give the field in every region. */
    'formulation:global-multitrace': object;
    /** For maxwell: Müller's equations between materials in any arrangement, with cfie on conductors. */
    'formulation:muller': {
      /** For maxwell, the share of the electric field equation on conductors: by default 0.5, or 0.1 on a shape with edges, and less on a body far smaller than the wavelength. */
      alpha?: core.RealInput;
    };
    /** For maxwell: the magnetic field equation on conductors. Of the second kind, with spurious resonances. */
    'formulation:mfie': object;
    /** For maxwell: the electric field equation on conductors. Of the first kind, and not for low frequencies. */
    'formulation:efie': object;
  }
}
