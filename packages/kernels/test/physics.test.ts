import {
  createRegistry,
  equations,
  type Kernel,
  pointsFrom,
  type Problem,
  readChoice,
  readProblem,
  type Values,
} from '@huygens/core';
import { complex, type Complex, hankel1, over, plus, times } from '@huygens/numerics';
import { describe, expect, test } from 'vitest';
import { geometryPlugin } from '../../geometry/src/index.ts';
import { kernelsPlugin, laplace2d } from '../src/index.ts';
import { distance, relativeError, workspace } from './support.ts';

const HELMHOLTZ = '{ type: helmholtz, k: 3 + 0.5i }';
const K = complex(3, 0.5);
const DISC = 'shape: { type: circle, center: [0, 0], radius: 1 }';

async function read(equation: string, body: string, rest = ''): Promise<Problem> {
  const text = `equation: ${equation}\nbodies: [{ ${DISC}, ${body} }]\n${rest}`;
  return (await readProblem(text, { plugins: [kernelsPlugin, geometryPlugin] })).problem;
}

function valueAt({ re, im }: Values, i = 0): Complex {
  return complex(re[i], im?.[i] ?? 0);
}

describe('equations and materials', () => {
  test('an equation keeps its kernels', async () => {
    const choice = await readChoice(createRegistry([kernelsPlugin]), equations, { type: 'helmholtz', k: 2 });
    const equation = choice.create();
    expect(equation.kernel(2)).toBe(equation.kernel(2));
    expect(equation.kernel(3)).toBe(equation.kernel(3));
    expect(equation.kernel(3)).toMatchObject({ dimension: 3 });
    expect(equation.source).toBeUndefined();
  });

  test('a source is kept unless it is zero', async () => {
    const { equation } = await read('{ type: laplace, source: x }', 'boundary: dirichlet');
    expect(equation.source!.sample(pointsFrom([[2, 0]])).re[0]).toBe(2);
  });

  test.each([
    ['{ type: laplace, epsilon: 4 }', '{}', complex(0), complex(4)],
    ['laplace', '{ epsilon: 2 + i }', complex(0), complex(2, 1)],
    [HELMHOLTZ, '{ rho: 0.25 }', K, complex(0.25)],
    [HELMHOLTZ, '{ k: 5i }', complex(0, 5), complex(1)],
    ['{ type: yukawa, lambda: 2, epsilon: 80 }', '{ epsilon: 2 }', complex(0, 2), complex(2)],
    ['{ type: yukawa, lambda: 2, epsilon: 80 }', '{ lambda: 0 }', complex(0), complex(80)],
  ])('in %s the material %s takes the rest from the background', async (equation, material, k, conductivity) => {
    const inside = (await read(equation, `material: ${material}`)).bodies[0].material!;
    expect(distance((inside.kernel(2) as Kernel).wavenumber, k)).toBe(0);
    expect(distance(inside.conductivity, conductivity)).toBe(0);
  });
});

describe('conditions', () => {
  const points = { ...pointsFrom([[0.6, 0.8]]), normal: pointsFrom([[0.6, 0.8]]).position };

  test.each([
    ['sound-soft', 1, 0, 0],
    ['{ type: dirichlet, value: y }', 1, 0, 0.8],
    ['sound-hard', 0, 1, 0],
    ['{ type: neumann, value: nx }', 0, 1, 0.6],
    ['{ type: robin, alpha: 2 * x, value: 3 }', 1.2, 1, 3],
    ['impedance', times(K, complex(0, -1)), -1, 0],
    ['{ type: impedance, admittance: y, value: 2 }', times(K, complex(0, -0.8)), -1, 2],
  ])('%s on a body', async (boundary, value, derivative, data) => {
    const condition = (await read(HELMHOLTZ, `boundary: ${boundary}`)).bodies[0].boundary!;
    expect(distance(valueAt(condition.value.sample(points)), value)).toBeLessThan(1e-15);
    expect(distance(condition.derivative, derivative)).toBe(0);
    expect(distance(valueAt(condition.data.sample(points)), data)).toBe(0);
  });

  test('an impedance wall of the domain lets out a wave that meets it squarely', async () => {
    const domain = 'domain: { shape: { type: circle, center: [0, 0], radius: 5 }, boundary: impedance }';
    const { value, derivative } = (await read(HELMHOLTZ, 'boundary: sound-soft', domain)).domain!.boundary!;
    expect(distance(plus(value.constant!, times(derivative, times(K, complex(0, 1)))), 0)).toBe(0);
  });
});

