import { discretizations, quietContext, readChoice, readProblem } from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import { solve, standardPlugins } from '@huygens/standard';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const disc = (center, boundary, radius = 1) => ({ shape: { type: 'circle', center, radius }, boundary });
const rigid = (force, torque = 0) => ({ type: 'rigid', force, torque });
const moving = (...value) => ({ type: 'dirichlet', value });
const motionOf = ({ velocity, angularVelocity }) => [...velocity, angularVelocity];

async function flow(problem) {
  const result = await solve({ equation: 'stokes', outputs: { loads: true }, ...problem }, { threads: 1 });
  expect(result.converged).toBe(true);
  return result;
}

function expectClose(found, exact, tolerance) {
  const [got, wanted] = [found, exact].map((values) => [values].flat(3));
  expect(got).toHaveLength(wanted.length);
  const error = Math.max(...got.map((value, index) => Math.abs(value - wanted[index])));
  expect(error).toBeLessThanOrEqual(tolerance * Math.max(...wanted.map(Math.abs)));
}

/** u = (y² + x, x² - y), with p = 2μ (x + y) and a constant. */
const POLYNOMIAL = moving('y^2 + x', 'x^2 - y');

function expectPolynomial(points, viscosity, tolerance, datum = points[0]) {
  const level = datum.pressure - 2 * viscosity * (datum.at[0] + datum.at[1]);
  const compare = (key, exact) =>
    expectClose(
      points.map((point) => point[key]),
      points.map(({ at }) => exact(...at)),
      tolerance,
    );
  compare('value', (x, y) => [y * y + x, x * x - y]);
  compare('gradient', (x, y) => [1, 2 * y, 2 * x, -1]);
  compare('pressure', (x, y) => 2 * viscosity * (x + y) + level);
}

