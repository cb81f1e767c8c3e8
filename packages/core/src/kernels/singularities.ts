// A kernel's behaviour on curves, from the split G = L log ρ + R, where ρ² = x·A⁻¹x / √det A⁻¹ and L and R are smooth.
import { complex, type Complex, magnitude, plus, type Scalar, times } from '@huygens/numerics';
import type { CurveBehaviour, Singularity, Tensor } from '../contracts/kernel.ts';
import { chebyshevPoints, interpolate } from './extrapolate.ts';
import type { Jet, KernelFormulas } from './formulas.ts';
import { bilinear, IDENTITY, metricOf } from './tensor.ts';

const ZERO = complex(0);
/** Within a radian of phase from the source, this many samples give an entire function to rounding. */
const SAMPLES = 16;

/** The value of L or R at the source, and the number h for which its Hessian there is h A⁻¹. */
interface AtSource {
  readonly value: Complex;
  readonly hessian: Complex;
}

/** L and R depend on ρ alone, so one line through the source shows them. Neither can be sampled on it. */
function splitAtSource(formulas: Required<KernelFormulas>, rate: number): Record<'log' | 'regular', AtSource> {
  const { form, mean } = metricOf(formulas.tensor);
  const samples = chebyshevPoints(SAMPLES).map((t) => {
    const x = t / rate;
    const [green, log] = [formulas.green(x, 0), formulas.logCoefficient(x, 0)];
    const minusLog = -Math.log(Math.abs(x) * Math.sqrt(form.xx));
    const value = plus(green.value, times(minusLog, log.value));
    return { x, log, regular: { value, x: plus(green.x, plus(times(minusLog, log.x), times(-1 / x, log.value))) } };
  });
  const limit = (values: Scalar[]): Complex => interpolate(values, 0);
  const limits = (part: 'log' | 'regular'): AtSource => ({
    value: limit(samples.map((sample) => sample[part].value)),
    hessian: limit(samples.map((sample) => times(sample[part].x, mean / (form.xx * sample.x)))),
  });
  return { log: limits('log'), regular: limits('regular') };
}

/** Where c is 0, L is constant, and so is R. */
export function constantLog(tensor: Tensor): Jet<number> {
  return { value: -1 / (2 * Math.PI * metricOf(tensor).mean), x: 0, y: 0, xx: 0, xy: 0, yy: 0 };
}

/** `rate` is the largest |wavenumber| of any direction. */
export function behaviourOf(formulas: Required<KernelFormulas>, rate: number): CurveBehaviour {
  const { tensor = IDENTITY } = formulas;
  const { form, mean } = metricOf(tensor);
  const { log, regular } =
    rate > 0
      ? splitAtSource(formulas, rate)
      : {
          log: { value: complex(formulas.logCoefficient(1, 0).value), hessian: ZERO },
          regular: { value: complex(formulas.green(1 / Math.sqrt(form.xx), 0).value), hessian: ZERO },
        };
  const expected = constantLog(tensor).value;
  if (!(magnitude(plus(log.value, -expected)) < 1e-6 * Math.abs(expected))) {
    throw new RangeError(
      `The log coefficient of the kernel ${formulas.name} is ${log.value.re} at the source, and must be -1 / (2π √det A) = ${expected}.`,
    );
  }
  return {
    isSmooth: (layer) => rate === 0 && (layer === 'D' || layer === "S'"),
    singularity(layer, normalX, normalY): Singularity {
      // (ρ / r)² along the tangent, which is also n·An / √det A.
      const square = bilinear(form, -normalY, normalX, -normalY, normalX);
      const finite = (part: keyof AtSource): Complex => plus(regular[part], times(Math.log(square) / 2, log[part]));
      if (layer === 'S') return { pole: 0, log: complex(expected), constant: finite('value'), curvature: 0 };
      if (layer !== "D'") return { pole: 0, log: ZERO, constant: ZERO, curvature: -1 / (4 * Math.PI * square) };
      // The change of L along the curve, which is of order s², meets the pole and leaves a constant.
      const constant = times(-mean * square, plus(finite('hessian'), times(0.5, log.hessian)));
      return { pole: mean, log: times(-mean * square, log.hessian), constant, curvature: 0 };
    },
  };
}
