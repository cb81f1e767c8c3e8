// Small problems of each kind, with their exact solutions at two points.
import type { DataFunction } from '../../../packages/core/src/expressions/callbacks.ts';
import type { BodyInput, ProblemInput } from '../../../packages/core/src/problem/input.ts';
import { complex, type Scalar } from '../../../packages/numerics/src/index.ts';
import { mie } from '../../../validation/mie.ts';
import { REFERENCES } from './references.ts';

type Value = Scalar | readonly Scalar[];
type Points = readonly (readonly number[])[];

export interface Sample {
  readonly equation: string;
  readonly layered: boolean;
  readonly kind: string;
  readonly problem: ProblemInput;
  /** The options of each name for about two digits, with few unknowns. Other names run with their defaults. */
  readonly coarse: Readonly<Record<string, object>>;
  readonly points: Points;
  /** At each point, the field less the incident fields of its region. */
  readonly exact: readonly Value[];
}

type Equation = { readonly type: string } & Readonly<Record<string, unknown>>;
type Parts = Omit<ProblemInput, 'equation'>;
type Solution<Of = Scalar> = (x: number, y: number, z: number) => Of;

// references.py has the same points, shapes, materials and data.
const [FAR, NEAR, WITHIN, ASIDE] = [
  [-1.5, 1],
  [1.2, 0.7],
  [0.3, 0.4],
  [0.7, 0.3],
];
const OUTSIDE: Points = [FAR, NEAR];
const INSIDE: Points = [WITHIN, ASIDE];
const BOTH_SIDES: Points = [FAR, WITHIN];
const SOURCE = [2.5, 0];

const CIRCLE = { type: 'circle', radius: 1 };
const ELLIPSE = { type: 'ellipse', axes: [1, 0.8] };
const SQUARE = { type: 'rectangle', min: [-0.7, -0.7], max: [0.7, 0.7] };
const BOX = { type: 'rectangle', min: [0, 0], max: [1, 1] };
const CUBE = { type: 'box', min: [0, 0, -0.5], max: [1, 1, 0.5] };
const STRIP = { type: 'arc', x: 't', y: 0, range: [-1, 1] };
const SPHERE = { type: 'sphere', center: [0, 0, 0], radius: 1 };
const HALF_DISCS = [1, -1].map((sign) => ({
  type: 'path',
  pieces: [
    { x: `${sign} * cos(t)`, y: `${sign} * sin(t)`, range: [0, Math.PI] },
    { from: [-sign, 0], to: [sign, 0] },
  ],
}));

const SCALARS = [
  { equation: { type: 'laplace' }, k: complex(0), material: { epsilon: 3 } },
  { equation: { type: 'helmholtz', k: 2 }, k: complex(2), material: { k: 3, rho: 0.5 } },
  { equation: { type: 'yukawa', lambda: 1 }, k: complex(0, 1), material: { lambda: 2, epsilon: 3 } },
] as const;

const COARSE: Readonly<Record<number, Sample['coarse']>> = {
  2: {
    fem: { size: 0.5 },
    'finite-difference': { cells: [12, 12] },
    kress: { nodes: 16 },
    sigmoid: { nodes: 32, grading: 3 },
    'smoothed-cfie': { nodes: 32, grading: 3 },
    lcn: { panels: 4, order: 4 },
    qbx: { panels: 4, nodesPerPanel: 4, order: 3 },
    skeletonization: { leafSize: 24 },
  },
  3: {
    fem: { cells: [3, 3, 3] },
    'finite-difference': { cells: [4, 4, 4] },
    volume: { order: 3 },
    lcn: { panels: 2, order: 2 },
  },
};

function sampleOf(
  equation: Equation,
  kind: string,
  parts: Parts,
  points: Points,
  exact: readonly Value[] | Solution<Value>,
): Sample {
  return {
    equation: equation.type,
    layered: 'layers' in equation,
    kind,
    problem: { equation, tolerance: 1e-2, ...parts, outputs: { points } },
    coarse: COARSE[points[0].length],
    points,
    exact: typeof exact === 'function' ? points.map(([x, y, z = 0]) => exact(x, y, z)) : exact,
  };
}

/** For a sample that needs other options than most. */
const tuned = (sample: Sample, coarse: Sample['coarse']): Sample => ({
  ...sample,
  coarse: { ...sample.coarse, ...coarse },
});
const inSpace = (points: Points): Points => points.map((point) => [...point, 0]);
const around = (shape: BodyInput['shape'], boundary: BodyInput['boundary']): Parts => ({
  bodies: [{ shape, boundary }],
});
const inside = (shape: BodyInput['shape'], boundary: BodyInput['boundary']): Parts => ({ domain: { shape, boundary } });
const lit = (at: readonly number[], ...bodies: BodyInput[]): Parts => ({
  bodies,
  incident: { type: 'point-source', at },
});

function dataOf(u: Solution): DataFunction {
  return ({ x, y, z }) => u(x, y, z);
}