describe('given velocities', () => {
  test.each([
    { quadrature: 'kress', evaluator: 'dense', solver: 'lu' },
    { quadrature: 'kress', evaluator: 'fmm', solver: { type: 'gmres', preconditioner: 'block' } },
    { quadrature: 'lcn', evaluator: 'fmm', solver: 'skeletonization' },
    { quadrature: 'qbx', evaluator: 'fmm', solver: 'gmres' },
    { quadrature: 'sigmoid', evaluator: 'fmm', solver: 'bicgstab' },
  ])('a polynomial flow is found up to the walls and on them by %o', async (method) => {
    const { points, bodies } = await flow({
      equation: { type: 'stokes', viscosity: 3 },
      domain: { shape: { type: 'ellipse', axes: [2, 1.5] }, boundary: POLYNOMIAL },
      bodies: [disc([1, 0], POLYNOMIAL, 0.4)],
      outputs: {
        gradient: true,
        loads: true,
        points: [
          [0.3, 0.2],
          [2, 0],
          [1.4, 0],
          [1.4 + 1e-7, 0],
          [0, 1.499],
        ],
      },
      tolerance: 1e-7,
      method,
    });
    expectPolynomial(points, 3, 1e-7, { at: [0, 0], pressure: 0 });
    expect(Math.hypot(...bodies[0].force, bodies[0].torque)).toBeLessThan(1e-7);
  });

  test('Couette flow has its velocity, its torque and a uniform pressure', async () => {
    const { points, bodies } = await flow({
      equation: { type: 'stokes', viscosity: 0.3 },
      domain: disc([0, 0], 'dirichlet'),
      bodies: [disc([0, 0], moving('-y', 'x'), 0.5)],
      outputs: {
        points: [
          [0.75, 0],
          [0, 0.5],
        ],
        gradient: true,
        loads: true,
      },
      tolerance: 1e-10,
    });
    expectClose(
      points.map(({ value }) => value),
      [0, (1 / 0.75 - 0.75) / 3, -0.5, 0],
      1e-10,
    );
    expectClose(bodies[0].torque, (-4 * Math.PI * 0.3) / 3, 1e-10);
    expect(Math.hypot(...points.map(({ pressure }) => pressure))).toBeLessThan(1e-10);
    expect(bodies[0]).not.toHaveProperty('velocity');
  });

  test('outside bodies, two opposite Stokeslets, a source and a stream are found with their loads', async () => {
    const stokeslet = (a, sign) => {
      const square = `((x - ${a})^2 + y^2)`;
      return [`${sign} ((x - ${a})^2 / ${square} - log(${square}) / 2)`, `${sign} (x - ${a}) * y / ${square}`];
    };
    const source = ['1 + x / (x^2 + y^2)', '-2 + y / (x^2 + y^2)'];
    const value = [0, 1].map((axis) => source[axis] + stokeslet(0, '+')[axis] + stokeslet(3, '-')[axis]);
    const { points, bodies } = await flow({
      bodies: [disc([0.1, 0.2], moving(...value)), disc([3, -0.3], moving(...value), 0.8)],
      outputs: {
        points: [
          [0, 4],
          [1e7, 0],
        ],
        gradient: true,
        loads: true,
      },
      tolerance: 1e-8,
    });
    expectClose(points[0].value, [1 + Math.log(5 / 4) - 9 / 25, -2 + 1 / 4 + 12 / 25], 1e-8);
    expectClose(points[1].value, [1, -2], 1e-6);
    expectClose(points[0].pressure, 6 / 25, 1e-8);
    const loads = bodies.map(({ force, torque }) => [...force, torque].map((load) => load / (4 * Math.PI)));
    expectClose(loads, [-1, 0, -0.2, 1, 0, -0.3], 1e-8);
  });

  test('the lid-driven cavity is the same by graded and by condensed corners', async () => {
    const cavity = async (quadrature) => {
      const shape = { type: 'rectangle', min: [0, 0], max: [1, 1] };
      const domain = { shape, boundary: 'dirichlet', sides: { top: moving(1, 0) } };
      const outputs = {
        points: [
          [0.5, 0.5],
          [0.3, 1],
          [0.01, 0.99],
        ],
      };
      return (await flow({ domain, outputs, tolerance: 1e-5, method: { quadrature } })).points.map(
        ({ value }) => value,
      );
    };
    const [graded, condensed] = [await cavity('sigmoid'), await cavity('lcn')];
    expectClose(graded, condensed, 1e-5);
    expectClose(graded[1], [1, 0], 1e-5);
    // Near the corner it is Taylor's scraping flow, whose velocity along the bisector is this.
    const radial = (Math.SQRT1_2 * (Math.PI ** 2 / 2 - Math.PI - 4)) / (Math.PI ** 2 - 4);
    expectClose((graded[2][0] - graded[2][1]) * Math.SQRT1_2, radial, 1e-3);
  });

  test('a plate in a fluid that it does not disturb feels nothing', async () => {
    const { points, bodies } = await flow({
      domain: disc([0, 0], POLYNOMIAL, 3),
      bodies: [{ shape: { type: 'arc', x: 't', y: '0.2 * t^2', range: [-1, 1] }, boundary: POLYNOMIAL }],
      outputs: {
        points: [
          [1, 1],
          [0, -0.01],
        ],
        gradient: true,
        loads: true,
      },
    });
    expectPolynomial(points, 1, 1e-6);
    expect(Math.hypot(...bodies[0].force)).toBeLessThan(1e-6);
  });

  test('random regions meet their tolerance', async () => {
    const share = fc.double({ min: 0, max: 1, noNaN: true });
    const property = fc.asyncProperty(share, share, share, fc.integer({ min: 3, max: 9 }), async (a, b, c, digits) => {
      const radius = `(2 + ${0.3 * a} * cos(3 * t))`;
      const { points } = await flow({
        domain: { shape: { type: 'curve', x: `${radius} * cos(t)`, y: `${radius} * sin(t)` }, boundary: POLYNOMIAL },
        bodies: [
          {
            shape: { type: 'ellipse', center: [c, 0], axes: [0.5, 0.15 + 0.3 * b], rotate: 0.1 },
            boundary: POLYNOMIAL,
          },
        ],
        outputs: {
          points: [
            [-1, 0.5],
            [2 + 0.3 * a, 0],
            [0.2, -1.2],
          ],
          gradient: true,
        },
        tolerance: 10 ** -digits,
      });
      expectPolynomial(points, 1, 10 ** -digits);
    });
    await fc.assert(property, { seed: 9, numRuns: 5 });
  });
});

