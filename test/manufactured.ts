// Random problems whose exact solution is a sum of point singularities outside the region.
import { hankel1, plus, times } from '@huygens/numerics';
import { seeded } from '../soak/random.ts';

const L_SHAPE = [
  [-0.5, -0.5],
  [0.8, -0.5],
  [0.8, 0.3],
  [0.3, 0.3],
  [0.3, 0.8],
  [-0.5, 0.8],
];

function polygon(vertices) {
  const at = (s) => {
    const side = Math.floor(s * vertices.length);
    const [a, b] = [vertices[side], vertices[(side + 1) % vertices.length]];
    const t = s * vertices.length - side;
    return [a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])];
  };
  return { shape: { type: 'polygon', vertices }, at, sides: vertices.length };
}

/** Shapes within the unit disc that hold the disc of radius 0.25. `at` runs anticlockwise over [0, 1). */
const SHAPES = {
  circle: () => ({
    shape: { type: 'circle', radius: 1 },
    at: (s) => [Math.cos(2 * Math.PI * s), Math.sin(2 * Math.PI * s)],
  }),
  ellipse({ between }) {
    const b = between(0.3, 0.9);
    return {
      shape: { type: 'ellipse', axes: [1, b] },
      at: (s) => [Math.cos(2 * Math.PI * s), b * Math.sin(2 * Math.PI * s)],
    };
  },
  star({ between, pick }) {
    const [depth, arms] = [between(0.05, 0.25), pick([3, 4, 5, 7])];
    const radius = `(0.75 + ${depth} * cos(${arms} * t))`;
    const at = (s) =>
      [Math.cos, Math.sin].map((f) => (0.75 + depth * Math.cos(2 * Math.PI * arms * s)) * f(2 * Math.PI * s));
    return { shape: { type: 'curve', x: `${radius} * cos(t)`, y: `${radius} * sin(t)` }, at };
  },
  polygon({ between, pick }) {
    const count = pick([3, 4, 5]);
    const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * (i + between(-0.1, 0.1))) / count);
    return polygon(angles.map((angle) => [Math.cos(angle), Math.sin(angle)]));
  },
  ell: () => polygon(L_SHAPE),
  drop: () => ({
    shape: { type: 'curve', x: '1.6 * sin(t / 2) - 0.95', y: '-0.6 * sin(t)' },
    at: (s) => [1.6 * Math.sin(Math.PI * s) - 0.95, -0.6 * Math.sin(2 * Math.PI * s)],
  }),
};
export const SMOOTH = ['circle', 'ellipse', 'star'];
export const CORNERED = ['polygon', 'ell', 'drop'];

/** The value and gradient of Σ H0(k|x - pole|), or of 1 plus dipoles if k is 0. Yukawa's is real. */
function exactField(k, poles, scale) {
  return (x, y) => {
    let parts = [k ? 0 : 1, 0, 0].map((re) => ({ re, im: 0 }));
    for (const pole of poles) {
      const [dx, dy] = [x - pole[0], y - pole[1]];
      const r = Math.hypot(dx, dy);
      let terms = [dx / r ** 2, (dy * dy - dx * dx) / r ** 4, (-2 * dx * dy) / r ** 4].map((term) => scale * term);
      if (k) {
        const slope = times(times(-1 / r, k), hankel1(1, times(k, r)));
        terms = [hankel1(0, times(k, r)), times(slope, dx), times(slope, dy)];
        if (k.re === 0) terms = terms.map((term) => -term.im);
      }
      parts = parts.map((part, index) => plus(part, terms[index]));
    }
    return parts;
  };
}

function drawEquation(random, type, scale) {
  if (type === 'laplace') return { equation: { type }, k: 0 };
  const size = 10 ** random.between(-2, 1.1) / scale;
  if (type === 'yukawa') return { equation: { type, lambda: size }, k: { re: 0, im: size } };
  const k = { re: size, im: size * random.pick([0, 0, 0.05, 0.5]) };
  return { equation: { type, k }, k };
}

function drawCondition(random, type, { k, field, scale }, side) {
  const alpha = (-side * random.between(0.2, 5)) / scale;
  const factor = { dirichlet: undefined, neumann: 0, robin: alpha, impedance: times({ re: 0, im: side }, k) }[type];
  const value = ({ x, y, nx, ny }) => {
    const [u, ux, uy] = field(x, y);
    let data = factor === undefined ? u : plus(plus(times(nx, ux), times(ny, uy)), times(factor, u));
    if (type === 'impedance') data = times(-side, data);
    return k.re ? data : data.re;
  };
  return { type, value, ...(type === 'robin' ? { alpha } : {}) };
}

