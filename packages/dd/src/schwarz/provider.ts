import {
  type Catalogue,
  isRefusal,
  type PreconditionerApproach,
  preconditioners,
  type Refusal,
  type SystemForecast,
} from '@huygens/core';
import { MOST_BYTES } from '@huygens/core/internal';
import { coarseSpaces, type VolumeSystem } from '../coarse/slot.ts';
import { stock, written } from '../options.ts';
import { interfaces, type Transmission } from '../transmission/slot.ts';
import { FORMS, type Variant } from './first-level.ts';
import { cellsAcross, forecastSchwarz, typicalSubdomain, usualCount } from './forecast.ts';
import { type Options, optionsOf } from './options.ts';
import { type Method, prepareSchwarz } from './prepare.ts';

/** Of a subdomain's width, the overlap when a rank has only one. */
const WIDE_OVERLAP = 0.04;

function isMixed({ volume, symmetry }: VolumeSystem): boolean {
  return volume.kind === 'elasticity' && symmetry !== 'definite';
}

function usualVariant(options: Options, system: VolumeSystem): Variant {
  if (options.coarse?.type === 'geneo2' || isMixed(system)) return 'soras';
  if (system.needsDefinite) return options.interface ? 'soras' : 'asm';
  return system.symmetry === 'definite' && !options.interface ? 'ras' : 'oras';
}

function usualCoarse(options: Options, variant: Variant, { volume: { kind } }: VolumeSystem): string {
  if (options.variant && !options.combine) return 'none';
  if (kind === 'waves') return 'plane-waves';
  if (kind === 'convection') return options.combine ? 'nicolaides' : 'none';
  return variant === 'soras' ? 'geneo2' : 'geneo';
}

function refuseMixture({ variant, coarse, combine, transmission }: Method, options: Options): Refusal | undefined {
  if (options.interface && !transmission) {
    return { refused: `the variant ${variant} has no use for an interface; oras and soras do` };
  }
  if (options.combine && !coarse) return { refused: 'it has no coarse space to combine' };
  if (transmission?.deferred) return { refused: 'a deferred interface is only for the preconditioner sweep' };
  if (coarse?.robin && transmission!.auxiliary > 0) {
    return { refused: 'its coarse space needs an interface without auxiliary unknowns, such as robin' };
  }
  if (variant === 'alternating' && combine === 'generic') {
    return { refused: 'generic needs subdomains that are solved at once, which alternating does not do' };
  }
  return undefined;
}

function isDefinite({ variant, transmission, coarse, combine }: Method, system: SystemForecast): boolean {
  const isFirstDefinite = variant === 'asm' || (variant === 'soras' && transmission?.symmetry === 'definite');
  return system.symmetry === 'definite' && isFirstDefinite && !(coarse && combine === 'generic');
}

function assess(
  options: Options,
  given: VolumeSystem,
  catalogue: Catalogue,
  wanted?: number,
): PreconditionerApproach | Refusal {
  const { volume, ranks = 1 } = given;
  const { variant = usualVariant(options, given), overlap = volume.dimension === 2 ? 2 : 1 } = options;
  // Cuts that absorb serve a closed cavity too, whose own system is real.
  const absorbing = volume.kind === 'waves' && FORMS[variant].robin && given.symmetry !== 'definite';
  const system = absorbing ? { ...given, complex: true } : given;
  const { weights, combine = 'balancing' } = options;
  const partition = options.partition.create().plan(volume, wanted ?? usualCount(system));
  if (isRefusal(partition)) return partition;
  const count = Math.min(partition.count, volume.cells);
  if (count < ranks) return { refused: `it has ${count} subdomains for ${ranks} ranks` };

  const solver = options.localSolver.create();
  const local = typicalSubdomain(system, count, overlap, solver);
  const space = options.coarse ?? stock(catalogue, coarseSpaces, usualCoarse(options, variant, system));
  const coarse = space.create().assess(system, local);
  if (coarse && isRefusal(coarse)) return coarse;

  const absorbs = volume.kind === 'waves' && system.complex;
  const condition = options.interface ?? stock(catalogue, interfaces, absorbs ? 'impedance' : 'robin');
  const transmission: Transmission | Refusal | undefined =
    FORMS[variant].robin || coarse?.robin ? condition.create().assess(system) : undefined;
  if (transmission && isRefusal(transmission)) return transmission;

  const method: Method = {
    variant,
    complex: system.complex,
    partition,
    overlap,
    weights,
    transmission,
    coarse,
    combine,
    solver,
  };
  return (
    refuseMixture(method, options) ?? {
      ...forecastSchwarz(system, local, method),
      needs: ['cells'],
      distributed: true,
      definite: isDefinite(method, system),
      convergent: system.symmetry === 'definite' && variant === 'ras' && combine !== 'additive',
      settings: {
        variant,
        partition: written(options.partition, partition.settings),
        overlap,
        weights,
        ...(transmission && { interface: written(condition) }),
        coarse: written(space, coarse?.settings),
        ...(coarse && { combine }),
        localSolver: written(options.localSolver),
      },
      prepare: (operator, _tolerance, context) => prepareSchwarz(operator, method, context),
    }
  );
}

/** On a few ranks, one large subdomain each is the nearest thing to a direct solver, and needs no coarse space. */
function assessForRanks(
  options: Options,
  system: VolumeSystem,
  catalogue: Catalogue,
): PreconditionerApproach | Refusal {
  const { volume, ranks = 1, applySeconds, rightHandSides } = system;
  const usual = assess(options, system, catalogue);
  if (ranks === 1 || !system.unnamed || isRefusal(usual)) return usual;
  const overlap = Math.max(2, Math.round(WIDE_OVERLAP * cellsAcross(volume, ranks)));
  const large = assess(
    { ...options, overlap, coarse: stock(catalogue, coarseSpaces, 'none') },
    system,
    catalogue,
    ranks,
  );
  const secondsOf = (approach: PreconditionerApproach): number =>
    approach.seconds + rightHandSides * approach.iterations * (approach.applySeconds + applySeconds / ranks);
  return !isRefusal(large) && large.bytes < MOST_BYTES / 2 && secondsOf(large) < secondsOf(usual) ? large : usual;
}

export const schwarz = preconditioners.provide<Options>('schwarz', {
  summary: 'Overlapping domain decomposition: direct solves on subdomains, and a coarse space between them.',
  options: optionsOf,
  create: (options, catalogue) => ({
    assess({ volume, ...system }) {
      if (!volume || !system.offers.includes('cells')) return { refused: 'it needs the cells of a volume mesh' };
      return assessForRanks(options, { ...system, volume }, catalogue);
    },
  }),
});
