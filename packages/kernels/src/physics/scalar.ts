// The scalar equations, from their coefficients.
import { type Data, type Dimension, type Equation, type Kernel, type ScalarForm } from '@huygens/core';
import { complex, over } from '@huygens/numerics';
import { helmholtz2d, helmholtz3d } from '../helmholtz.ts';
import { laplace2d, laplace3d } from '../laplace.ts';
import { yukawa2d, yukawa3d } from '../yukawa.ts';
import { frozenAt, product, vanishes } from './coefficients.ts';

export type Coefficients<Name extends string> = Readonly<Record<Name, Data>>;

/** An equation that remembers what the problem gave, for its materials to inherit. */
export interface Medium<Name extends string> extends Equation {
  readonly given: Coefficients<Name>;
}

interface Recipe<Name extends string> {
  readonly type: string;
  form(given: Coefficients<Name>): Omit<ScalarForm, 'kind'>;
  /** For constant coefficients. */
  kernel?(given: Coefficients<Name>, dimension: Dimension): Kernel;
}

export function mediumOf<Name extends string>(
  recipe: Recipe<Name>,
  given: Coefficients<Name>,
  source?: Data,
): Medium<Name> {
  const { type } = recipe;
  const entries = Object.entries<Data>(given);
  const varying = entries.find(([, data]) => !data.constant)?.[0];
  const form: ScalarForm = { kind: 'scalar', ...recipe.form(given) };
  const planar = varying ? undefined : recipe.kernel?.(given, 2);
  let spatial: Kernel | undefined;
  const conductivity = form.diffusion.constant ?? complex(1);
  const frozen = (at: readonly number[]): Equation =>
    mediumOf(recipe, Object.fromEntries(entries.map(([name, data]) => [name, frozenAt(at, data)])) as typeof given);
  return {
    type,
    given,
    form,
    kernel(dimension) {
      if (varying) return { refused: `${varying} varies in space, so that there is no Green's function` };
      if (!planar) return { refused: `there is no kernel of ${type}` };
      return dimension === 2 ? planar : (spatial ??= recipe.kernel!(given, 3));
    },
    conductivity,
    sourceStrength: form.weight ? complex(1) : over(1, conductivity),
    source: source && !vanishes(source) ? source : undefined,
    ...(varying && { frozen }),
  };
}

function laplaceIn(dimension: Dimension): Kernel {
  return dimension === 2 ? laplace2d() : laplace3d();
}

export const LAPLACE: Recipe<'epsilon'> = {
  type: 'laplace',
  form: ({ epsilon }) => ({ diffusion: epsilon }),
  kernel: (_, dimension) => laplaceIn(dimension),
};

/** ρ weights the flux across an interface, so the equation is multiplied through by it. */
export const HELMHOLTZ: Recipe<'k' | 'rho'> = {
  type: 'helmholtz',
  form: ({ k, rho }) => ({
    diffusion: rho,
    wavenumber: k,
    weight: rho,
  }),
  kernel: ({ k }, dimension) => (dimension === 2 ? helmholtz2d : helmholtz3d)(k.constant!),
};

export const YUKAWA: Recipe<'lambda' | 'epsilon'> = {
  type: 'yukawa',
  form: ({ lambda, epsilon }) => ({ diffusion: epsilon, reaction: product(epsilon, product(lambda, lambda)) }),
  kernel: ({ lambda }, dimension) =>
    vanishes(lambda) ? laplaceIn(dimension) : (dimension === 2 ? yukawa2d : yukawa3d)(lambda.constant!.re),
};

/** The k of an equation of waves. */
export function wavenumberOf({ form }: Equation): Data | undefined {
  return form?.kind === 'scalar' ? form.wavenumber : undefined;
}
