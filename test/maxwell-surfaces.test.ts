import { addScaled, along, largest, quietContext, readProblem, scaled } from '@huygens/core';
import { complex, magnitude, plus, times, Workspace } from '@huygens/numerics';
import { check, solve, standardPlugins } from '@huygens/standard';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { denseEvaluator } from '../packages/fmm/src/dense.ts';
import { maxwellOnSurfaces } from '../packages/formulations/src/maxwell/index.ts';
import { lcnOnSurfaces } from '../packages/quadrature/src/surfaces/rule.ts';
import { solveOnce } from '../validation/first-resolution.ts';
import { mie, vectorError } from '../validation/mie.ts';
import { sphericalHankel } from '../validation/sphere-series.ts';

const ONE_THREAD = { threads: 1 };
const WAVE = { type: 'plane-wave', direction: [0, 0, 1], polarization: [1, 0, 0] };
const SIDEWAYS = { type: 'plane-wave', direction: [1, 0, 0], polarization: [0, 0.6, 0.8] };
const DIRECTIONS = [
  [0, 0, 1],
  [0, 0, -1],
  [0.48, 0.64, 0.6],
];
const CONDUCTOR = [{ radius: 1, conductor: true }];
const CUBE = { shape: { type: 'box', min: [0, 0, 0], max: [1, 1, 1] }, boundary: 'conductor' };
/** The first resonance of the hollow unit sphere. */
const RESONANCE = 2.743707269992;

const sphere = (radius = 1) => ({ type: 'sphere', center: [0, 0, 0], radius });
const written = (number) => `${complex(number).re} + ${complex(number).im}i`;
const column = (rows, key) => rows.map((row) => row[key]);
const minus = (a, b) => plus(a, times(-1, b));

function spheres(k, layers, rest = {}) {
  return {
    equation: { type: 'maxwell', k },
    bodies: layers.map(({ radius, conductor, epsilon = 1, mu = 1 }) => ({
      shape: sphere(radius),
      ...(conductor ? { boundary: 'conductor' } : { material: { epsilon: written(epsilon), mu: written(mu) } }),
    })),
    incident: WAVE,
    tolerance: 1e-3,
    ...rest,
    method: { discretization: 'boundary', ...rest.method },
    outputs: { farField: { directions: DIRECTIONS }, ...rest.outputs },
  };
}

async function expectSeries(k, layers, rest = {}) {
  const problem = spheres(k, layers, rest);
  const [result, series] = [await solve(problem, ONE_THREAD), mie({ k, layers })];
  expect(result.converged).toBe(true);
  const far = DIRECTIONS.map((direction) => series.farField(direction));
  expect(vectorError(column(result.farField, 'value'), far)).toBeLessThan(problem.tolerance);
  const exact = (problem.outputs.points ?? []).map((point) => series.at(point));
  for (const key of exact.length > 0 ? ['scattered', 'magnetic'] : [])
    expect(vectorError(column(result.points, key), column(exact, key))).toBeLessThan(problem.tolerance);
  return { result, series };
}

function distance(a, b) {
  return largest(addScaled(a.farField, -1, b.farField)) / largest(b.farField);
}

