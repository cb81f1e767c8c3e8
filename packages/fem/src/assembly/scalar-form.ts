import { addScaled, type Data, type ScalarForm } from '@huygens/core';
import { complex, plus } from '@huygens/numerics';
import { diffusionGradient, streamlineWeights, upwinded } from './convection.ts';
import { type Coefficient, type Site, varies } from './site.ts';
import { derivativesAt, isZero, LAPLACIAN, product, type Term, VALUE, valuesOf } from './terms.ts';

/** A form's coefficients at the points of a site. */
export interface ScalarCoefficients {
  readonly diffusion: Coefficient;
  /** With the wavenumber's share. */
  readonly reaction: Coefficient;
  /** Empty if there is no flow. */
  readonly velocity: readonly Coefficient[];
}

export function hasFlow({ velocity = [] }: ScalarForm): boolean {
  return velocity.some(({ constant }) => !constant || !isZero(constant));
}

export function coefficientsAt(site: Site, form: ScalarForm): ScalarCoefficients {
  const diffusion = site.sample(form.diffusion);
  const velocity = hasFlow(form) ? (form.velocity ?? []).map((component) => site.sample(component)) : [];
  const own = form.reaction ? site.sample(form.reaction) : complex(0);
  if (!form.wavenumber) return { diffusion, velocity, reaction: own };
  const k = site.sample(form.wavenumber);
  const waves = product(-1, diffusion, k, k);
  if (isZero(own)) return { diffusion, velocity, reaction: waves };
  if (!varies(own) && !varies(waves)) return { diffusion, velocity, reaction: plus(own, waves) };
  return { diffusion, velocity, reaction: addScaled(valuesOf(own, site.count), 1, valuesOf(waves, site.count)) };
}

function sourceAt(site: Site, { weight }: ScalarForm, source?: Data): Coefficient {
  return source ? product(site.sample(source), weight ? site.sample(weight) : 1) : complex(0);
}

function isStabilized({ geometry }: Site, form: ScalarForm, stabilized: boolean): boolean {
  return stabilized && geometry.element.name !== 'upwind' && hasFlow(form);
}

/** The terms of the equation's left side at a point, as they act on a trial function. */
function strongTerms(site: Site, form: ScalarForm, coefficients: ScalarCoefficients): Term[] {
  const { diffusion, velocity, reaction } = coefficients;
  const { element } = site.geometry;
  const harmonic = site.affine && element.order === 1 && element.basis.cell.shape !== 'quadrilateral';
  const slopes = varies(diffusion) ? diffusionGradient(site, form.diffusion, diffusion) : [];
  return [
    { test: VALUE, trial: VALUE, coefficient: reaction },
    ...velocity.map((coefficient, axis) => ({ test: VALUE, trial: 1 + axis, coefficient })),
    ...slopes.map((slope, axis) => ({ test: VALUE, trial: 1 + axis, coefficient: product(-1, slope) })),
    ...(harmonic ? [] : [{ test: VALUE, trial: LAPLACIAN, coefficient: product(-1, diffusion) }]),
  ];
}

/** Brooks and Hughes (1982): the whole residual is also tested with τ a·∇v. */
function alongStreamlines(site: Site, coefficients: ScalarCoefficients, terms: readonly Term[]): Term[] {
  return streamlineWeights(site, coefficients).flatMap((weight, axis) =>
    terms.map((term) => ({ ...term, test: 1 + axis, coefficient: product(weight, term.coefficient) })),
  );
}

export function scalarTerms(site: Site, form: ScalarForm, stabilized: boolean): Term[] {
  const coefficients = coefficientsAt(site, form);
  const { diffusion, reaction, velocity } = coefficients;
  return [
    ...derivativesAt(site).map((axis) => ({ test: axis, trial: axis, coefficient: diffusion })),
    { test: VALUE, coefficient: reaction },
    ...convectionTerms(site, velocity),
    ...(isStabilized(site, form, stabilized)
      ? alongStreamlines(site, coefficients, strongTerms(site, form, coefficients))
      : []),
  ];
}

/** ∫ (velocity·∇u) v. */
export function convectionTerms(site: Site, velocity: readonly Coefficient[]): Term[] {
  const carried = site.geometry.element.name === 'upwind' ? upwinded(site, velocity) : velocity;
  return carried.map((coefficient, axis) => ({ test: VALUE, trial: 1 + axis, coefficient }));
}

export function sourceTerms(site: Site, form: ScalarForm, stabilized: boolean, source?: Data): Term[] {
  const terms = [{ test: VALUE, coefficient: sourceAt(site, form, source) }];
  if (!source || !isStabilized(site, form, stabilized)) return terms;
  return [...terms, ...alongStreamlines(site, coefficientsAt(site, form), terms)];
}
