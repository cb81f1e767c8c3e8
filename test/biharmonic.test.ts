import { solveDisc } from '@huygens/kernels';
import { besselI, besselK, stableP } from '@huygens/numerics';
import { solve, sum } from '@huygens/standard';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';

const equationOf = (lambda) => (lambda ? { type: 'modified-biharmonic', lambda } : 'biharmonic');
const circle = (center, radius) => ({ type: 'circle', center, radius });
const star = (size, depth = 0.2, arms = 5) => ({
  type: 'curve',
  x: `${size} * (1 + ${depth} cos(${arms} t)) cos(t)`,
  y: `${size} * (1 + ${depth} cos(${arms} t)) sin(t)`,
});

/** A solution, from its value and gradient in x and y, which are lengths over `size`. The formulas are JavaScript too. */
function solution(formulas, size = 1) {
  const [u, ...slopes] = formulas.map((text) => text.replace(/\b[xy]\b/g, `($& / ${size})`));
  const gradient = slopes.map((slope) => `(${slope}) / ${size}`);
  // eslint-disable-next-line no-new-func -- one text serves the problem and its check
  const exact = new Function('x', 'y', `const { exp, log } = Math; return [${[u, ...gradient]}];`);
  return { exact, boundary: { type: 'clamped', value: u, slope: `nx * ${gradient[0]} + ny * ${gradient[1]}` } };
}

/** It has a force and a moment at the origin. For a tiny λ it is as good as exact. */
function singular(lambda) {
  const s = '(x * x + y * y)';
  if (lambda < 1e-6)
    return [
      `(${s} + y) * log${s}`,
      `2 * x * (log${s} + 1 + y / ${s})`,
      `(2 * y + 1) * log${s} + 2 * y * (1 + y / ${s})`,
    ];
  const layer = `exp(${lambda} * (x - 1))`;
  return [`log${s} + ${layer}`, `2 * x / ${s} + ${lambda} * ${layer}`, `2 * y / ${s}`];
}

async function solved(problem, points) {
  const result = await solve({ tolerance: 1e-8, outputs: { points, gradient: true }, ...problem }, { threads: 1 });
  expect(result.converged).toBe(true);
  return result;
}

function expectClose(found, exact, tolerance) {
  const [got, wanted] = [found.flat(), exact.flat()];
  const error = Math.max(...wanted.map((value, index) => Math.abs(value - got[index])));
  expect(error).toBeLessThanOrEqual(tolerance * Math.max(...wanted.map(Math.abs)));
}

async function expectSolution(problem, points, exact) {
  const result = await solved(problem, points);
  const [wanted, tolerance] = [points.map((at) => exact(...at)), problem.tolerance ?? 1e-8];
  expectClose(
    result.points.map(({ value }) => value),
    wanted.map(([value]) => value),
    tolerance,
  );
  expectClose(
    result.points.map(({ gradient }) => gradient),
    wanted.map((row) => row.slice(1)),
    tolerance,
  );
  return result;
}

describe('inside a domain', () => {
  test.each([
    [0, 1e9, { quadrature: 'kress', evaluator: 'dense' }],
    [1e-7, 1, { quadrature: 'lcn', evaluator: 'fmm', solver: 'gmres' }],
    [4, 1e-9, { quadrature: 'kress', evaluator: 'fmm', solver: 'gmres' }],
  ])('a star with a hole is solved up to its walls at λ = %d and the size %d by %o', async (lambda, size, method) => {
    const { boundary, exact } = solution(singular(lambda), size);
    const bodies = [{ shape: circle([0.05 * size, 0], 0.25 * size), boundary }];
    const points = [0.3, 0.3 + 1e-7, 0.7, 1.199, 1.2].map((x) => [x * size, 0]);
    const problem = { equation: equationOf(lambda / size), domain: { shape: star(size), boundary }, bodies, method };
    await expectSolution(problem, points, exact);
  });

  test('a thin layer is resolved at λ = 100', async () => {
    const { boundary, exact } = solution(['exp(100 * (x - 1)) + x * y', '100 * exp(100 * (x - 1)) + y', 'x']);
    const domain = { shape: { type: 'ellipse', axes: [1, 0.4] }, boundary };
    await expectSolution(
      { equation: equationOf(100), domain, tolerance: 1e-6 },
      [
        [0.99, 0.01],
        [1, 0],
      ],
      exact,
    );
  });

  test('a slope that jumps where two arcs join is solved', async () => {
    const arc = (name, range) => ({ name, x: 'cos(t)', y: 'sin(t)', range });
    const shape = { type: 'path', pieces: [arc('lid', [0, 'pi']), arc('base', ['pi', '2 pi'])] };
    const domain = { shape, boundary: 'clamped', sides: { lid: { type: 'clamped', slope: 1 } } };
    const { points } = await solved({ equation: 'biharmonic', domain, tolerance: 1e-6 }, [[0.3, 0.2]]);
    expectClose([points[0].value], [-0.435 * (0.5 + Math.atan2(0.4, 0.87) / Math.PI)], 1e-6);
  });

  test('random annuli meet their tolerance', async () => {
    const real = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((count) => count / 100);
    const lambdas = fc.oneof(
      fc.constant(0),
      real(-3, 1).map((power) => 10 ** power),
    );
    const problems = fc.tuple(lambdas, real(0, 0.25), real(0.25, 0.5), real(-9, -4), fc.constantFrom('kress', 'lcn'));
    const property = fc.asyncProperty(problems, async ([lambda, depth, width, digits, quadrature]) => {
      const { boundary, exact } = solution(singular(lambda));
      const bodies = [{ shape: { type: 'ellipse', axes: [width, 0.25] }, boundary }];
      const domain = { shape: star(1, depth, 3), boundary };
      const problem = { equation: equationOf(lambda), domain, bodies, tolerance: 10 ** digits, method: { quadrature } };
      await expectSolution(
        problem,
        [
          [width + 1e-3, 0],
          [0.1, 0.6],
          [1 + depth, 0],
        ],
        exact,
      );
    });
    await fc.assert(property, { seed: 3, numRuns: 5 });
  });
});

