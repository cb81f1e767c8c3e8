// Scattering by concentric materials, with or without an impenetrable core.
import type { Settings } from '@huygens/core';
import { type Complex, complex, magnitude, over, plus, times } from '@huygens/numerics';
import { dot, either, exp, formula, type Formula, from, type Point, product, sum } from '../formula.ts';
import { drawMedium, greenOf, type Medium, SCALAR_EQUATIONS, weighted } from '../media.ts';
import { onCurves, onSurfaces } from '../methods.ts';
import { atPoints, type Exact, type Family } from '../problem.ts';
import type { Random } from '../random.ts';
import { drawFrame, drawProbing, type Frame, onWalls, place, sceneOf, within } from '../scene.ts';
import { angulars, combined, MODES, type Radial, radials, shellAmounts } from '../series.ts';
import { circle, sphere } from '../shapes.ts';
import { exponential, raised } from '../special.ts';

const inner = (a: Point, b: Point): number => a.reduce((total, x, axis) => total + x * b[axis], 0);

interface Incident {
  readonly options: Settings;
  readonly field: Formula;
  /** The axis of its symmetry, and how much it holds of each regular mode about it. */
  readonly axis: Point;
  readonly modes: readonly Complex[];
}

function drawIncident(random: Random, frame: Frame, medium: Medium): Incident {
  const { origin, length } = frame;
  const dimension = origin.length;
  const lambda = times(medium.lambda, length);
  const multiplicity = (n: number): number => (dimension === 3 ? 2 * n + 1 : n ? 2 : 1);
  const direction = random.direction(dimension);
  if (medium.type === 'helmholtz' && lambda.re === 0 && random.chance(0.7)) {
    const phase = exponential(times(medium.lambda, -inner(direction, origin)));
    const factor = times(phase, dimension === 3 ? raised(over(Math.PI / 2, lambda), 0.5) : 1);
    return {
      options: { type: 'plane-wave', direction },
      field: product(phase, exp(product(-1, lambda, dot(direction, from(origin, length))))),
      axis: direction,
      modes: Array.from({ length: MODES }, (_, n) => times((-1) ** n * multiplicity(n), factor)),
    };
  }
  const reach = random.between(2.2, 4);
  const at = within(
    frame,
    direction.map((x) => reach * x),
  );
  const offset = at.map((x, axis) => (x - origin[axis]) / length);
  const far = Math.hypot(...offset);
  const harmonic = (n: number): number => (dimension === 3 ? 1 : 1 / Math.max(n, 1));
  const factor = (n: number): number =>
    (magnitude(lambda) ? multiplicity(n) : harmonic(n)) / (dimension === 3 ? 4 * Math.PI * length : 2 * Math.PI);
  // The logarithm of a source in the plane vanishes at the distance 1, whatever the size of the shapes.
  const level = dimension === 2 && medium.type === 'laplace' ? -Math.log(length) / (2 * Math.PI) : 0;
  return {
    options: { type: 'point-source', at },
    field: sum(greenOf(medium, at, length), level),
    axis: offset.map((x) => x / far),
    modes: radials(lambda, dimension, -1, far).map(({ value }, n) => plus(times(factor(n), value), n ? 0 : level)),
  };
}

/** The sum over the modes of a function of the radius times a polynomial in the cosine from the axis. */
function seriesOf({ origin, length }: Frame, axis: Point, modesAt: (r: number) => readonly Radial[]): Formula {
  function sample(point: Point, along?: number): Complex {
    const offset = point.map((x, index) => (x - origin[index]) / length);
    const r = Math.hypot(...offset);
    const cosine = inner(offset, axis) / r;
    const polynomials = angulars(origin.length, cosine);
    return modesAt(r).reduce((total, { value, slope }, n) => {
      if (along === undefined) return plus(total, times(value, polynomials[n].value));
      const [outward, across] = [offset[along] / r, (axis[along] - (cosine * offset[along]) / r) / r];
      const change = plus(times(slope, outward * polynomials[n].value), times(value, across * polynomials[n].slope));
      return plus(total, over(change, length));
    }, complex(0));
  }
  const unwritten = (along?: number): Formula => ({
    text: 'series',
    at: (point) => sample(point, along),
    along: unwritten,
  });
  return unwritten();
}

