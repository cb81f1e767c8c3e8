// Written by "npm run generate" from the schemas of the options.
import type * as core from '@huygens/core';

declare module '@huygens/core' {
  interface KnownChoices {
    /** Move Janus particles under their hydrophobic attraction, as lipids assemble. */
    'command:simulate': {
      /** The decay length ρ of the attraction. */
      screening: core.RealInput;
      /** The interfacial tension γ. */
      tension?: core.RealInput;
      /** What keeps the particles apart. */
      repulsion?: {
        /** The energy of a pair is strength / gap^exponent. */
        strength: core.RealInput;
        /** The power of the gap. */
        exponent?: core.RealInput;
      };
      /** The kinds of particle, by name. */
      species?: Readonly<Record<string, {
        /** Of a disc. */
        radius?: core.RealInput;
        /** The semi-axes of an ellipse, the one along its director first. */
        axes?: core.VectorInput;
        /** The even p of the label 1 - sin^p(θ/2). A larger one makes more of the outline hydrophobic. */
        exponent?: core.RealInput;
        /** The repelling discs along an ellipse. */
        beads?: core.RealInput;
      }>>;
      /** Each entry places one particle or many. */
      particles: ReadonlyArray<{
        /** What bonds call these particles. */
        name?: string;
        /** Needed if there are several. */
        species?: string;
        /** The centre of one particle. */
        at?: core.VectorInput;
        /** A table with the columns x, y and, if wanted, angle and species. */
        file?: string;
        /** Evenly spaced on a segment. */
        line?: {
          /** The first centre. */
          from: core.VectorInput;
          /** The last centre. */
          to: core.VectorInput;
          /** How many particles. */
          count: core.RealInput;
        };
        /** Evenly spaced on a circle. Angles are then measured from the outward radius. */
        ring?: {
          /** Its centre. */
          center?: core.VectorInput;
          /** Of the centres. */
          radius: core.RealInput;
          /** How many particles. */
          count: core.RealInput;
        };
        /** On a square grid. */
        grid?: {
          /** Its centre. */
          center?: core.VectorInput;
          /** Along x and along y. */
          count: ReadonlyArray<core.RealInput>;
          /** Between centres. */
          spacing: core.RealInput;
        };
        /** At random in a box, clear of all others. Without an angle, they point at random. */
        random?: {
          /** How many particles. */
          count: core.RealInput;
          /** The lower left corner of the box of the centres. */
          min: core.VectorInput;
          /** Its upper right corner. */
          max: core.VectorInput;
          /** The least gap; half the short semi-axis if left out. */
          gap?: core.RealInput;
        };
        /** Of the director, which points to the hydrophobic tail, in radians. */
        angle?: core.RealInput;
        /** The standard deviation of a normal scatter of the angles. */
        spread?: core.RealInput;
        /** A constant load on each. */
        force?: core.VectorInput;
        /** A constant torque on each. */
        torque?: core.RealInput;
        /** The coordinates that are held, or true for all. */
        clamp?: ReadonlyArray<'x' | 'y' | 'angle'> | 'x' | 'y' | 'angle' | boolean;
      }>;
      /** Of the random places and angles. */
      seed?: core.RealInput;
      /** Springs between centres, or to fixed points. */
      bonds?: ReadonlyArray<{
        /** A particle by its number, from 0, or all those of a name. */
        from: core.RealInput | string;
        /** As many other particles, or one, or a fixed point. */
        to: core.RealInput | string | core.VectorInput;
        /** The energy is stiffness × (distance - length)² / 2. */
        stiffness: core.RealInput;
        /** At rest; the distance at the start if left out. */
        length?: core.RealInput;
      }>;
      /** Points that the Stokes flow carries along. */
      tracers?: ReadonlyArray<core.VectorInput>;
      /** Through a viscous fluid, against a constant drag, or straight to equilibrium. */
      motion?: 'stokes' | 'drag' | 'relax';
      /** Of the fluid. It also sets the default drags. */
      viscosity?: core.RealInput;
      /** For motion: drag. */
      drag?: {
        /** Force over velocity; 4πμ if left out. */
        translation?: core.RealInput;
        /** Torque over angular velocity; 2πμ(A² + B²) if left out. */
        rotation?: core.RealInput;
      };
      /** If it is left out, the forces and velocities of the start are computed. */
      time?: {
        /** When to stop. */
        end: core.RealInput;
        /** The longest step. */
        step?: core.RealInput;
        /** The error of one step, relative to the largest semi-axis. */
        tolerance?: core.RealInput;
      };
      /** A run that needs more stops, and can be resumed. */
      maxSteps?: core.RealInput;
      /** The error of the forces, and that of the Stokes solve, relative to the largest force or velocity. */
      tolerance?: core.RealInput;
      /** As in a problem file, for both the attraction and the flow. */
      method?: {
        /** kress if left out. */
        quadrature?: core.ChoiceInput<'quadrature'>;
        /** The fastest if left out. */
        evaluator?: core.ChoiceInput<'evaluator'>;
        /** gmres if left out. */
        solver?: core.ChoiceInput<'solver'>;
      };
      /** The most frames that the trajectory keeps. */
      frames?: core.RealInput;
      /** The seconds between checkpoints, with --out. */
      checkpoint?: core.RealInput;
    };
  }
}
