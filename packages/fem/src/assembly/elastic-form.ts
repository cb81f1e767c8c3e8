import { type ElasticForm, InputError, type Points } from '@huygens/core';
import { complex } from '@huygens/numerics';
import type { Coefficient, Site } from './site.ts';
import { derivativesAt, product, type Term, VALUE, valuesOf } from './terms.ts';

export interface Moduli {
  readonly shear: Coefficient;
  readonly lame: Coefficient;
  /** One over the bulk modulus. */
  readonly compliance: Coefficient;
}

export function moduliOf(form: ElasticForm, where: () => Points): Moduli {
  const points = form.young.constant && form.poisson.constant ? undefined : where();
  const count = points?.count ?? 1;
  const [young, poisson] = [form.young, form.poisson].map(
    (data) => valuesOf(data.constant ?? data.sample(points ?? where()), count).re,
  );
  const wrong = young.findIndex((e, i) => !(e > 0 && poisson[i] > -1 && poisson[i] < 1 / 2));
  if (wrong >= 0) {
    const at = where().position.map((axis) => Number(axis[wrong].toPrecision(6)));
    throw new InputError(
      `At (${at.join(', ')}) Young's modulus is ${young[wrong]} and Poisson's ratio ${poisson[wrong]}.`,
      {
        key: ['equation'],
        mend: 'Keep young positive, and poisson above -1 and below 0.5.',
      },
    );
  }
  const modulus = (formula: (e: number, nu: number) => number): Coefficient => {
    const re = young.map((e, i) => formula(e, poisson[i]));
    return points ? { re } : complex(re[0]);
  };
  return {
    shear: modulus((e, nu) => e / (2 + 2 * nu)),
    lame: modulus((e, nu) => (e * nu) / ((1 + nu) * (1 - 2 * nu))),
    compliance: modulus((e, nu) => (3 - 6 * nu) / e),
  };
}

/**
 * ∫ 2μ ε(u):ε(v) + λ div u div v. In the mixed form the pressure p = -K div u carries the bulk modulus K, which unlike λ
 * is never zero: λ gives way to -2μ/3, and -∫ p div v + q div u + pq/K is added.
 */
export function elasticTerms(site: Site, form: ElasticForm, mixed: boolean): Term[] {
  const { shear, lame, compliance } = moduliOf(form, site.innerPoints);
  const axes = derivativesAt(site);
  const dilation = mixed ? product(-2 / 3, shear) : lame;
  const terms: Term[] = axes.flatMap((a, row) => [
    ...axes.map((b) => ({ row, column: row, test: b, trial: b, coefficient: shear })),
    ...axes.map((b, column) => ({ row, column, test: b, trial: a, coefficient: shear })),
    ...axes.map((b, column) => ({ row, column, test: a, trial: b, coefficient: dilation })),
  ]);
  if (!mixed) return terms;
  const [pressure, coefficient] = [axes.length, complex(-1)];
  return [
    ...terms,
    ...axes.map((test, row) => ({ row, column: pressure, test, coefficient })),
    ...axes.map((trial, column) => ({ row: pressure, column, test: VALUE, trial, coefficient })),
    { row: pressure, column: pressure, test: VALUE, coefficient: product(-1, compliance) },
  ];
}

export function forceTerms(site: Site, { force = [] }: ElasticForm): Term[] {
  return force.map((component, row) => ({ row, test: VALUE, coefficient: site.sample(component) }));
}