test("on the sphere, a harmonic's single layer and its whole gradient follow from the eigenvalues", async () => {
  const [k, l, tolerance] = [1.5, 2, 1e-6];
  const { problem } = await readProblem(spheres(k, CONDUCTOR), { plugins: standardPlugins });
  const workspace = Workspace.open(ONE_THREAD);
  const context = quietContext(workspace);
  const system = maxwellOnSurfaces(false)(problem);
  const request = { layout: problem.layout, system, tolerance, poles: [], workspace };
  const layers = lcnOnSurfaces({ order: 10, panels: 1 })(request).rule.layersOf(0);
  const { nodes } = layers;
  const [x, y, z] = nodes.position;
  const harmonic = { re: x.map((_, node) => x[node] * z[node] + y[node] * z[node]) };
  const slopes = [z, z, x.map((own, node) => own + y[node])].map((re) => ({ re }));
  const wanted = { sources: nodes, targets: nodes, charges: true, dipoles: false, gradient: true, tolerance };
  const sum = await denseEvaluator.plan({ kernel: system.fields[0][0].kernel, ...wanted }, context);
  const [{ value, gradient }] = await sum.apply([{ charge: scaled({ re: nodes.weight }, harmonic) }]);
  const [near] = (await layers.correct(tolerance, context)).applyToEach([harmonic]);
  const found = [value, ...gradient].map((smooth, part) => addScaled(smooth, 1, near[part]));
  workspace.release();

  const { value: h, slope } = sphericalHankel(l + 1, k)[l];
  const [single, adjoint] = [times(complex(0, k * h.re), h), plus(times(complex(0, k * k * slope.re), h), -0.5)];
  const radial = addScaled(scaled(adjoint, harmonic), times(-1, single), along(nodes.normal, slopes));
  const exact = slopes.map((part, axis) => addScaled(scaled(single, part), { re: nodes.normal[axis] }, radial));
  [scaled(single, harmonic), ...exact].forEach((values, part) =>
    expect(largest(addScaled(found[part], -1, values))).toBeLessThan(2e-5),
  );
});

describe('conductors', () => {
  test('at a resonance the automatic choice gives E, H and the gradient on and off the surface', async () => {
    const points = [
      [0, 0.6, 0.8],
      [1.05, 0.1, 0],
      [0.5, 1, 2],
    ];
    const { result, series } = await expectSeries(RESONANCE, CONDUCTOR, {
      tolerance: 1e-2,
      outputs: { points, gradient: true },
    });
    expect(result.method.formulation.type).toBe('cfie');
    const step = 1e-5;
    for (const { at, gradient } of result.points.slice(1)) {
      const moved = (axis, by) => series.at(at.with(axis, at[axis] + by)).value;
      const exact = [0, 1, 2].map((component) =>
        [0, 1, 2].map((axis) => times(0.5 / step, minus(moved(axis, step)[component], moved(axis, -step)[component]))),
      );
      expect(vectorError(gradient, exact)).toBeLessThan(1e-3);
    }
  });

  test('there efie is right, and mfie says that it is not', async () => {
    await expectSeries(RESONANCE, CONDUCTOR, { tolerance: 1e-2, method: { formulation: 'efie' } });
    const result = await solve(spheres(RESONANCE, CONDUCTOR, { method: { formulation: 'mfie' } }), ONE_THREAD);
    expect(result.converged).toBe(false);
    expect(result.warnings.join()).toMatch(/spurious resonance/);
  });

  test.each([{}, { formulation: 'mfie' }])('%o keeps E and H at a low frequency, near and far', async (method) => {
    await expectSeries(1e-6, CONDUCTOR, { method, outputs: { points: [[0.2, 1.1, 0.3]] } });
    await expectSeries(1e-6, CONDUCTOR, { method, outputs: { points: [[1e4, 2e4, 0]] } });
  });

  test.each([
    ['efie', 1e-6, sphere(), /loses the eddy currents/],
    ['efie', 1, { type: 'box', min: [0, 0, 0], max: [1, 1, 1] }, /false charges/],
    ['mfie', 1e-2, { type: 'torus', center: [0, 0, 0], radii: [1, 0.4] }, /round a hole/],
    ['cfie', 1e-6, { type: 'torus', center: [0, 0, 0], radii: [1, 0.4] }, /round a hole/],
    [{ type: 'cfie', eta: 1 }, 1, sphere(), /option is alpha/],
    ['muller', 1, sphere(), /no body has a material/],
  ])('%o at k = %d is refused where it would break down', async (formulation, k, shape, message) => {
    const bodies = [{ shape, boundary: 'conductor' }];
    await expect(check(spheres(k, [], { bodies, method: { formulation } }))).rejects.toThrow(message);
  });

  test('inside a conducting domain, E is normal to the wall and H runs along it', async () => {
    const { points } = await solve(
      {
        equation: { type: 'maxwell', k: 1.5 },
        domain: { shape: sphere(), boundary: 'conductor' },
        incident: { type: 'dipole', at: [0.1, 0.1, 0], moment: [1, 0, 1] },
        tolerance: 1e-2,
        outputs: { points: [[0, 0, 1]] },
      },
      ONE_THREAD,
    );
    const [e, h] = ['value', 'magnetic'].map((key) => points[0][key].map(magnitude));
    expect(Math.max(e[0], e[1]) / e[2]).toBeLessThan(2e-3);
    expect(h[2] / h[1]).toBeLessThan(2e-3);
  });

  // Helsing and Perfekt (2013): the polarizabilities of the unit cube for ε = ∞ and ε = 0.
  test('a small cube has the published polarizabilities, within its estimate', async () => {
    const [k, electric, magnetic] = [1e-4, 3.644305190268, -1.638415712937];
    const { farField, errorEstimate, unknowns } = await solve(
      spheres(k, [], { bodies: [CUBE], tolerance: 1e-2 }),
      ONE_THREAD,
    );
    const [forward, back] = farField.map(({ value }) => (4 * Math.PI * value[0].re) / k ** 2);
    const error = Math.max(Math.abs(forward - electric - magnetic), Math.abs(back - electric + magnetic)) / back;
    expect(error).toBeLessThan(Math.min(errorEstimate, 1e-3));
    expect(unknowns).toBeLessThan(8000);
  });

  test('on a cube, cfie and mfie agree, and the stored matrix is the one that is applied', async () => {
    const by = (method) =>
      solveOnce(spheres(2, [], { bodies: [CUBE], incident: SIDEWAYS, tolerance: 0.1, method }), [0, Math.PI]);
    const [formulation, quadrature] = [
      { type: 'cfie', alpha: 0.3 },
      { type: 'lcn', order: 5 },
    ];
    const direct = await by({ formulation, quadrature, solver: 'lu' });
    const solver = { type: 'gmres', tolerance: 1e-8 };
    expect(distance(await by({ formulation: 'mfie', quadrature }), direct)).toBeLessThan(3e-2);
    expect(distance(await by({ formulation, quadrature, solver, evaluator: 'dense' }), direct)).toBeLessThan(1e-6);
  });
});