function dirichlet(...components: Solution[]): BodyInput['boundary'] {
  return { type: 'dirichlet', value: components.length > 1 ? components.map(dataOf) : dataOf(components[0]) } as const;
}

/** Components are taken apart, as a condition wants them. */
function displaced(u: Solution<readonly number[]>): BodyInput['boundary'] {
  return dirichlet(
    ...u(1, 1, 1).map(
      (_, axis): Solution =>
        (x, y, z) =>
          u(x, y, z)[axis],
    ),
  );
}

function scalarSamples({ equation, k }: (typeof SCALARS)[number]): Sample[] {
  const square = k.re ** 2 - k.im ** 2;
  const u: Solution = (x, y) => Math.exp(1.5 * x) * Math.cos(Math.sqrt(2.25 + square) * y);
  const held = { type: 'dirichlet', value: 'x * (1 + y)' };
  const driven = { type: 'neumann', value: 'nx * (1 + y)' };
  const known = REFERENCES[equation.type];
  const outside = (kind: string, parts: Parts, exact: readonly Value[]): Sample =>
    sampleOf(equation, kind, parts, OUTSIDE, exact);
  return [
    outside('smooth body, Dirichlet', around(ELLIPSE, held), known.dirichletEllipse),
    outside('smooth body, Neumann', around(ELLIPSE, driven), known.neumannEllipse),
    sampleOf(equation, 'box', inside(BOX, dirichlet(u)), INSIDE, u),
    outside('polygon, Neumann', around(SQUARE, driven), known.neumannSquare),
    ...[
      outside('open arc, Dirichlet', around(STRIP, { type: 'dirichlet', value: 'x' }), known.dirichletStrip),
      outside('open arc, Neumann', around(STRIP, { type: 'neumann', value: 'ny' }), known.neumannStrip),
    ].map((sample) => tuned(sample, { fem: { element: 'p3', size: 0.25 } })),
  ];
}

function stokesSamples(): Sample[] {
  const stresslet: Solution<number[]> = (x, y) => {
    const [a, b] = [x + 0.25, y + 0.15];
    return [a, b].map((part) => (part * (a * a - b * b)) / (a * a + b * b) ** 2);
  };
  // The stream function is y Re f, with f = z - √(z² - 1), whose derivative is -f / √(z² - 1).
  const stretching: Solution<number[]> = (x, y) => {
    const size = Math.sqrt(Math.hypot(x - 1, y) * Math.hypot(x + 1, y));
    const angle = (Math.atan2(y, x - 1) + Math.atan2(y, x + 1)) / 2;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const [re, im] = [x - size * cos, y - size * sin];
    return [re - (y * (re * sin - im * cos)) / size, (y * (re * cos + im * sin)) / size];
  };
  const stokes = { type: 'stokes' };
  return [
    tuned(sampleOf(stokes, 'smooth body, Dirichlet', around(ELLIPSE, displaced(stresslet)), OUTSIDE, stresslet), {
      lcn: { panels: 4, order: 6 },
      qbx: { panels: 4, nodesPerPanel: 6, order: 3 },
    }),
    sampleOf(stokes, 'box', inside(BOX, displaced(stresslet)), INSIDE, stresslet),
    sampleOf(stokes, 'open arc, Dirichlet', around(STRIP, { type: 'dirichlet', value: ['x', 0] }), OUTSIDE, stretching),
  ];
}

function plateSample(equation: Equation, u: Solution<number>): Sample {
  const step = 1e-5;
  const slope: DataFunction = ({ x, y, nx, ny }) =>
    (u(x + step * nx, y + step * ny, 0) - u(x - step * nx, y - step * ny, 0)) / (2 * step);
  return sampleOf(equation, 'clamped disc', inside(CIRCLE, { type: 'clamped', value: dataOf(u), slope }), INSIDE, u);
}

/** The equations that only a mesh takes. */
function meshSamples(shape: BodyInput['shape'], points: Points): Sample[] {
  const dimension = points[0].length;
  const drift = { type: 'convection-diffusion', diffusion: 1, velocity: [1, 2, 0].slice(0, dimension) };
  const drifting: Solution = (x, y) => Math.exp(x) + Math.exp(2 * y);
  const solid = { type: 'elasticity', young: 1, poisson: 0.3 };
  const strained: Solution<number[]> = (x, y) =>
    [Math.exp(x) * Math.cos(y), -Math.exp(x) * Math.sin(y), x].slice(0, dimension);
  const u: Solution<number> = (x, y) => Math.exp((x * x) / 2 + y);
  const ratio = (x: number): number => 2 + x * x;
  const varying: Equation[] = [
    { type: 'laplace', source: dataOf((x, y, z) => -ratio(x) * u(x, y, z)) },
    { type: 'helmholtz', k: 2, source: dataOf((x, y, z) => -(ratio(x) + 4) * u(x, y, z)) },
    { type: 'yukawa', lambda: dataOf((x) => Math.sqrt(ratio(x))) },
  ];
  return [
    ...varying.map((equation) =>
      sampleOf(equation, 'box with a source or a varying medium', inside(shape, dirichlet(u)), points, u),
    ),
    sampleOf(drift, 'box', inside(shape, dirichlet(drifting)), points, drifting),
    sampleOf(solid, 'box', inside(shape, displaced(strained)), points, strained),
  ];
}