/** A problem, with the exact value and gradient at each of its output points. */
export function manufactured(
  seed,
  {
    shapes = [...SMOOTH, ...CORNERED],
    equations = ['laplace', 'helmholtz', 'yukawa'],
    tolerances = [1e-4, 1e-6, 1e-8, 1e-10],
    method,
  } = {},
) {
  const random = seeded(seed);
  const { between, pick } = random;
  const scale = pick([1, 1, 1e-9, 1e6]);
  const origin = [between(-3, 3), between(-3, 3)];
  const place = (name, centre, size) => {
    const { shape, at, sides } = SHAPES[name](random);
    const rotate = between(0, 2 * Math.PI);
    const translate = centre.map((value, axis) => scale * (value + origin[axis]));
    const [cos, sin] = [Math.cos(rotate), Math.sin(rotate)].map((value) => value * scale * size);
    const move = ([x, y]) => [translate[0] + cos * x - sin * y, translate[1] + sin * x + cos * y];
    return { shape: { ...shape, rotate, translate, scale: scale * size }, at: (s) => move(at(s)), move, sides };
  };
  const bounded = pick([false, true]);
  const domain = bounded ? place(pick(shapes), [0, 0], 1) : undefined;
  const [size, gap] = [bounded ? 0.1 : 1, 10 ** between(-2, 0) / 2];
  const count = pick(bounded ? [0, 0, 1] : [1, 1, 2]);
  const bodies = Array.from({ length: count }, (_, index) => place(pick(shapes), [index * (2 + gap), 0], size));
  const poles = [
    ...bodies.map(({ move }) => move([between(-0.1, 0.1), between(-0.1, 0.1)])),
    ...(domain ? [domain.move([1.2, 0.6])] : []),
  ];

  const type = pick(equations);
  const { equation, k } = drawEquation(random, type, scale);
  const setting = { k, scale, field: exactField(k, poles, scale) };
  const types = ['dirichlet', 'neumann', 'robin', ...(type === 'helmholtz' ? ['impedance'] : [])];
  let fixed = type !== 'laplace';
  const dress = ({ shape, sides }, side) => {
    const boundary = drawCondition(random, fixed ? pick(types) : pick(['dirichlet', 'robin']), setting, side);
    fixed = true;
    return {
      shape,
      boundary,
      ...(sides && pick([true, false, false])
        ? { sides: { 1: drawCondition(random, pick(types), setting, side) } }
        : {}),
    };
  };

  const points = [...(domain ? [[domain, -1]] : []), ...bodies.map((body) => [body, 1])].flatMap(([{ at }, side]) =>
    [0, 1e-13, 1e-9, 1e-6, 1e-4, 1e-3, 2e-3].map((distance) => {
      const s = between(0.01, 0.99);
      const [here, ahead] = [at(s), at(s + 1e-7)];
      const step = (side * distance * scale) / Math.hypot(ahead[0] - here[0], ahead[1] - here[1]);
      return [here[0] + step * (ahead[1] - here[1]), here[1] - step * (ahead[0] - here[0])];
    }),
  );
  points.push(domain ? domain.move([0.17, -0.12]) : bodies[0].move([-4, 2]));
  const problem = {
    equation,
    ...(domain ? { domain: dress(domain, -1) } : {}),
    bodies: bodies.map((body) => dress(body, 1)),
    tolerance: pick(tolerances),
    ...(method ? { method } : {}),
    outputs: { points, gradient: true },
  };
  return { problem, exact: points.map(([x, y]) => setting.field(x, y)) };
}

/** The largest distance between two nested lists of numbers, over the largest number of the second. */
export function relativeError(found, wanted) {
  const [a, b] = [found, wanted].map((list) =>
    list.flat(2).map((value) => (typeof value === 'number' ? { re: value, im: 0 } : value)),
  );
  if (a.length !== b.length) return NaN;
  const gap = Math.max(...a.map((value, i) => (value ? Math.hypot(value.re - b[i].re, value.im - b[i].im) : NaN)));
  return gap / Math.max(...b.map(({ re, im }) => Math.hypot(re, im)));
}

/** The worse of the errors in values and in gradients. */
export function errorAgainst({ points }, exact) {
  return Math.max(
    relativeError(
      points.map(({ value }) => value),
      exact.map(([value]) => value),
    ),
    relativeError(
      points.map(({ gradient }) => gradient ?? [null, null]),
      exact.map((parts) => parts.slice(1)),
    ),
  );
}