/** An octahedron, twice cut in four and blown up to the unit sphere, as an OBJ file. */
function facetedBall() {
  const middle = (a, b) => a.map((x, axis) => (x + b[axis]) / Math.hypot(...a.map((own, at) => own + b[at])));
  const quarters = ([a, b, c]) => {
    const [p, q, r] = [middle(a, b), middle(b, c), middle(c, a)];
    return [
      [a, p, r],
      [p, b, q],
      [r, q, c],
      [p, q, r],
    ];
  };
  const octants = Array.from({ length: 8 }, (_, bits) =>
    [0, 1, 2].map((axis) => [0, 0, 0].with(axis, (bits >> axis) & 1 ? 1 : -1)),
  );
  const facets = octants.flatMap(quarters).flatMap(quarters);
  return facets.flatMap((corners) => [...corners.map((corner) => `v ${corner.join(' ')}`), 'f -3 -2 -1']).join('\n');
}

test.each([
  [{ boundary: 'conductor' }, 'mfie'],
  [{ material: { epsilon: 4 } }, 'muller'],
])('the folds between facets leave no error of the first order: %o', async (body, formulation) => {
  const bodies = [{ shape: { type: 'mesh', file: 'ball.obj' }, ...body }];
  const problem = spheres(0.3, [], {
    bodies,
    tolerance: 5e-2,
    method: { formulation, quadrature: { type: 'lcn', order: 2 } },
  });
  const host = { readFile: () => new TextEncoder().encode(facetedBall()) };
  const { errorEstimate } = await solve(problem, { ...ONE_THREAD, host });
  expect(errorEstimate).toBeLessThan(6e-3);
});