describe('mobility', () => {
  test('a disc under a torque turns at τ / 4πμa²', async () => {
    const { bodies } = await flow({
      equation: { type: 'stokes', viscosity: 2 },
      bodies: [disc([5, 1], rigid([0, 0], 3), 0.5)],
    });
    expectClose([...motionOf(bodies[0]), bodies[0].torque], [0, 0, 3 / (2 * Math.PI), -3], 1e-12);
  });

  test.each([5, 3, 2.2, 2.01])('two discs at the distance %f approach as in bipolar coordinates', async (distance) => {
    const { bodies } = await flow({
      bodies: [disc([0, 0], rigid([1, 0])), disc([distance, 0], rigid([-1, 0]))],
      tolerance: 1e-8,
    });
    const angle = Math.acosh(distance / 2);
    const speed = (angle - Math.tanh(2 * angle) / 2) / (4 * Math.PI);
    expectClose(bodies.map(motionOf), [speed, 0, 0, -speed, 0, 0], 1e-8);
    if (distance === 5) expect(bodies[0].velocity[0]).toBeCloseTo(0.0850439014, 9);
  });

  const CENTRES = [
    [0, 0],
    [2.5, 3.3],
    [2.5, -1.5],
  ];
  const LOADS = [
    [-1.82011055, 2.70475696, 1.81421542],
    [-0.54829094, -0.8860938, 0.05902735],
    [2.36840149, -1.81866315, -0.47331269],
  ];
  const MOTIONS = [
    [-0.02771437, 0.15963646, 0.13033679],
    [-0.05719474, -0.10473023, -0.00910514],
    [0.11076763, -0.06117571, -0.06227065],
  ];
  const threeDiscs = (size, shift) =>
    CENTRES.map((centre, i) =>
      disc(
        centre.map((x) => size * (x + shift)),
        rigid(LOADS[i].slice(0, 2), size * LOADS[i][2]),
        size,
      ),
    );

  test.each([
    [1, 0],
    [1e-9, 0],
    [1e9, 0],
    [1, 1e6],
  ])('three discs of size %f, moved by %f, have the velocities of a series solution', async (size, shift) => {
    const { bodies } = await flow({ bodies: threeDiscs(size, shift), tolerance: 1e-7 });
    expectClose(
      bodies.map(({ velocity, angularVelocity }) => [...velocity, size * angularVelocity]),
      MOTIONS,
      2e-7,
    );
  });

  test("an ellipse in a shear turns at Jeffery's rate, and goes with the flow", async () => {
    const { bodies } = await flow({
      bodies: [{ shape: { type: 'ellipse', center: [0, 1], axes: [2, 1] }, boundary: 'rigid' }],
      incident: {
        type: 'linear-flow',
        gradient: [
          [0, 1],
          [0, 0],
        ],
      },
      tolerance: 1e-9,
    });
    expectClose(motionOf(bodies[0]), [1, 0, -1 / 5], 1e-9);
  });

  test('a disc with the slip sin θ swims at 1/2', async () => {
    const { bodies } = await flow({ bodies: [disc([0, 0], { type: 'rigid', slip: ['-ny^2', 'nx * ny'] })] });
    expectClose(motionOf(bodies[0]), [0.5, 0, 0], 1e-6);
  });

  test.each([1, 1e-9])('a body of size %f that is moved as it would move freely feels the same loads', async (size) => {
    // A limaçon, whose centroid differs from that of its outline.
    const shape = { type: 'curve', x: '(1 + 0.4 * cos(t)) * cos(t)', y: '(1 + 0.4 * cos(t)) * sin(t)', scale: size };
    const centroid = (size * (0.4 + 0.4 ** 3 / 4)) / (1 + 0.4 ** 2 / 2);
    const post = disc([3 * size, 2 * size], 'dirichlet', size);
    const { bodies: free } = await flow({ bodies: [{ shape, boundary: rigid([1, -2], size) }, post], tolerance: 1e-8 });
    const [u, v, spin] = motionOf(free[0]);
    const boundary = moving(`${u} - ${spin} * y`, `${v} + ${spin} * (x - ${centroid})`);
    const { bodies: held } = await flow({ bodies: [{ shape, boundary }, post], tolerance: 1e-8 });
    for (const bodies of [free, held])
      expectClose([bodies[0].force, bodies[0].torque / size, bodies[1].force], [-1, 2, -1, 1, -2], 1e-7);
  });

  test('a disc in the middle of a round vessel has the known drag', async () => {
    const { bodies } = await flow({ domain: disc([0, 0], 'dirichlet', 4), bodies: [disc([0, 0], rigid([0, -1]))] });
    expectClose(motionOf(bodies[0]), [0, -(Math.log(4) - 15 / 17) / (4 * Math.PI), 0], 1e-6);
  });

  test('a time step starts from the last, through contracts alone', async () => {
    const step = async (gap, earlier?) => {
      const bodies = Array.from({ length: 12 }, (_, i) =>
        disc([gap * (i % 4), gap * (i >> 2)], rigid([(-1) ** i, 0], i / 5)),
      );
      const method = {
        quadrature: { type: 'kress', nodes: 32 },
        evaluator: 'fmm',
        solver: { type: 'gmres', preconditioner: 'none' },
      };
      const { problem, registry } = await readProblem(
        { equation: 'stokes', bodies, tolerance: 1e-5, method },
        { plugins: standardPlugins },
      );
      const context = quietContext(Workspace.open({ threads: 1 }));
      const plan = (await readChoice(registry, discretizations, 'boundary')).create().plan(problem, registry, context);
      const { field, iterations } = await plan.start(context, earlier).next({ resolution: 0, solver: 0 });
      const loads = await field.loads(context);
      context.workspace.release();
      return { field, iterations, velocity: [...loads.find(({ name }) => name === 'velocity').values.re] };
    };
    const [cold, warm] = [await step(2.5), await step(2.5, (await step(2.501)).field)];
    expect(warm.iterations).toBeLessThan(0.7 * cold.iterations);
    expectClose(warm.velocity, cold.velocity, 1e-6);
  });
});

