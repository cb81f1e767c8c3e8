// The Green's function of -div(A grad u) - c u = δ in the plane, for boundary integral equations.
import { InputError, type Jet, type Kernel, pointwiseKernel, type Tensor } from '@huygens/core';
import { metricOf } from '@huygens/core/internal';
import { complex, type Complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';
import { Formula } from './formula.ts';
import { degreeOf, unit } from './indices.ts';
import { define, type KernelFormula, kernelOf } from './kernel.ts';
import { orderOf, type Pde } from './pde.ts';

const [X, Y] = [unit(0), unit(1)];

export interface GreenFormula extends Omit<KernelFormula, 'dimension'> {
  /** div(A grad u) + c u, or its negative, for a real and positive definite A: `4 u_xx + u_yy - lambda^2 u`. */
  readonly pde: string;
}

function coefficientsOf(pde: Pde): { tensor: Tensor; c: Complex } {
  const sign = Math.sign(pde.get(2 * X)?.re ?? 0);
  const [xx, xy, yy, c] = [2 * X, X + Y, 2 * Y, 0].map((index) => times(sign, pde.get(index) ?? 0));
  const tensor = { xx: xx.re, xy: xy.re / 2, yy: yy.re };
  const isReal = [xx, xy, yy].every(({ im }) => im === 0);
  if (orderOf(pde) === 2 && isReal && metricOf(tensor).mean > 0 && [...pde.keys()].every((m) => degreeOf(m) !== 1))
    return { tensor, c };
  throw new InputError('The PDE is not div(A grad u) + c u with a real, positive definite A.', {
    key: ['pde'],
    mend: 'Boundary problems need that form. For sums, any PDE will do: use formulaKernel.',
  });
}

/** The root with Im ≥ 0, exact on the axes. */
function rootOf({ re, im }: Complex): Complex {
  const large = Math.sqrt((Math.hypot(re, im) + Math.abs(re)) / 2);
  const small = large && Math.abs(im) / (2 * large);
  const sign = im < 0 ? -1 : 1;
  return re >= 0 ? complex(sign * large, small) : complex(sign * small, large);
}

function jetsOf(formula: Formula): (x: number, y: number) => Jet {
  return (x, y) => {
    const at = formula.at([x, y]);
    return { value: at(0), x: at(X), y: at(Y), xx: at(2 * X), xy: at(X + Y), yy: at(2 * Y) };
  };
}

/** Other solutions of the PDE would have other jumps, or the wrong behaviour at infinity. */
function checkSource(formula: Formula, free: Formula, length: number): void {
  const shares = [
    [0.8, 0.6],
    [-0.3, 0.2],
  ].flatMap((point) => {
    const [given, wanted] = [formula, free].map((either) =>
      either.at(
        point.map((x) => x * length),
        length,
      ),
    );
    return [X, Y].map((index) => ({ given: given(index), wanted: wanted(index) }));
  });
  const strongest = shares.reduce((best, share) => (magnitude(share.wanted) > magnitude(best.wanted) ? share : best));
  const fits = (factor: Scalar): boolean =>
    shares.every(
      ({ given, wanted }) =>
        magnitude(plus(given, times(-1, times(factor, wanted)))) < 1e-11 * magnitude(strongest.wanted),
    );
  if (fits(1)) return;
  const { re } = over(strongest.given, strongest.wanted);
  const field = fits(re) ? `the field of a source of strength ${Number(re.toPrecision(12))}, and not` : 'not';
  throw new InputError(`The formula is ${field} the field of a unit source in free space.`, {
    key: ['formula'],
    mend: 'Near the source it must behave as -log(r) / (2π √det A), and far away decay or go outward.',
  });
}

/** A kernel for every quadrature and evaluator. It throws an InputError if the formula or the PDE is refused. */
export function greenKernel(given: GreenFormula): Kernel {
  const { formula, pde } = define({ ...given, dimension: 2 });
  const { tensor, c } = coefficientsOf(pde ?? new Map());
  const { form, mean } = metricOf(tensor);
  const wavenumber = rootOf(c);
  const strength = -1 / (2 * Math.PI * mean);

  const isPlain = tensor.xx === 1 && tensor.yy === 1 && tensor.xy === 0;
  const distance = isPlain ? 'r' : 'sqrt(xx * x^2 + 2 * xy * x * y + yy * y^2)';
  const k = times(wavenumber, 1 / Math.sqrt(mean));
  const formulaOf = (text: string): Formula => new Formula(text, 2, { ...form, strength, k });
  const isStatic = magnitude(c) === 0;
  const free = isStatic ? `strength * log(${distance})` : `-i * pi / 2 * strength * hankel1(0, k * ${distance})`;
  checkSource(formula, formulaOf(free), 1 / (magnitude(k) || 1));
  const log = isStatic ? '1' : `besselj(0, k * ${distance})`;
  const logCoefficient = formulaOf(c.im === 0 ? `strength * re(${log})` : `strength * ${log}`);
  const name = given.name ?? given.formula;
  const pointwise = pointwiseKernel({
    name,
    complex: formula.complex,
    tensor: isPlain ? undefined : tensor,
    wavenumber,
    green: jetsOf(formula),
    logCoefficient: jetsOf(logCoefficient),
  });
  const definition = { formula, pde, logCoefficient, tensor: pointwise.tensor };
  return { ...kernelOf(name, definition, pointwise.wavenumber), onCurve: pointwise.onCurve };
}