describe('materials', () => {
  test('any lossy or metallic sphere, in any units, scatters and absorbs as the series says', async () => {
    const lossy = (low, high) =>
      fc.record({
        re: fc.double({ min: low, max: high, noNaN: true }),
        im: fc.double({ min: 0.3, max: 2, noNaN: true }),
      });
    const property = fc.asyncProperty(
      fc.oneof(lossy(1, 6), lossy(-12, -4)),
      lossy(1, 2),
      fc.constantFrom(1e-9, 1e9),
      async (epsilon, mu, radius) => {
        const outputs = { crossSections: true, points: [[0.2, 0.1, 0.3].map((x) => x * radius)] };
        const { result, series } = await expectSeries(0.5 / radius, [{ radius, epsilon, mu }], {
          tolerance: 1e-2,
          outputs,
        });
        expect(result.crossSections.absorption / series.crossSections.absorption).toBeCloseTo(1, 2);
      },
    );
    await fc.assert(property, { seed: 11, numRuns: 2 });
  });

  test('a cube scatters as its two halves do', async () => {
    const slab = (from, to) => ({
      shape: { type: 'box', min: [from, 0, 0], max: [to, 1, 1] },
      material: { epsilon: 4 },
    });
    const method = { quadrature: { type: 'lcn', order: 3 } };
    const by = (bodies, tolerance) => solveOnce(spheres(1.5, [], { bodies, tolerance, method }), [0, 2]);
    expect(distance(await by([slab(0, 0.5), slab(0.5, 1)], 0.07), await by([slab(0, 1)], 0.01))).toBeLessThan(1e-2);
  });

  test('at a plasmon resonance the estimate is above the error', async () => {
    const { result, series } = await expectSeries(0.2, [{ radius: 1, epsilon: complex(-2.1, 0.05) }]);
    const far = DIRECTIONS.map((direction) => series.farField(direction));
    expect(vectorError(column(result.farField, 'value'), far)).toBeLessThan(result.errorEstimate);
  });

  test('a weak contrast keeps its scattered field, inside too', async () => {
    await expectSeries(1, [{ radius: 1, epsilon: 1 + 1e-5 }], { tolerance: 0.1, outputs: { points: [[0.3, 0, 0.4]] } });
  });

  test('a dipole inside a body radiates as reciprocity says', async () => {
    const [k, layers, at, moment] = [1, [{ radius: 1, epsilon: 3 }], [0.1, -0.2, 0.1], [1, 0.5, -1]];
    const { farField } = await solve(
      spheres(k, layers, { incident: { type: 'dipole', at, moment }, tolerance: 1e-2 }),
      ONE_THREAD,
    );
    const received = mie({ k, layers })
      .at(at)
      .value.reduce((sum, part, axis) => plus(sum, times(moment[axis], part)), 0);
    expect(vectorError([[farField[1].value[0]]], [[times(k ** 2 / (4 * Math.PI), received)]])).toBeLessThan(2e-3);
  });

  test('a coated conductor gives the series, and the same by every solver', async () => {
    const [k, layers] = [
      0.8,
      [
        { radius: 0.5, conductor: true },
        { radius: 1, epsilon: complex(2, 0.5) },
      ],
    ];
    const by = (solver, evaluator) => {
      const method = { solver, evaluator, quadrature: { type: 'lcn', order: 2, panels: 2 } };
      return solveOnce(spheres(k, layers, { incident: SIDEWAYS, tolerance: 1e-6, method }), [1]);
    };
    const direct = await by('lu', 'dense');
    expect(distance(await by('gmres', 'fmm'), direct)).toBeLessThan(1e-5);
    expect(distance(await by('bicgstab', 'dense'), direct)).toBeLessThan(1e-5);
    const { re, im } = direct.farField;
    const exact = mie({ k, layers, ...SIDEWAYS }).farField([Math.cos(1), Math.sin(1), 0]);
    expect(vectorError([Array.from(re, (x, axis) => complex(x, im[axis]))], [exact])).toBeLessThan(1e-2);
  });
});