function samplesWithConditions(): Sample[] {
  return [
    ...SCALARS.flatMap(scalarSamples),
    ...stokesSamples(),
    plateSample({ type: 'biharmonic' }, (x, y) => x * Math.exp(x) * Math.cos(y)),
    plateSample({ type: 'modified-biharmonic', lambda: 1 }, (x, y) => Math.exp(x) + x * y),
    ...meshSamples(BOX, INSIDE),
  ];
}

function samplesWithMaterials({ equation, material }: (typeof SCALARS)[number]): Sample[] {
  // It gives the same field, but is a medium of its own.
  const twin = Object.fromEntries(Object.entries(material).map(([key, value]) => [key, value * (1 + 1e-9)]));
  const halves = HALF_DISCS.map((shape, index) => ({ shape, material: index ? twin : material }));
  const { disc } = REFERENCES[equation.type];
  return [
    sampleOf(equation, 'penetrable body', lit(SOURCE, { shape: CIRCLE, material }), BOTH_SIDES, disc),
    tuned(sampleOf(equation, 'composite body', lit(SOURCE, ...halves), BOTH_SIDES, disc), {
      lcn: { panels: 4, order: 3 },
      qbx: { panels: 4, nodesPerPanel: 3, order: 3 },
    }),
  ];
}

const harmonic: Solution = (x, y) => Math.exp(x) * Math.cos(y);

function samplesInSpace({ equation, k, material }: (typeof SCALARS)[number]): Sample[] {
  const u: Solution = (x, y, z) => {
    const r = Math.hypot(x + 0.25, y + 0.15, z);
    return k.re ? complex(Math.cos(k.re * r) / r, Math.sin(k.re * r) / r) : Math.exp(-k.im * r) / r;
  };
  const penetrable = lit([...SOURCE, 0], { shape: SPHERE, material });
  return [
    sampleOf(equation, 'smooth body, Dirichlet', around(SPHERE, dirichlet(u)), inSpace(OUTSIDE), u),
    sampleOf(equation, 'penetrable body', penetrable, inSpace(BOTH_SIDES), REFERENCES[equation.type].ball),
  ];
}

/** With the same λ in both layers, a source has an image. */
function layeredSamples(): Sample[] {
  const [, , { equation, material }] = SCALARS;
  const { type, lambda } = equation;
  const below = -2;
  const layered = (epsilon: number): Equation => ({
    type,
    layers: [
      { below, epsilon, lambda },
      { epsilon: 1, lambda },
    ],
  });
  const screened = (r: number): number => Math.exp(-lambda * r) / r;
  const u: Solution = (x, y, z) =>
    screened(Math.hypot(x + 0.25, y, z)) - screened(Math.hypot(x + 0.25, y, z - 2 * below)) / 2;
  const penetrable = lit([...SOURCE, 0], { shape: SPHERE, material });
  return [
    sampleOf(layered(3), 'smooth body, Dirichlet', around(SPHERE, dirichlet(u)), inSpace(OUTSIDE), u),
    sampleOf(layered(1 + 1e-6), 'penetrable body', penetrable, inSpace(BOTH_SIDES), REFERENCES[type].ball),
  ];
}

function maxwellSamples(): Sample[] {
  const [k, epsilon] = [0.8, 2];
  const incident = { type: 'plane-wave', direction: [0, 0, 1], polarization: [1, 0, 0] };
  const sphere = (kind: string, body: Omit<BodyInput, 'shape'>, layer: object): Sample => {
    const exact = mie({ k, layers: [{ radius: 1, ...layer }] });
    const parts = { bodies: [{ shape: SPHERE, ...body }], incident };
    return sampleOf({ type: 'maxwell', k }, kind, parts, inSpace(OUTSIDE), (...at) => exact.at(at).scattered);
  };
  return [
    tuned(sphere('conductor', { boundary: 'conductor' }, { conductor: true }), { lcn: { panels: 2, order: 3 } }),
    sphere('penetrable body', { material: { epsilon } }, { epsilon }),
  ];
}

/** By the heading of their part of the page. */
export const SAMPLES: Readonly<Record<string, readonly Sample[]>> = {
  'One medium in 2D': samplesWithConditions(),
  'Materials in 2D': SCALARS.flatMap(samplesWithMaterials),
  '3D': [
    ...SCALARS.flatMap(samplesInSpace),
    sampleOf(
      { type: 'laplace' },
      'smooth domain, Dirichlet',
      inside(SPHERE, dirichlet(harmonic)),
      inSpace(INSIDE),
      harmonic,
    ),
    ...meshSamples(CUBE, inSpace(INSIDE)),
    ...layeredSamples(),
    ...maxwellSamples(),
  ],
};
