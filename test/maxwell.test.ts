// Maxwell's equations as a user meets them: the incident fields, the series that checks the solvers, and the outputs.
import { pointsFrom, type ProblemInput, readProblem, type Samples, type Values } from '@huygens/core';
import { complex, type Complex, magnitude, over, plus, type Scalar, times, Workspace } from '@huygens/numerics';
import { check, solve, standardPlugins } from '@huygens/standard';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { mie, type MieSphere, vectorError } from '../validation/mie.ts';

type Vector = readonly Complex[];
type Fields = (point: readonly number[]) => { value: Vector; magnetic: Vector };
type Sections = Record<'extinction' | 'scattering' | 'absorption', number>;

interface Answer {
  readonly points: readonly Record<'scattered' | 'magnetic', Vector>[];
  readonly farField: readonly { readonly value: Vector; readonly crossSection: number }[];
  readonly crossSections: Sections;
}

const workspace = Workspace.open();
afterAll(() => workspace.release());

const K = 1.3;
const MAXWELL = { type: 'maxwell', k: K };
const WAVE = { type: 'plane-wave', direction: [0, 0, 1], polarization: [1, 0, 0] };
const CONDUCTOR = { shape: 'sphere', boundary: 'conductor' };
const AXES = [0, 1, 2];

const posed = (changes: object): ProblemInput =>
  ({ equation: MAXWELL, bodies: [CONDUCTOR], incident: WAVE, ...changes }) as ProblemInput;
const scaledBy = (factor: Scalar, vector: readonly Scalar[]): Vector => vector.map((part) => times(factor, part));
const vectorOf = ({ re, im }: Values): Vector => AXES.map((axis) => complex(re[axis], im![axis]));
const dot = (a: readonly Scalar[], b: readonly Scalar[]): Complex =>
  a.map((part, axis) => times(part, b[axis])).reduce(plus);

/** By central differences: a row for each axis. */
function slopesOf(field: (point: readonly number[]) => Vector, at: readonly number[]): Vector[] {
  const step = 1e-5;
  return AXES.map((axis) => {
    const [ahead, behind] = [step, -step].map((shift) => field(at.map((x, i) => (i === axis ? x + shift : x))));
    return ahead.map((part, i) => over(plus(part, times(-1, behind[i])), 2 * step));
  });
}

function expectMaxwell(fields: Fields, at: readonly number[], epsilon: Scalar, mu: Scalar): void {
  const curl = (name: 'value' | 'magnetic'): Vector => {
    const slopes = slopesOf((point) => fields(point)[name], at);
    return [1, 2, 0].map((i) => plus(slopes[i][(i + 1) % 3], times(-1, slopes[(i + 1) % 3][i])));
  };
  const { value, magnetic } = fields(at);
  const exact = [scaledBy(times(complex(0, K), mu), magnetic), scaledBy(times(complex(0, -K), epsilon), value)];
  expect(vectorError([curl('value'), curl('magnetic')], exact)).toBeLessThan(1e-7);
}

async function incidentOf(changes: object): Promise<(at: readonly number[]) => Samples> {
  const { problem } = await readProblem(posed(changes), { plugins: standardPlugins });
  return (at) => problem.incident[0].sample(pointsFrom([at]), true, workspace);
}

