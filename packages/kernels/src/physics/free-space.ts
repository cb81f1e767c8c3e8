// The field of a point source in a uniform medium that has no kernel, such as one with a flow.
import { type Points, type Samples, type ScalarForm, zeroValues } from '@huygens/core';
import { besselK, complex, type Complex, magnitude, over, plus, times } from '@huygens/numerics';

function exp({ re, im }: Complex): Complex {
  return times(Math.exp(re), complex(Math.cos(im), Math.sin(im)));
}

/** The root with Re ≥ 0, and with Im ≤ 0 on the cut, so that exp(-root × r) decays or goes out. */
function decayRate(square: Complex): Complex {
  const angle = square.im === 0 && square.re < 0 ? -Math.PI : Math.atan2(square.im, square.re);
  const root = times(Math.sqrt(magnitude(square)), complex(Math.cos(angle / 2), Math.sin(angle / 2)));
  return angle === -Math.PI ? complex(0, root.im) : root;
}

/** g and g′, times exp(λr), where -Δg + λ²g = δ. */
function radial(dimension: number, lambda: Complex, r: number): [Complex, Complex] {
  if (dimension === 3) return [complex(1 / (4 * Math.PI * r)), times(-1 / (4 * Math.PI * r), plus(lambda, 1 / r))];
  if (magnitude(lambda) === 0) return [complex(-Math.log(r) / (2 * Math.PI)), complex(-1 / (2 * Math.PI * r))];
  const [k0, k1] = [0, 1].map((order) => times(1 / (2 * Math.PI), besselK(order, times(lambda, r), { scaled: true })));
  return [k0, times(times(-1, lambda), k1)];
}

/** With b = a / 2ν and λ² = b² + c / ν, the solution of -Δu + (a·grad u + c u) / ν = charge × δ is charge × exp(b·x) g(|x|). */
export function freeSpaceField(
  { diffusion, velocity, reaction, wavenumber }: ScalarForm,
  at: readonly number[],
  charge: Complex,
): { complex: boolean; sample(points: Points, gradient: boolean): Samples } {
  const drift = at.map((_, axis) => (velocity ? velocity[axis].constant!.re / (2 * diffusion.constant!.re) : 0));
  const lambda = wavenumber
    ? times(complex(0, -1), wavenumber.constant!)
    : decayRate(plus(Math.hypot(...drift) ** 2, over(reaction?.constant ?? 0, diffusion.constant!)));
  const isComplex = lambda.im !== 0 || charge.im !== 0;
  const sample = ({ count, position }: Points, withGradient: boolean): Samples => {
    const [value, ...gradient] = Array.from({ length: withGradient ? 1 + at.length : 1 }, () =>
      zeroValues(count, isComplex),
    );
    for (let i = 0; i < count; i++) {
      const offset = at.map((x, axis) => position[axis][i] - x);
      const r = Math.hypot(...offset);
      if (r === 0) continue;
      const downstream = offset.reduce((sum, x, axis) => sum + x * drift[axis], 0);
      const factor = times(charge, exp(plus(downstream, times(-r, lambda))));
      const [g, slope] = radial(at.length, lambda, r);
      [value, ...gradient].forEach(({ re, im }, part) => {
        const term = times(
          factor,
          part === 0 ? g : plus(times(drift[part - 1], g), times(offset[part - 1] / r, slope)),
        );
        re[i] = term.re;
        if (im) im[i] = term.im;
      });
    }
    return withGradient ? { value, gradient } : { value };
  };
  return { complex: isComplex, sample };
}
