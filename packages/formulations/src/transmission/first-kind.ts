// Costabel and Stephan's equations: CFIEFK, (3.15) in Domínguez, Lyon and Turc (2016).
import { type Formulation, isRefusal } from '@huygens/core';
import { type Bodies, bodiesOf, firstKindOperator, held, mayResonate } from './bodies.ts';
import { cauchyUnknowns } from './conditions.ts';
import { type Cauchy, combination, diagonal } from './expression.ts';
import { derivativeOf, fieldsOf, type Green, green } from './green.ts';
import { systemOf } from './second-kind.ts';

/** CFK (u, q) - (f, g): the outer defect and the inner one, with fluxes as seen from outside, cancel. */
export function firstKindResidual({ outer, rho }: Bodies, greens: readonly Green[]): Cauchy {
  return combination(
    greens.map(({ medium, defect }) => (medium === outer ? [-1, defect] : [1, diagonal(1, rho, defect)])),
  );
}

/** With `squared`, the operator is its own preconditioner: CFK CFK (u, q) = CFK (f, g). */
export function firstKind({ squared }: { readonly squared: boolean }): Formulation {
  return {
    formulate(problem) {
      const bodies = bodiesOf(problem);
      if (isRefusal(bodies)) return bodies;
      const { builder, media } = bodies;
      const unknowns = cauchyUnknowns(bodies);
      const greens = media.all.map((medium) => green(bodies, unknowns, medium));
      const plain = firstKindResidual(bodies, greens);
      const residual = squared ? firstKindOperator(bodies, held(bodies, plain)) : plain;
      builder.equate(unknowns.u, residual.value);
      builder.equate(unknowns.q, residual.flux);
      return {
        ...systemOf(bodies),
        fields: fieldsOf(bodies, unknowns, greens),
        derivative: derivativeOf(bodies, unknowns.q),
        secondKind: squared,
        fragile: mayResonate(bodies),
      };
    },
  };
}