describe('incident fields', () => {
  const [epsilon, mu] = [complex(-2, 0.5), complex(-1.5, 0.1)];
  const lens = { shape: 'sphere', material: { epsilon: '-2 + 0.5i', mu: '-1.5 + 0.1i' } };
  const dipole = { type: 'dipole', at: [0.1, 0.2, -0.3], moment: [1, '2i', -0.5] };

  test.each([
    ['a circular wave', { type: 'plane-wave', direction: [3, 0, 4], polarization: [0.8, 'i', -0.6] }, 2, 3],
    ['an electric dipole in a negative index', dipole, epsilon, mu],
    ['a magnetic dipole in a negative index', { ...dipole, kind: 'magnetic' }, epsilon, mu],
  ])('%s solves the equations, and gives its gradient', async (_, incident, ownEpsilon, ownMu) => {
    const sample = await incidentOf({ equation: { ...MAXWELL, epsilon: 2, mu: 3 }, bodies: [lens], incident });
    const fields: Fields = (at) => ({ value: vectorOf(sample(at).value), magnetic: vectorOf(sample(at).magnetic!) });
    const point = fc.array(fc.double({ min: 0.3, max: 2, noNaN: true }), { minLength: 3, maxLength: 3 });
    const property = fc.property(point, (at) => {
      expectMaxwell(fields, at, ownEpsilon, ownMu);
      const slopes = slopesOf((near) => fields(near).value, at);
      expect(vectorError(sample(at).gradient!.map(vectorOf), slopes)).toBeLessThan(1e-7);
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });

  test('sources have the stated strengths', async () => {
    const r = 1e-4;
    const near = async (incident: object): Promise<Samples> =>
      (await incidentOf({ bodies: [lens], incident: { at: [0, 0, 0], ...incident } }))([0, 0, r]);
    const onAxis = [0, 0, 1 / (2 * Math.PI * r ** 3)];
    const found = [
      scaledBy(epsilon, vectorOf((await near({ type: 'dipole', moment: [0, 0, 1] })).value)),
      vectorOf((await near({ type: 'dipole', kind: 'magnetic', moment: [0, 0, 1] })).magnetic!),
      scaledBy(epsilon, vectorOf((await near({ type: 'point-source', amplitude: K, polarization: [0, 0, K] })).value)),
    ];
    expect(vectorError(found, [onAxis, onAxis, onAxis])).toBeLessThan(1e-7);
  });
});

test.each([
  [{ bodies: [{ shape: 'circle', boundary: 'conductor' }] }, /for shapes in 3D/],
  [{ bodies: [{ shape: 'sphere', boundary: 'sound-soft' }] }, /no meaning for the electric field/],
  [{ bodies: [{ shape: 'sphere', material: { epsilon: '2 - i' } }] }, /without gain/],
  [{ equation: { ...MAXWELL, epsilon: -1, mu: -1 } }, /negative index/],
  [{ equation: { type: 'helmholtz', k: 1 } }, /conductor belongs to maxwell/],
  [{ incident: { ...WAVE, polarization: undefined } }, /needs a polarization/],
  [{ incident: { ...WAVE, polarization: [1, 0, 0.01] } }, /transverse/],
  [{ incident: [WAVE, WAVE], outputs: { crossSections: true } }, /one plane wave/],
  [{ equation: { ...MAXWELL, epsilon: '1 + i' }, outputs: { crossSections: true } }, /has no loss/],
  [{ outputs: { loads: true } }, /no loads/],
  [{ method: { discretization: 'fem' } }, /no weak form/],
  [{ method: { formulation: 'single-layer' } }, /scalar|maxwell/],
])('%j is refused', (changes, cause) => expect(check(posed(changes))).rejects.toThrow(cause));

describe("Mie's series", () => {
  test('gives the values of an independent sum', () => {
    const dielectric = mie({ k: 1, layers: [{ radius: 1, epsilon: 5 }] });
    expect(vectorError([dielectric.at([0, 0, 0]).value], [[complex(0.7980727977, 0.3674699522), 0, 0]])).toBeLessThan(
      1e-10,
    );
    expect(dielectric.crossSections.extinction / Math.PI).toBeCloseTo(1.1853324524, 9);
    const conductor = mie({ k: 6, layers: [{ radius: 1, conductor: true }] });
    expect(4 * magnitude(conductor.farField([0, 0, -1])[0]) ** 2).toBeCloseTo(1.30263704, 7);
    expect(conductor.crossSections.scattering / Math.PI).toBeCloseTo(2.09909651, 7);
  });

  test('solves the equations in each layer of a coated conductor, and joins them', () => {
    const layers = [
      { radius: 0.5, conductor: true },
      { radius: 0.8, epsilon: complex(-4, 1), mu: 2 },
      { radius: 1, epsilon: 3, mu: complex(1.5, 0.2) },
    ];
    const background = { epsilon: 1.7, mu: 1.2 };
    const sphere: MieSphere = { k: K, background, layers, direction: [0.6, 0, 0.8], polarization: [0, 1, 0] };
    const { at } = mie(sphere);
    const ray = (r: number): number[] => [0.48 * r, 0.64 * r, -0.6 * r];
    const along = (vector: Vector): Vector => [dot(vector, [0.8, -0.6, 0]), dot(vector, [0.36, 0.48, 0.8])];
    const traces = (r: number): Vector[] => [along(at(ray(r)).value), along(at(ray(r)).magnetic)];
    expectMaxwell(at, ray(0.7), layers[1].epsilon!, 2);
    expectMaxwell(at, ray(0.9), 3, layers[2].mu!);
    expectMaxwell(at, ray(1.4), 1.7, 1.2);
    for (const r of [0.8, 1]) expect(vectorError(traces(r - 1e-12), traces(r))).toBeLessThan(1e-10);
    expect(vectorError([traces(0.5)[0]], [[0, 0]], traces(0.5))).toBeLessThan(1e-12);
  });
});

test.each(['circle', 'sphere'])('the optical theorem gives what a scalar wave loses on a %s', async (shape) => {
  // The faint loss makes the extinction come from the forward far field.
  const { crossSections } = await solve({
    equation: { type: 'helmholtz', k: 1 },
    bodies: [{ shape, boundary: { type: 'impedance', admittance: 1e-9 } }],
    incident: { type: 'plane-wave', angle: 1, amplitude: '2i' },
    tolerance: 1e-3,
    outputs: { crossSections: true },
  } as ProblemInput);
  const { extinction, scattering } = crossSections as Sections;
  expect(Math.abs(extinction / scattering - 1)).toBeLessThan(1e-3);
});

describe('a lossy ellipsoid in water', () => {
  const TOLERANCE = 3e-3;
  const INDEX = 1.33;
  const there = { direction: [0.6, 0, 0.8], polarization: [0.8, complex(0, 2), -0.6] };
  const back = { direction: [0, -0.6, -0.8], polarization: [1, 0, 0] };
  const lit = async (discretization: string, wave: typeof there): Promise<Answer> => {
    const directions = [wave.direction, ...[there, back].map(({ direction }) => direction.map((part) => -part))];
    const shape = { type: 'ellipsoid', axes: [0.7, 0.5, 0.4], rotate: [0.3, 0.5, 0.7], translate: [1, -2, 0.5] };
    const result = await solve(
      posed({
        equation: { ...MAXWELL, epsilon: INDEX ** 2 },
        bodies: [{ shape, material: { epsilon: '4 + 0.5i' } }],
        incident: { type: 'plane-wave', ...wave },
        tolerance: TOLERANCE,
        method: { discretization },
        outputs: {
          points: [
            [1.1, -2, 0.6],
            [1, -1, 0],
          ],
          farField: { directions },
          crossSections: true,
        },
      }),
    );
    expect(result.converged).toBe(true);
    return result as unknown as Answer;
  };
  let surface: Answer, volume: Answer;
  beforeAll(async () => {
    [surface, volume] = [await lit('boundary', there), await lit('volume', there)];
  }, 120_000);

  test('surfaces and the volume agree on E and H inside and outside, and on the far field', () => {
    for (const name of ['scattered', 'magnetic'] as const) {
      const [one, other] = [surface, volume].map(({ points }) => points.map((row) => row[name]));
      expect(vectorError(one, other)).toBeLessThan(TOLERANCE);
    }
    const [one, other] = [surface, volume].map(({ farField }) => farField.map(({ value }) => value));
    expect(vectorError(one, other)).toBeLessThan(TOLERANCE);
  });

  test('what is scattered and absorbed is what the optical theorem takes from the wave', () => {
    const conjugate = there.polarization.map((part) => complex(complex(part).re, -complex(part).im));
    const intensity = dot(conjugate, there.polarization).re;
    for (const { farField, crossSections } of [surface, volume]) {
      const [{ value, crossSection }] = farField;
      const taken = (4 * Math.PI * dot(conjugate, value).im) / (K * INDEX * intensity);
      expect(Math.abs(crossSections.extinction / taken - 1)).toBeLessThan(TOLERANCE);
      expect(Math.min(crossSections.absorption, crossSections.scattering)).toBeGreaterThan(taken / 10);
      expect(crossSection).toBeCloseTo((4 * Math.PI * Math.hypot(...value.map(magnitude)) ** 2) / intensity, 12);
    }
  });

  test('source and observer may change places', async () => {
    const returned = dot(there.polarization, (await lit('volume', back)).farField[1].value);
    const sent = dot(back.polarization, surface.farField[2].value);
    expect(vectorError([[returned]], [[sent]])).toBeLessThan(TOLERANCE);
  });
});

test('each body has its own absorption', async () => {
  const [k, loss] = [1e-3, complex(3, 1)];
  const ball = (x: number, radius: number, epsilon: Scalar): object => ({
    shape: { type: 'sphere', center: [x, 0, 0], radius },
    material: { epsilon },
  });
  const { bodies } = await solve(
    posed({
      equation: { ...MAXWELL, k },
      bodies: [ball(0, 1, loss), ball(50, 1, 2), ball(100, 2, loss)],
      tolerance: 1e-3,
      outputs: { crossSections: true },
    }),
  );
  const alone = (radius: number): number => mie({ k, layers: [{ radius, epsilon: loss }] }).crossSections.absorption;
  const found = (bodies as unknown as Sections[]).map(({ absorption }) => absorption);
  expect(vectorError([found], [[alone(1), 0, alone(2)]])).toBeLessThan(1e-3);
});
