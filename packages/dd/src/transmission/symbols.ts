// Conditions of the form T = a - b Δ, after chapter 2 of Dolean, Jolivet and Nataf (2015).
import { type Fields, type Refusal, type SystemForecast, z } from '@huygens/core';
import { type Complex, complex, magnitude, over, plus, times } from '@huygens/numerics';
import { Face, type Site, type Terms } from './face.ts';
import { interfaces, refuseUnlessWaves, type Transmission } from './slot.ts';

const MINUS_I = complex(0, -1);

type Rule = (face: Face) => (site: Site) => Terms;

/** A condition with no auxiliary unknowns. */
export function differential(system: SystemForecast, rule: Rule): Transmission {
  return {
    symmetry: system.symmetry,
    auxiliary: 0,
    matrix(border, workspace) {
      const face = new Face(border);
      return face.differential(rule(face), workspace);
    },
  };
}

function absorbing(name: string, system: SystemForecast, rule: Rule): Transmission | Refusal {
  return refuseUnlessWaves(`the interface ${name}`, system) ?? differential(system, rule);
}

function orderField(fields: Fields, order: 0 | 2): z.ZodType<number> {
  return fields
    .integer({ min: 0, max: 2 })
    .refine((value) => value !== 1, {
      message: 'The order is 0 or 2.',
      params: { mend: 'Write order: 0 or order: 2.' },
    })
    .prefault(order)
    .describe('0, or 2 for a term with the second derivative along the cut.');
}

/** The frequencies that a face carries: the lowest, the highest, and the two next to the wavenumber. */
function frequencies(
  { span }: Face,
  { wavenumber, spacing }: Site,
): Record<'k' | 'low' | 'high' | 'below' | 'above', number> {
  const [k, low] = [magnitude(wavenumber), Math.PI / span];
  // A mode that is nearly at its cut-off cannot be damped, and is left to the Krylov method.
  const [below, above] = [low * Math.max(0, Math.ceil(k / low - 1.1)), low * Math.floor(k / low + 1.1)];
  return { k, low: Math.min(low, below), high: Math.max(Math.PI / spacing, above), below, above };
}

/** Gander, Magoulès and Nataf (2002). */
function optimizedForWaves(face: Face, site: Site, order: number): Terms {
  const { k, low, high, below, above } = frequencies(face, site);
  const gap = (frequency: number): number => Math.abs(k * k - frequency * frequency);
  if (order === 2) {
    const a = complex(0, -((gap(low) * gap(below)) ** 0.25));
    const b = (gap(high) * gap(above)) ** 0.25;
    return { mass: over(plus(times(a, b), -k * k), plus(a, b)), stiffness: over(1, plus(a, b)) };
  }
  const apart = Math.sqrt(Math.sqrt(gap(below) * gap(high)) / 2);
  const overlapping = Math.cbrt(Math.min(gap(below), gap(above)) / (face.border.overlap * site.depth)) / 2;
  const p = Math.min(apart, overlapping);
  return { mass: complex(p, -p) };
}

/** The best fit to √(η + ξ²) between the lowest and the highest frequency ξ that matter: Gander (2006). */
function optimizedForDecay(face: Face, site: Site, order: number): Terms {
  const { diffusion, reaction, spacing, depth } = site;
  const drift = face.outflow(site) / (2 * magnitude(diffusion));
  const eta = magnitude(over(reaction, diffusion)) + drift ** 2;
  const low = Math.sqrt(eta + (Math.PI / face.span) ** 2);
  const finest = Math.sqrt(eta + (Math.PI / spacing) ** 2);
  // The overlap damps higher frequencies than these.
  const thickness = 2 * face.border.overlap * depth;
  const damped = order === 0 ? Math.cbrt(low / (4 * thickness ** 2)) : (low / thickness ** 4) ** 0.2;
  const high = Math.max(low, Math.min(finest, damped));
  if (order === 0) return { mass: Math.sqrt(low * high) - drift };
  const [a, b] = [low ** 0.75 * high ** 0.25, low ** 0.25 * high ** 0.75];
  return { mass: (a * b + eta) / (a + b) - drift, stiffness: 1 / (a + b) };
}