describe('outside bodies', () => {
  const [a, b] = ['(x * x + y * y)', '((x - 3) * (x - 3) + y * y)'];
  const bounded = [`2 + log(${a} / ${b})`, `2 * x / ${a} - 2 * (x - 3) / ${b}`, `2 * y / ${a} - 2 * y / ${b}`];
  const growing = [`x - 2 * y + log${a}`, `1 + 2 * x / ${a}`, `-2 + 2 * y / ${a}`];

  test.each([0, 1e-7, 5])('u is bounded at λ = %d, save for a tilt and a logarithm at λ = 0', async (lambda) => {
    const { boundary, exact } = solution(bounded.map((text, part) => (lambda ? text : `${text} + ${growing[part]}`)));
    const bodies = [{ type: 'ellipse', axes: [1, 0.6] }, circle([3, 0], 0.5)].map((shape) => ({ shape, boundary }));
    const points = [
      [1, 0],
      [2, 0.3],
      [-20, 30],
    ];
    const outputs = { points, gradient: true, loads: true };
    const result = await expectSolution({ equation: equationOf(lambda), bodies, outputs }, points, exact);
    expectClose(
      result.bodies.map(({ flux }) => flux / (4 * Math.PI)),
      [lambda ? 1 : 2, -1],
      1e-8,
    );
  });
});

describe('the disc solver', () => {
  test.each([0, 1e-7, 3].flatMap((lambda) => ['inside', 'outside'].map((side) => [lambda, side])))(
    'agrees with the integral equation on complex data at λ = %d, %s',
    async (lambda, side) => {
      const boundary = { type: 'clamped', value: 'exp(i * (x - y))', slope: 'cos(2 x) + i * y' };
      const part = { shape: circle([1, -2], 0.8), boundary };
      const problem = { equation: equationOf(lambda), ...(side === 'inside' ? { domain: part } : { bodies: [part] }) };
      const points = [[1.8, -2], side === 'inside' ? [1, -2] : [4, 1]];
      const [modes, layers] = [
        await solved({ ...problem, method: { discretization: 'disc' } }, points),
        await solved(problem, points),
      ];
      const numbers = (result) =>
        result.points.flatMap(({ value, gradient }) => [value, ...gradient]).map(({ re, im }) => [re, im]);
      expect(modes.method.discretization.type).toBe('disc');
      expectClose(numbers(modes), numbers(layers), 1e-8);
    },
  );

  test.each([3e-8, 1, 400])('gives the bowl of a unit slope at λ = %d', (lambda) => {
    const bowl = solveDisc({
      lambda,
      radius: 1,
      side: 'inside',
      value: new Float64Array(99),
      slope: new Float64Array(99).fill(1),
    });
    const rise = stableP(0, lambda, 0.995).value - stableP(0, lambda, 1).value;
    expectClose([bowl(0, 0.995).value], [rise / (lambda * besselI(1, lambda).re)], 1e-12);
  });

  test('takes the mean outside both ways', async () => {
    const bodies = [{ shape: circle([0, 0], 2), boundary: { type: 'clamped', value: 'log(2)', slope: 0.5 } }];
    const valueFor = async (farAway) =>
      (
        await solved({ equation: equationOf(1), bodies, method: { discretization: { type: 'disc', farAway } } }, [
          [5, 0],
        ])
      ).points[0].value;
    const bounded = Math.log(2) + (0.5 * (besselK(0, 2).re - besselK(0, 5).re)) / besselK(1, 2).re;
    expectClose([await valueFor('logarithmic'), await valueFor('bounded')], [Math.log(5), bounded], 1e-14);
  });
});

test("huygens sum takes the Green's function", async () => {
  const sources = { points: [[0, 0]], charges: 1, dipoles: 1, directions: [[1, 0]] };
  const { points } = await sum({ kernel: 'biharmonic', sources, targets: [[2, 0]] }, { threads: 1 });
  expectClose([points[0].value], [-2 / (8 * Math.PI)], 1e-14);
});

const plate = { shape: { type: 'ellipse', axes: [1, 0.6] }, boundary: { type: 'clamped', slope: 1 } };

test.each([
  [{ equation: 'laplace' }, /laplace takes only one/],
  [{ domain: { ...plate, boundary: 'dirichlet' } }, /needs both u and du\/dn/],
  [{ domain: { ...plate, shape: { type: 'rectangle', min: [0, 0], max: [1, 1] } } }, /has a corner at \(0, 0\)/],
  [{ bodies: [{ ...plate, shape: { type: 'arc', x: 't / 9', y: 0, range: [0, 1] } }] }, /is open/],
  [{ bodies: [{ shape: circle([0, 0], 0.1), material: {} }] }, /has no materials/],
  [{ incident: [{ type: 'point-source', at: [0, 0] }] }, /no incident fields/],
  [{ method: { discretization: 'fem' } }, /no weak form/],
  [{ method: { discretization: 'disc' } }, /needs one circle/],
  [{ method: { quadrature: 'qbx' } }, /no local expansions/],
  [{ method: { quadrature: 'sigmoid' } }, /where its nodes crowd/],
])('%j is refused', async (change, reason) => {
  await expect(solved({ equation: 'biharmonic', domain: plate, ...change }, [[0.3, 0.2]])).rejects.toThrow(reason);
});