function concentric(dimension: number): Family {
  return (random) => {
    const { between, chance, pick, spread } = random;
    const frame = drawFrame(random, dimension);
    const { origin, length } = frame;
    const type = pick(SCALAR_EQUATIONS);
    const range = [0.2, dimension === 2 ? 10 : 2.5];
    const background = drawMedium(random, type, length, range);
    const radii = pick(
      dimension === 2 ? [[1], [1], [between(0.3, 0.98), 1], [0.4, between(0.5, 0.9), 1]] : [[1], [1], [0.5, 1]],
    );
    // A plane potential round a core that takes up charge would be bounded by a constant that no mode holds.
    const cores = type === 'laplace' && dimension === 2 ? ['neumann'] : ['dirichlet', 'neumann'];
    const core = chance(0.4) ? pick(cores) : undefined;
    const contrast = chance(0.15) ? spread(1e-6, 1e-2) : 1;
    const materials = radii.map(() =>
      contrast < 1
        ? weighted(background, 1 + contrast * between(1, 2))
        : drawMedium(random, type, length, range, chance(0.5) ? spread(2, 80) : spread(0.02, 0.5)),
    );
    const shells = [...materials, background]
      .map(({ lambda, weight }, index) => ({ lambda: times(lambda, length), weight, inner: radii[index - 1] ?? 0 }))
      .slice(core ? 1 : 0);
    const trace = { value: complex(Number(core === 'neumann')), slope: complex(Number(core === 'dirichlet')) };
    const amounts = shellAmounts(shells, dimension, trace);
    const incident = drawIncident(random, frame, background);
    const last = shells.length - 1;
    const modesIn = (shell: number, r: number, regular = 1): Radial[] => {
      const [rising, falling] = [1, -1].map((kind) => radials(shells[shell].lambda, dimension, kind, r));
      return amounts[shell].map(([a, b], n) =>
        combined(incident.modes[n], combined(times(regular, a), rising[n], b, falling[n])),
      );
    };
    // On an interface, to rounding, the field is that outside.
    const slack = 1e-14 * (1 + Math.hypot(...origin) / length);
    const shellAt = (r: number): number =>
      Math.max(
        0,
        shells.findLastIndex((shell) => r > shell.inner - slack),
      );
    const series = seriesOf(frame, incident.axis, (r) => modesIn(shellAt(r), r, Number(shellAt(r) < last)));
    const level = sum(dot(from(origin, length), from(origin, length)), -((1 - slack) ** 2));
    const lit = (outside: Formula | number, inside: Formula | number): Formula =>
      last === 0 ? formula(outside) : either(level, formula(outside), formula(inside));
    const value = sum(series, lit(incident.field, 0));
    const scattered = sum(series, lit(0, product(-1, incident.field)));

    const balls = radii.map((r) => place(dimension === 2 ? circle() : sphere(), { origin, length: r * length }, 1));
    const drawn = drawProbing(random, sceneOf(frame, balls), dimension === 2 ? 0.6 : 0.3);
    const deep =
      core || chance(0.5)
        ? []
        : [
            within(
              frame,
              random.direction(dimension).map((x) => 0.25 * x),
            ),
          ];
    const probing = { ...drawn, points: [...drawn.points, ...deep] };
    const conditioning = 4 + (magnitude(background.lambda) * Math.hypot(...origin)) / 20;
    const exact: Exact[] = atPoints(probing, { value, scattered }, onWalls(sceneOf(frame, balls.slice(-1))));
    const loads = type !== 'laplace' && core !== 'neumann' && chance(0.4);
    if (loads) {
      const area = (r: number): number => (dimension === 2 ? 2 * Math.PI * r : 4 * Math.PI * r * r * length);
      exact.push({
        output: 'bodies',
        key: 'flux',
        rows: radii.map((r) => times(area(r), modesIn(shellAt(r), r)[0].slope)),
      });
    }
    const radiates = incident.options.type === 'plane-wave' && chance(0.7);
    const directions = [incident.axis, random.direction(dimension)];
    if (radiates) {
      const factor = times(raised(over(Math.PI / 2, shells[last].lambda), 0.5), length ** ((dimension - 1) / 2));
      const rows = directions.map((direction) => {
        const pattern = angulars(dimension, inner(direction, incident.axis)).reduce(
          (total, angular, n) => plus(total, times(angular.value, times(incident.modes[n], amounts[last][n][1]))),
          complex(0),
        );
        return times(times(factor, pattern), exponential(times(background.lambda, inner(direction, origin))));
      });
      exact.push({ output: 'farField', key: 'value', rows });
    }

    const isPlain = type === 'helmholtz' && radii.length === 1;
    const named = core
      ? ['cfie', ...(core === 'neumann' ? ['regularized-cfie'] : [])]
      : ['first-kind', 'regularized', 'single-equation', 'multitrace'];
    const quadratures = ['kress', 'lcn', isPlain && core ? 'smoothed-cfie' : 'qbx'];
    return {
      file: {
        equation: { type, ...background.options },
        bodies: balls.map(({ options }, index) =>
          core && index === 0
            ? { shape: options, boundary: core }
            : { shape: options, material: materials[index].options },
        ),
        incident: incident.options,
        ...(dimension === 2 ? onCurves(random, quadratures, isPlain ? named : undefined) : onSurfaces(random, 4)),
        outputs: { ...probing, loads, farField: radiates ? { directions } : undefined },
      },
      exact: exact.map((entry) => ({ ...entry, conditioning: conditioning / (entry.size ? 1 : contrast) })),
    };
  };
}

export const discs = concentric(2);
export const spheres = concentric(3);
