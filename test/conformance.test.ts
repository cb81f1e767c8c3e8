// The conformance kit passes the stock plugins, and each of its checks fails on something that is broken.
import {
  createRegistry,
  definePlugin,
  evaluators,
  pointwiseKernel,
  quadratures,
  readChoice,
  scaled,
  solvers,
} from '@huygens/core';
import {
  assertConforms,
  checkAgainst,
  checkEvaluator,
  checkKernel,
  checkOrder,
  checkQuadrature,
  checkSolver,
  failuresOf,
} from '@huygens/core/testing';
import { helmholtz2d, laplace2d, yukawa2d } from '@huygens/kernels';
import { complex, hankel1, plus, besselJ, times } from '@huygens/numerics';
import { standardPlugins } from '@huygens/standard';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anisotropicKernel } from '../examples/plugins/anisotropic/src/index.ts';

const registry = createRegistry(standardPlugins);
const make = async (slot, name) => (await readChoice(registry, slot, name)).create(registry);
const failed = (findings) => failuresOf(findings).map(({ check }) => check);
const waves = (k, { xx, xy, yy } = { xx: 1, xy: 0, yy: 1 }) => ({
  equation: (u) => [times(xx, u.xx), times(2 * xy, u.xy), times(yy, u.yy), times(times(k, k), u.value)],
});

/** (i/4) H0(kρ) / √det A, where ρ² = x·A⁻¹x. */
function anisotropicWaves(k, tensor) {
  const determinant = tensor.xx * tensor.yy - tensor.xy ** 2;
  const [a, b, c] = [tensor.yy, -tensor.xy, tensor.xx].map((entry) => entry / determinant);
  const radial = (factor, cylinder) => (x, y) => {
    const rho = Math.sqrt(a * x * x + 2 * b * x * y + c * y * y);
    const [p, q] = [(a * x + b * y) / rho, (b * x + c * y) / rho];
    const [value, first, second] = [0, 1, 2].map((n) =>
      times(times(factor, cylinder(n, times(k, rho))), determinant ** -0.5),
    );
    const [slope, bend] = [times(times(k, -1), first), times(times(k, k), second)];
    const hessian = (entry, product) => plus(times(entry / rho, slope), times(product, bend));
    return {
      value,
      x: times(p, slope),
      y: times(q, slope),
      xx: hessian(a, p * p),
      xy: hessian(b, p * q),
      yy: hessian(c, q * q),
    };
  };
  const [green, logCoefficient] = [radial(complex(0, 0.25), hankel1), radial(-0.5 / Math.PI, besselJ)];
  return { name: 'crystal', complex: true, wavenumber: k, tensor, green, logCoefficient };
}

test('assertConforms lists what failed, and takes neither NaN nor a refusal for a pass', () => {
  const findings = [0, 2, NaN].map((error) => ({ check: `of ${error}`, error, bound: 1 }));
  expect(() => assertConforms(findings)).toThrow(/^2 of 3 checks failed:\n {2}of 2: .*\n {2}of NaN: /);
  expect(() => assertConforms({ refused: 'it is shy' })).toThrow('it is shy');
});

