// The radial functions of a box of radius a, scaled so that they tend to powers of ρ = r / a as κ = ka tends to 0:
//   R_n = j_n(κρ) (2n + 1)!! / κ^n → ρ^n   and   S_n = i h_n(κρ) κ^(n+1) / (2n - 1)!! → ρ^-(n+1).
// Both are real for κ = iλa. With Schmidt's real harmonics Y, G = Σ R_n(ρ<) S_n(ρ>) Y_nm Y_nm / 4πa (DLMF 10.60.1-2).
import { complex, type Complex, magnitude, over, plus, times } from '@huygens/numerics';

/** Miller's recurrence starts this far above the degrees that it must get right. */
const HEAD_START = 40;

/** κ² / (2n + 1)(2n + 3), which joins the degrees n and n + 1 in every recurrence. */
function coupling(square: Complex, n: number): Complex {
  return times(square, 1 / ((2 * n + 1) * (2 * n + 3)));
}

function expOfI({ re, im }: Complex): Complex {
  return times(Math.exp(-im), complex(Math.cos(re), Math.sin(re)));
}

/** R_0 to R_highest. */
export function regularSequence(kappa: Complex, rho: number, highest: number): Complex[] {
  const z = times(kappa, rho);
  const negated = times(-1, times(z, z));
  const start = Math.max(highest, Math.ceil(magnitude(z))) + HEAD_START;
  const terms = new Array<Complex>(start + 2).fill(complex(1));
  for (let n = start; n > 0; n--) terms[n - 1] = plus(terms[n], times(coupling(negated, n), terms[n + 1]));
  // The same sum of the true terms is exp(-iz), which is never small.
  const found = plus(times(complex(1 + z.im, -z.re), terms[0]), times(coupling(negated, 0), terms[1]));
  const factor = over(expOfI(times(-1, z)), found);
  return terms.slice(0, highest + 1).map((term, n) => times(times(factor, term), rho ** n));
}

/** S_0 to S_highest. */
export function singularSequence(kappa: Complex, rho: number, highest: number): Complex[] {
  const negated = times(-1, times(kappa, kappa));
  const terms = [times(expOfI(times(kappa, rho)), 1 / rho)];
  terms.push(times(terms[0], complex(1 / rho + kappa.im, -kappa.re)));
  for (let n = 1; n < highest; n++) {
    terms.push(plus(times(terms[n], 1 / rho), times(coupling(negated, n - 1), terms[n - 1])));
  }
  return terms;
}
