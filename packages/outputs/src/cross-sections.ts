// The power that bodies take from a plane wave, over its intensity.
import {
  type Condition,
  type Context,
  type Data,
  diameterOf,
  type Equation,
  type Field,
  InputError,
  type Json,
  type Output,
  outputs,
  pointsFrom,
  type Values,
  z,
} from '@huygens/core';
import { coefficientsOf, sidesOf } from '@huygens/core/internal';
import { gaussLegendre, magnitude } from '@huygens/numerics';
import { admittanceOf, type Posed } from './numbers.ts';
import { powerIn, radiationOf } from './radiation.ts';

const KEY = 'crossSections';

interface DirectionRule {
  readonly directions: readonly number[][];
  readonly weights: readonly number[];
}

/**
 * It integrates the square of a far field. Sources within a radius R radiate no harmonics much beyond the degree kR;
 * the excess is that of Chew, Jin, Michielssen and Song (2001).
 */
function directionRule({ dimension, layout, tolerance }: Posed, k: number): DirectionRule {
  const size = (k * diameterOf(layout.bounds)) / 2;
  const degree = Math.ceil(size + 1.8 * Math.cbrt(size * Math.log10(tolerance) ** 2)) + 3;
  const turns = 2 * degree + 1;
  const { nodes, weights } = dimension === 2 ? { nodes: [0], weights: [1] } : gaussLegendre(degree + 1);
  const ring = (height: number): number[][] =>
    Array.from({ length: turns }, (_, i) => {
      const [radius, angle] = [Math.sqrt(1 - height ** 2), (2 * Math.PI * i) / turns];
      return [radius * Math.cos(angle), radius * Math.sin(angle), height].slice(0, dimension);
    });
  return {
    directions: [...nodes].flatMap(ring),
    weights: [...weights].flatMap((weight) => new Array<number>(turns).fill((2 * Math.PI * weight) / turns)),
  };
}

function isLossy(equation: Equation): boolean {
  const { electromagnetic: medium } = equation;
  return (medium ? [medium.epsilon, medium.mu] : coefficientsOf(equation)).some((data) => data.complex);
}

function absorbs({ value, derivative, tangential }: Condition): boolean {
  return value.complex || derivative.im !== 0 || tangential !== undefined;
}

function checkMeaning({ layout, equation }: Posed, amplitude: number, damping: number): void {
  const drives = (data?: Data): boolean => data !== undefined && !(data.constant && magnitude(data.constant) === 0);
  const isDriven =
    layout.regions.some((region) => drives(region.equation.source)) ||
    sidesOf(layout).some(({ condition }) => drives(condition?.data));
  if (amplitude === 0 || isDriven) {
    throw new InputError('Cross-sections are for one plane wave, with no other source or boundary value.', {
      mend: `Let incident be a single plane-wave, or ask for farField in place of ${KEY}.`,
    });
  }
  if (equation.frozen || damping > 0 || isLossy(equation)) {
    throw new InputError('Cross-sections need a background that is uniform and has no loss.', {
      mend: `Put the loss or the variation into the material of a body, or remove ${KEY}.`,
    });
  }
}

function crossSectionsOutput(problem: Posed): Output {
  const { dimension, layout, incident, bodies, equation } = problem;
  const { wavenumber, amplitude, measure } = radiationOf(problem, KEY);
  checkMeaning(problem, amplitude, wavenumber.im);
  const k = wavenumber.re;
  const hasLoss =
    layout.regions.some((region) => isLossy(region.equation)) ||
    sidesOf(layout).some(({ condition }) => condition && absorbs(condition));

  /** The optical theorem, from the far field in the last of `count` directions, which is the wave's own. */
  const extinctionOf = (far: Values, count: number, { workspace }: Context): number => {
    const { value } = incident[0].sample(pointsFrom([new Array<number>(dimension).fill(0)]), false, workspace);
    let [re, im] = [0, 0];
    value.re.forEach((_, component) => {
      const at = (component + 1) * count - 1;
      re += value.re[component] * far.re[at] + value.im![component] * far.im![at];
      im += value.re[component] * far.im![at] - value.im![component] * far.re[at];
    });
    return (dimension === 2 ? Math.sqrt((4 * Math.PI) / k) * (im - re) : (4 * Math.PI * im) / k) / amplitude ** 2;
  };

  /** Nothing if the field cannot tell. */
  const absorptionByBody = async (field: Field, context: Context): Promise<number[] | undefined> => {
    if (!equation.electromagnetic) return undefined;
    const intensity = admittanceOf(equation.electromagnetic) * amplitude ** 2;
    const powers = hasLoss ? await field.absorbed?.(context) : bodies.map(() => 0);
    return powers?.map((power, body) =>
      bodies[body].material && isLossy(bodies[body].material) ? power / intensity : 0,
    );
  };

  return {
    // Cross-sections are quadratic, so it is the pattern that shows what a linear solver left.
    async measure(field, context) {
      const { directions, weights } = directionRule(problem, k);
      const { count, position } = pointsFrom([...directions, incident[0].direction!]);
      const pattern = await measure(field, position, context);
      const scattering = weights.reduce(
        (sum, weight, i) => sum + weight * powerIn(pattern.values, i, count, amplitude),
        0,
      );
      const byBody = await absorptionByBody(field, context);
      // For a small body the optical theorem loses digits, so it serves only where nothing else does.
      const absorption =
        byBody?.reduce((sum, own) => sum + own) ??
        (hasLoss ? extinctionOf(pattern.values, count, context) - scattering : 0);
      const unit = pattern.unit ** 2 / amplitude;
      const totals = Float64Array.of(scattering + absorption, scattering, absorption);
      return [
        pattern,
        { name: KEY, values: { re: totals }, unit },
        {
          name: `${KEY} (bodies)`,
          values: { re: Float64Array.from(byBody ?? bodies.map(() => 0)) },
          unit,
          size: totals[0],
        },
      ];
    },
    report(field, [, { values }, byBody]) {
      const [extinction, scattering, absorption] = values.re;
      const rows = bodies.map(({ name }, body): Json => ({
        ...(name !== undefined && { name }),
        absorption: byBody.values.re[body],
      }));
      return Promise.resolve({
        [KEY]: { extinction, scattering, absorption },
        ...(hasLoss && field.absorbed && bodies.length > 1 && { bodies: rows }),
      });
    },
  };
}

export const crossSections = outputs.provide(KEY, {
  summary: 'The extinction, scattering and absorption of a plane wave: areas in 3D, and widths in 2D.',
  options: () => z.boolean(),
  create: (wanted, { problem }) => (wanted ? crossSectionsOutput(problem) : undefined),
});