describe('what is refused or explained', () => {
  test.each([
    [{ domain: disc([0, 0], moving('x', 'y')), outputs: {} }, /net flux of 6.28/],
    [{ bodies: [disc([0, 0], rigid([1, 0]))] }, /sum to \(1, 0\).*paradox/],
    [{ bodies: [disc([0, 0], 'neumann')] }, /cannot take the condition neumann/],
    [{ bodies: [disc([0, 0], moving('1i', 0))] }, /may be complex/],
    [{ domain: disc([0, 0], 'rigid') }, /domain cannot move/],
    [
      {
        bodies: [
          { shape: { type: 'rectangle', min: [0, 0], max: [1, 1] }, boundary: 'rigid', sides: { top: 'dirichlet' } },
        ],
      },
      /whole body/,
    ],
    [{ equation: 'laplace', bodies: [disc([0, 0], 'rigid')] }, /belongs to stokes/],
    [
      {
        bodies: [disc([0, 0], 'rigid')],
        incident: {
          type: 'linear-flow',
          gradient: [
            [1, 0],
            [0, 0],
          ],
        },
      },
      /divergence/,
    ],
    [{ bodies: [disc([0, 0], 'rigid')], method: { quadrature: 'smoothed-cfie' } }, /plane waves/],
    [{ bodies: [disc([0, 0], 'dirichlet')], method: { formulation: 'cfie' } }, /scalar equations/],
  ])('refusal %#', async (problem, message) => {
    await expect(flow(problem)).rejects.toThrow(message);
  });

  test("a cylinder in a stream stops all of it, and the result names Stokes' paradox", async () => {
    const { points, warnings } = await flow({
      bodies: [disc([0, 0], 'dirichlet')],
      incident: { type: 'linear-flow', velocity: [1, 0] },
      outputs: { points: [[0, 50]] },
    });
    expect(Math.hypot(...points[0].value)).toBeLessThan(1e-6);
    expect(warnings.join()).toMatch(/paradox/);
  });
});
