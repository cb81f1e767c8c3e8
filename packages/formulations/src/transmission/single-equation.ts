// Kleinman and Martin's equation for one density: SCFIE, (3.18) in Domínguez, Lyon and Turc (2016).
import { type Formulation, isRefusal } from '@huygens/core';
import { type Complex, complex, times } from '@huygens/numerics';
import { coupling } from '../layers.ts';
import { radiusOf } from '../walls.ts';
import { bodiesOf } from './bodies.ts';
import { combination, diagonal, multiple, NOTHING, sum } from './expression.ts';
import { derivativeOf, green } from './green.ts';
import { potentialIn } from './levels.ts';
import { incidentData } from './media.ts';
import { secondKindResidual, systemOf } from './second-kind.ts';

interface Options {
  readonly eta?: Complex;
  /** Whether η couples the derivative times |x'|, as in (5.15), or the derivative itself. */
  readonly weighted: boolean;
}

export function singleEquation({ eta, weighted }: Options): Formulation {
  return {
    formulate(problem) {
      const bodies = bodiesOf(problem);
      if (isRefusal(bodies)) return bodies;
      const { builder, media, outer, inner, walls, rho } = bodies;
      const { layout } = problem;
      const mu = builder.unknown('flux', walls);

      // Inside, the field is -2 S2 μ. Its Cauchy data, seen from outside, are u = -2 S2 μ and q = -ρ (I + 2 K2') μ.
      const inside = inner.map((medium) => potentialIn(bodies, medium, { single: multiple(-2, mu.on(medium.walls)) }));
      const limit = combination([
        [-1, { value: NOTHING, flux: mu.itself }],
        ...inner.map((medium, index) => [1, inside[index].traces(medium.walls)] as const),
        ...inner.map((medium) => [1, incidentData(problem, medium)] as const),
      ]);
      const seen = diagonal(1, rho, limit);
      const [u, q] = [builder.hold(seen.value, 'value'), builder.hold(seen.flux, 'flux')];

      // Outside it is D1 u - S1 q, which with the incident field must vanish behind the walls. The inner defect is zero
      // for every μ, and adding its flux turns N1 into N1 - N2.
      const greens = media.all.map((medium) => green(bodies, { u, q }, medium));
      const onValue = multiple(-1, greens[0].defect.value);
      const onFlux = secondKindResidual(bodies, greens).flux;
      const strength = (wall: number): Complex =>
        eta ? times(complex(0, -1), eta) : coupling(outer.kernel, radiusOf(layout, layout.walls[wall]));
      // The multiplier 1, from a value to a flux, divides by |x'|.
      const value = weighted ? builder.multiplier(() => complex(1), onValue, 'value') : onValue;
      builder.equate(mu, sum([onFlux, multiple(strength, value)]));
      return {
        ...systemOf(bodies, eta !== undefined),
        fields: [{ potentials: greens[0].layers }, ...inside.map(({ field }) => field)],
        derivative: derivativeOf(bodies, q),
        secondKind: true,
      };
    },
  };
}