describe('kernels', () => {
  test.each([laplace2d(), helmholtz2d(3), helmholtz2d(complex(3e9, 1e9)), yukawa2d(2e-9)])(
    '$name conforms',
    async (kernel) => assertConforms(await checkKernel(kernel, waves(kernel.wavenumber))),
  );

  test('kernels from pointwise formulas conform, for any tensor, wavenumber and unit of length', async () => {
    const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
    const property = fc.asyncProperty(
      between(0.3, 3),
      between(-0.7, 0.7),
      between(0, 1.5),
      between(-9, 9),
      async (xx, lean, phase, power) => {
        const tensor = { xx, xy: lean * Math.sqrt(2 * xx), yy: 2 };
        const k = times(10 ** power, complex(Math.cos(phase), Math.sin(phase)));
        assertConforms(await checkKernel(pointwiseKernel(anisotropicWaves(k, tensor)), waves(k, tensor)));
        assertConforms(await checkKernel(anisotropicKernel(tensor), { ...waves(0, tensor), length: 10 ** power }));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 4 });
  });

  const formulas = anisotropicWaves(2, { xx: 2, xy: 0.5, yy: 1 });
  test.each([
    ['positive definite', { tensor: { xx: 1, xy: 2, yy: 1 } }],
    ['imaginary part', { wavenumber: complex(1, -1) }],
    ['needs a logCoefficient', { logCoefficient: undefined }],
    ['complex: true', { complex: false }],
    ['at the source', { tensor: undefined }],
  ])('unfit formulas are refused: %s', (cause, change) =>
    expect(() => pointwiseKernel({ ...formulas, ...change })).toThrow(cause),
  );

  const sound = helmholtz2d(3);
  const given = (change) => ({ fill: (job, workspace) => sound.fill({ ...job, ...change(job) }, workspace) });
  const off = (side, key) =>
    given((job) => ({ [side]: { ...job[side], [key]: job[side][key] && scaled(1.001, job[side][key]) } }));
  const after = (change) => ({
    fill: (job, workspace) => (sound.fill(job, workspace), job.out.set(job.out.map(change))),
  });
  const stating = (layer, change) => ({
    onCurve: {
      ...sound.onCurve,
      singularity: (asked, x, y) => ({ ...sound.onCurve.singularity(asked, x, y), ...(asked === layer && change) }),
    },
  });
  test.each([
    ['equation', helmholtz2d(3.001)],
    ['derivative D', off('sources', 'dipole')],
    ["derivative S'", off('targets', 'derivative')],
    ["derivative D'", off('targets', 'derivative')],
    ['jumps', after((entry) => 2 * entry)],
    ['nothing written outside the runs', after((entry) => 2 * entry)],
    ['zero where points coincide', after((entry) => entry || NaN)],
    ['runs, factors and residues', given(({ sources }) => ({ sources: { ...sources, residue: undefined } }))],
    ...['S', 'D', "S'", "D'"].map((layer) => [
      `log coefficient of ${layer}`,
      given(({ logFactors }) => ({ logFactors: logFactors?.map((x) => 1.01 * x) })),
    ]),
    ['singularity of S', stating('S', { constant: complex(0) })],
    ['singularity of S', { onCurve: { ...sound.onCurve, isSmooth: () => true } }],
    ['singularity of D', stating('D', { curvature: 1 / (4 * Math.PI) })],
    ["singularity of S'", stating("S'", { log: complex(1e-3) })],
    ["singularity of D'", stating("D'", { pole: 1.001 })],
  ])('"%s" fails on a broken kernel', async (check, change) => {
    expect(failed(await checkKernel({ ...sound, ...change }, waves(3)))).toContain(check);
  });
});

describe('quadratures', () => {
  const problem = {
    equation: { type: 'helmholtz', k: 2 },
    bodies: [{ shape: { type: 'ellipse', axes: [1, 0.7] }, boundary: 'dirichlet' }],
    tolerance: 1e-10,
  };

  /** Kress's rule with some of its resolution replaced. */
  async function failuresWith(change) {
    const kress = await make(quadratures, { type: 'kress', nodes: 80 });
    const assess = (request) => {
      const plan = kress.assess(request);
      const rule = plan.start();
      return { ...plan, start: () => Object.assign(Object.create(rule), change(rule)) };
    };
    const plugin = definePlugin({
      name: 'broken',
      contributes: [quadratures.provide('broken', { summary: '', create: () => ({ assess }) })],
    });
    return failed(
      await checkQuadrature({ plugins: [...standardPlugins, plugin], problem, quadrature: 'broken', bound: 1e-9 }),
    );
  }
  const spoiling = (part) => (rule) => ({
    async near(trace, ...rest) {
      const near = await rule.near(trace, ...rest);
      if (trace[part].length > 0) near.values[0] += 1e-4;
      return near;
    },
  });

  test.each([
    [[], () => ({})],
    [["Green's identity for S and D", "Calderón's identities"], spoiling('value')],
    [["Green's identity for S' and D'", "Calderón's identities"], spoiling('derivative')],
    [
      ['the field near the wall'],
      (rule) => ({
        evaluate: (request, context) => rule.evaluate({ ...request, potentials: request.potentials.slice(1) }, context),
      }),
    ],
  ])('the failures are %j', async (expected, change) => expect(await failuresWith(change)).toEqual(expected));

  test('an order that is claimed and not had fails', async () => {
    const [quadrature, finer] = [12, 24].map((panels) => ({ type: 'lcn', order: 4, panels }));
    expect(failed(await checkOrder({ plugins: standardPlugins, problem, quadrature, finer, order: 7 }))).toHaveLength(
      2,
    );
  });
});

