// CFIER and CFIERPS, (3.17) and (5.14) in Domínguez, Lyon and Turc (2016).
import { type Formulation, isRefusal, type Refusal } from '@huygens/core';
import { type Complex, complex, magnitude, over, plus, times } from '@huygens/numerics';
import { radiusOf } from '../walls.ts';
import { type Bodies, bodiesOf, held, mayResonate, offDiagonal } from './bodies.ts';
import { cauchyUnknowns } from './conditions.ts';
import { type Cauchy, combination, diagonal } from './expression.ts';
import { firstKindResidual } from './first-kind.ts';
import { derivativeOf, fieldsOf, green } from './green.ts';
import type { Medium } from './media.ts';
import { systemOf } from './second-kind.ts';

interface Options {
  readonly kappa?: Complex;
}

/** [0, S; N, 0] at a complex wavenumber on each body, or something like it. */
type Regularizer = (bodies: Bodies, data: Cauchy) => Cauchy | Refusal;

/** (k1 + k2)/2 + i k1, damped over the body's size at least, so that it stays a regularizer at low frequency. */
function defaultKappa({ problem: { layout }, outer }: Bodies, { kernel, walls }: Medium): Complex {
  const mean = times(0.5, plus(outer.kernel.wavenumber, kernel.wavenumber));
  const least = 1 / radiusOf(layout, layout.walls[walls[0]]);
  return plus(mean, complex(0, Math.max(magnitude(outer.kernel.wavenumber), least)));
}

function squareRoot({ re, im }: Complex): Complex {
  const [size, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
  return complex(size * Math.cos(angle), size * Math.sin(angle));
}

function formulation(
  { kappa }: Options,
  regularizer: Regularizer,
  fragile: (bodies: Bodies) => string | undefined,
): Formulation {
  return {
    formulate(problem) {
      const bodies = bodiesOf(problem);
      if (isRefusal(bodies)) return bodies;
      const { builder, media, rho } = bodies;
      const unknowns = cauchyUnknowns(bodies);
      const greens = media.all.map((medium) => green({ ...bodies, mixesTraces: true }, unknowns, medium));
      // (3.17b): the inner defect, plus R = [1, 2 S; -2ρ N, ρ] / (1 + ρ) times the residual of the first kind.
      const inner = combination(greens.slice(1).map(({ defect }) => [-1, diagonal(1, rho, defect)]));
      const first = held(bodies, firstKindResidual(bodies, greens));
      const crossed = regularizer(bodies, first);
      if (isRefusal(crossed)) return crossed;
      const share = (wall: number): Complex => over(1, plus(1, rho(wall)));
      const residual = combination([
        [1, inner],
        [share, diagonal(1, rho, first)],
        [share, diagonal(2, (wall) => times(-2, rho(wall)), crossed)],
      ]);
      builder.equate(unknowns.u, residual.value);
      builder.equate(unknowns.q, residual.flux);
      return {
        ...systemOf(bodies, Boolean(kappa?.re)),
        fields: fieldsOf(bodies, unknowns, greens),
        derivative: derivativeOf(bodies, unknowns.q),
        secondKind: true,
        fragile: fragile(bodies),
      };
    },
  };
}

export function regularized({ kappa }: Options): Formulation {
  const regularizer: Regularizer = (bodies, data) => {
    const { outer, inner } = bodies;
    if (!outer.kernel.atWavenumber) return { refused: `it has no regularizer for the kernel ${outer.kernel.name}` };
    const kernels = new Map<string, typeof outer.kernel>();
    return combination(
      inner.map((medium) => {
        const wavenumber = kappa ?? defaultKappa(bodies, medium);
        const key = `${wavenumber.re} ${wavenumber.im}`;
        if (!kernels.has(key)) kernels.set(key, outer.kernel.atWavenumber!(wavenumber));
        return [1, offDiagonal(bodies, kernels.get(key)!, medium.walls, data)];
      }),
    );
  };
  return formulation({ kappa }, regularizer, mayResonate);
}

/** S and N give way to their principal symbols, (5.12) and (5.13). κ is then a wavenumber in the curve's parameter. */
export function regularizedBySymbol({ kappa }: Options): Formulation {
  const regularizer: Regularizer = (bodies, { value, flux }) => {
    const { problem, builder, inner, behind } = bodies;
    const squares = new Map(
      inner.map((medium) => {
        const length = medium.walls.reduce((total, wall) => total + problem.layout.walls[wall].length, 0);
        const wavenumber = kappa ?? times(length / (2 * Math.PI), defaultKappa(bodies, medium));
        return [medium, times(wavenumber, wavenumber)];
      }),
    );
    const root = (mode: number, wall: number): Complex =>
      squareRoot(plus(mode * mode, times(-1, squares.get(behind(wall))!)));
    return {
      value: builder.multiplier((mode, wall) => over(0.5, root(mode, wall)), flux, 'flux'),
      flux: builder.multiplier((mode, wall) => times(-0.5, root(mode, wall)), value, 'value'),
    };
  };
  return formulation({ kappa }, regularizer, () => 'this formulation is not known to be solvable for every shape');
}