describe('incident fields', () => {
  test.each(['angle: atan(4 / 3)', 'direction: [3e-200, 4e-200]'])('a plane wave with %s', async (option) => {
    const incident = `incident: { type: plane-wave, ${option}, amplitude: 2i }`;
    const [wave] = (await read(HELMHOLTZ, 'boundary: sound-soft', incident)).incident;
    const { value, gradient } = wave.sample(pointsFrom([[2, 1]]), true, workspace);
    const exact = times(complex(0, 2 * Math.exp(-1)), complex(Math.cos(6), Math.sin(6)));
    expect(relativeError(valueAt(value), exact)).toBeLessThan(2e-15);
    expect(relativeError(valueAt(gradient![1]), times(exact, times(K, complex(0, 0.8))))).toBeLessThan(2e-15);
  });

  test('far from the origin, the phase of a plane wave still advances exactly', async () => {
    const incident = 'incident: { type: plane-wave, angle: 0.3 }';
    const [wave] = (await read('{ type: helmholtz, k: 7.1 }', 'boundary: sound-soft', incident)).incident;
    const points = pointsFrom([
      [1e9, 3e9],
      [1e9 + 0.5, 3e9],
    ]);
    const { value } = wave.sample(
      { ...points, residue: [new Float64Array(2), Float64Array.of(0, 1e-8)] },
      false,
      workspace,
    );
    const phase = 7.1 * (0.5 * Math.cos(0.3) + 1e-8 * Math.sin(0.3));
    expect(distance(over(valueAt(value, 1), valueAt(value)), complex(Math.cos(phase), Math.sin(phase)))).toBeLessThan(
      2e-15,
    );
  });

  test('a point source of waves is (i/4) H0', async () => {
    const incident = 'incident: { type: point-source, at: [2, 1], amplitude: 4 }';
    const [source] = (await read(HELMHOLTZ, 'boundary: sound-soft', incident)).incident;
    const { value, gradient } = source.sample(pointsFrom([[5, -3]]), true, workspace);
    const slope = times(hankel1(1, times(K, 5)), times(K, complex(0, -1)));
    expect(relativeError(valueAt(value), times(hankel1(0, times(K, 5)), complex(0, 1)))).toBeLessThan(1e-14);
    expect(relativeError(valueAt(gradient![0]), times(slope, 0.6))).toBeLessThan(1e-14);
    expect(relativeError(valueAt(gradient![1]), times(slope, -0.8))).toBeLessThan(1e-14);
  });

  test('a charge in a dielectric is weakened by its permittivity', async () => {
    const problem = await read('laplace', 'material: { epsilon: 4 }', 'incident: { type: point-source, at: [0.1, 0] }');
    const [source] = problem.incident;
    expect(problem.layout.regions[source.region].equation.kernel(2)).toBe(laplace2d());
    expect(source).toMatchObject({ region: 1, complex: false, pole: { at: [0.1, 0], charge: { re: 0.25 } } });
    const { value } = source.sample(pointsFrom([[0.1, 0.5]]), false, workspace);
    expect(value.im).toBeUndefined();
    expect(value.re[0]).toBeCloseTo(Math.LN2 / (8 * Math.PI), 15);
  });
});

test.each([
  ['{ type: helmholtz, k: 0 }', 'boundary: neumann', '', /no waves/, 'equation.k'],
  ['{ type: helmholtz, k: -2 }', 'boundary: neumann', '', /negative/, 'equation.k'],
  [HELMHOLTZ, 'material: { k: 2 - i }', '', /negative imaginary/, 'bodies.0.material.k'],
  [HELMHOLTZ, 'material: { rho: 0 }', '', /not be 0/, 'bodies.0.material.rho'],
  ['{ type: yukawa, lambda: 0 }', 'boundary: neumann', '', /positive/, 'equation.lambda'],
  ['{ type: laplace, epsilon: 0 }', 'boundary: neumann', '', /not be 0/, 'equation.epsilon'],
  ['laplace', 'boundary: impedance', '', /needs the k/, 'bodies.0.boundary'],
  ['laplace', 'boundary: neumann', '{ type: plane-wave, angle: 0 }', /solves helmholtz/, 'incident'],
  [HELMHOLTZ, 'boundary: neumann', 'plane-wave', /angle or a direction/, 'incident'],
  [HELMHOLTZ, 'boundary: neumann', '{ type: plane-wave, angle: 0, direction: [1, 0] }', /both/, 'incident.angle'],
  [HELMHOLTZ, 'boundary: neumann', '{ type: plane-wave, direction: [0, 0] }', /zero/, 'incident.direction'],
  [HELMHOLTZ, 'boundary: neumann', '{ type: plane-wave, direction: [1, 0, 0] }', /2D/, 'incident.direction'],
  [HELMHOLTZ, 'boundary: neumann', '{ type: point-source, at: [0.5, 0] }', /inside/, 'incident.at'],
  [HELMHOLTZ, 'boundary: neumann', '{ type: point-source, at: [0.6, 0.8] }', /on a boundary/, 'incident.at'],
])('%s with %s and %s is refused', async (equation, body, incident, message, key) => {
  await expect(read(equation, body, incident && `incident: ${incident}`)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(message),
    key: key.split('.').map((step) => (step === '0' ? 0 : step)),
  });
});