describe('evaluators', async () => {
  const [reference, fmm] = [await make(evaluators, 'dense'), await make(evaluators, 'fmm')];

  test.each([laplace2d(), helmholtz2d(10), yukawa2d(3)])('fmm conforms for $name', async (kernel) =>
    assertConforms(await checkEvaluator(fmm, { reference, kernel })),
  );

  test('a kernel with no expansions is refused by fmm', async () => {
    expect(
      await checkEvaluator(fmm, { reference, kernel: pointwiseKernel(anisotropicWaves(2, { xx: 2, xy: 0, yy: 1 })) }),
    ).toHaveProperty('refused');
  });

  const applying = (apply) => async (request, context) => {
    const sum = await reference.plan(request, context);
    let calls = 0;
    return { apply: (sets) => apply(sum, sets, calls++) };
  };
  test.each([
    ['values of charges', (request, context) => fmm.plan({ ...request, tolerance: 1e-2 }, context)],
    ['gradients of charges', (request, context) => reference.plan({ ...request, gradient: false }, context)],
    [
      'values of dipoles',
      applying((sum, sets) => sum.apply(sets.map((set) => ({ ...set, dipole: set.dipole && scaled(-1, set.dipole) })))),
    ],
    [
      'values of complex strengths',
      applying((sum, sets) => sum.apply(sets.map((set) => ({ ...set, charge: set.charge && { re: set.charge.re } })))),
    ],
    ['values of a second application', applying(async (sum, sets, call) => (call > 0 ? [] : sum.apply(sets)))],
  ])('"%s" fails on a broken evaluator', async (check, plan) => {
    expect(failed(await checkEvaluator({ ...fmm, plan }, { reference, kernel: laplace2d() }))).toContain(check);
  });
});

describe('solvers', async () => {
  const lu = await make(solvers, 'lu');
  const altering = (change) => ({
    assess(system) {
      const approach = lu.assess(system);
      const prepare = async (...args) => {
        const prepared = await approach.prepare(...args);
        return { solve: async (b, count) => change(await prepared.solve(b, count), b) };
      };
      return { ...approach, prepare };
    },
  });
  const inexact = (solution) => (solution.x.set(solution.x.map((entry) => 1.000001 * entry)), solution);

  test.each(['lu', 'gmres'])('%s conforms', async (name) =>
    assertConforms(await checkSolver(await make(solvers, name))),
  );

  test.each([
    ['the residual of a real system', inexact],
    ['the residual of a complex system', inexact],
    ['the stated residual is no less than the true one', inexact],
    ['a finite solution in the workspace', (solution) => ({ ...solution, x: solution.x.slice() })],
    ['the inputs are left alone', (solution, b) => (b.fill(0), solution)],
    ['convergence is reported', (solution) => ({ ...solution, converged: false })],
    ['a system with no solution is reported', (solution) => ({ ...solution, converged: true })],
  ])('"%s" fails on a broken solver', async (check, change) =>
    expect(failed(await checkSolver(altering(change)))).toContain(check),
  );

  const problem = {
    equation: { type: 'helmholtz', k: 4 },
    bodies: [{ shape: 'circle', boundary: 'sound-soft' }],
    incident: { type: 'plane-wave', angle: 0 },
    tolerance: 1e-9,
  };
  const broken = {
    inexact: altering(inexact),
    idle: altering((solution) => ({ ...inexact(solution), converged: false, reason: 'it is idle' })),
  };
  const contributes = Object.entries(broken).map(([name, solver]) =>
    solvers.provide(name, { summary: '', create: () => solver }),
  );
  const plugins = [...standardPlugins, definePlugin({ name: 'broken', contributes })];
  test.each([
    ['skeletonization', 'lu', []],
    ['inexact', 'lu', ['the fields agree']],
    ['idle', 'lu', ['the method converges', 'the fields agree']],
    ['lu', 'idle', ['the reference converges', 'the fields agree']],
  ])('a whole solve by %s against %s has the failures %j', async (solver, other, expected) => {
    const trial = { plugins, problem: { ...problem, method: { solver } }, reference: { solver: other } };
    expect(failed(await checkAgainst(trial))).toEqual(expected);
  });
});