/** The ratio of an elastic medium's stiffness against a surface load to its shear modulus. */
function elasticFactor({ beyond: { lame } }: Face, { facet, diffusion: { re: shear } }: Site): number {
  return lame ? 2 - (2 * shear) / (lame[facet] + 3 * shear) : 1;
}

function optimizedRule(system: SystemForecast, order: number): Rule {
  const oscillates = system.volume?.kind === 'waves' && system.complex;
  return (face) => (site) => {
    if (oscillates) return optimizedForWaves(face, site, order);
    const { mass, stiffness } = optimizedForDecay(face, site, order);
    const factor = elasticFactor(face, site);
    return { mass: times(factor, mass), stiffness: stiffness === undefined ? undefined : times(factor, stiffness) };
  };
}

export const robin = interfaces.provide('robin', {
  summary: 'du/dn + α u, the condition of Lions. The two sides of a cut may differ in α.',
  options: (fields) =>
    z.strictObject({
      alpha: fields
        .complex()
        .optional()
        .describe('In units of 1/length. By default the optimized value of order 0, facet by facet.'),
      backward: fields.complex().optional().describe('The α on cuts towards earlier subdomains, if it differs.'),
    }),
  create: ({ alpha, backward = alpha }) => ({
    assess(system) {
      const given = [alpha, backward].filter((value): value is Complex => value !== undefined);
      if (!system.complex && given.some(({ im }) => im !== 0))
        return { refused: 'α is complex, and the system is real' };
      if (given.length === 2 && magnitude(plus(given[0], given[1])) === 0) {
        return { refused: 'the two α of a cut add up to 0, so its sides would exchange nothing' };
      }
      const best = optimizedRule(system, 0);
      const rule: Rule = (face) => (site) => ({ mass: (site.forward ? alpha : backward) ?? best(face)(site).mass });
      const indefinite = system.symmetry === 'definite' && given.some(({ re }) => re <= 0);
      return differential(indefinite ? { ...system, symmetry: 'symmetric' } : system, rule);
    },
  }),
});

export const impedance = interfaces.provide('impedance', {
  summary: 'du/dn - iku, the condition of Després.',
  create: () => ({
    assess: (system) =>
      absorbing('impedance', system, () => ({ wavenumber }) => ({ mass: times(MINUS_I, wavenumber) })),
  }),
});

export const taylor = interfaces.provide('taylor', {
  summary: "The Taylor series of a half-space's Dirichlet-to-Neumann map about normal incidence.",
  options: (fields) => z.strictObject({ order: orderField(fields, 2) }),
  create: ({ order }) => ({
    assess: (system) =>
      absorbing('taylor', system, () => ({ wavenumber }) => ({
        mass: times(MINUS_I, wavenumber),
        stiffness: order === 2 ? over(complex(0, 0.5), wavenumber) : undefined,
      })),
  }),
});

export const optimized = interfaces.provide('optimized', {
  summary: 'The condition of its order that damps the worst frequency of the cut most.',
  options: (fields) => z.strictObject({ order: orderField(fields, 2) }),
  create: ({ order }) => ({ assess: (system) => differential(system, optimizedRule(system, order)) }),
});

export const evanescentDamping = interfaces.provide('evanescent-damping', {
  summary: 'du/dn - ik(1 + iχ)u, which damps evanescent modes too.',
  options: (fields) =>
    z.strictObject({ chi: fields.real({ above: 0 }).prefault(0.5).describe('The χ of the condition.') }),
  create: ({ chi }) => ({
    assess: (system) =>
      absorbing('evanescent-damping', system, () => ({ wavenumber }) => ({
        mass: times(complex(chi, -1), wavenumber),
      })),
  }),
});
