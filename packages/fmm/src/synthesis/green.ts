// The Green's function of -div(A grad u) - c u = δ in the plane, for boundary integral equations.
import { InputError, type Jet, type Kernel, metricOf, pointwiseKernel, type Tensor } from '@huygens/core';
import { complex, type Complex, magnitude, over, plus, times } from '@huygens/numerics';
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

/** A kernel for every quadrature and evaluator. It throws an InputError if the formula or the PDE is refused. */
export function greenKernel(given: GreenFormula): Kernel {
  const { formula, pde } = define({ ...given, dimension: 2 });
  const { tensor, c } = coefficientsOf(pde ?? new Map());
  const { form, mean } = metricOf(tensor);
  const wavenumber = rootOf(c);
  const strength = -1 / (2 * Math.PI * mean);

  const near = 1e-7 / (magnitude(wavenumber) / Math.sqrt(mean) || 1);
  const share = over(formula.at([near, 0], near)(X), strength);
  if (!(magnitude(plus(share, -1)) < 1e-10)) {
    const found = Math.abs(share.im) > 1e-10 ? `${share.re} + ${share.im}i` : Number(share.re.toPrecision(11));
    throw new InputError(`The formula is the field of a source of strength ${found}, and not of strength 1.`, {
      key: ['formula'],
      mend: 'Scale it, so that near the source it behaves as -log(r) / (2π √det A).',
    });
  }

  const isPlain = tensor.xx === 1 && tensor.yy === 1 && tensor.xy === 0;
  const distance = isPlain ? 'r' : 'sqrt(xx * x^2 + 2 * xy * x * y + yy * y^2)';
  const parameters = { ...form, strength, k: times(wavenumber, 1 / Math.sqrt(mean)) };
  const log = magnitude(c) > 0 ? `besselj(0, k * ${distance})` : '1';
  const logCoefficient = new Formula(c.im === 0 ? `strength * re(${log})` : `strength * ${log}`, 2, parameters);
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
