import { quietContext } from '@huygens/core';
import { runsOfMatrix } from '@huygens/core/internal';
import { fastSum } from '@huygens/fmm';
import { biharmonic2d } from '@huygens/kernels';
import { besselK, stableP, stableQ, Workspace } from '@huygens/numerics';
import { describe, expect, test } from 'vitest';
import { planFamilySum } from '../packages/fmm/src/family-sum.ts';
import { fastEvaluator } from '../packages/fmm/src/fast.ts';
import { Translations } from '../packages/kernels/src/biharmonic/translations.ts';

let seed = 9;
const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647;
const column = (count, entry = () => random() - 0.5) => Float64Array.from({ length: count }, entry);

function expectClose(found, exact, tolerance) {
  const error = Math.max(...Array.from(exact, (value, index) => Math.abs(value - found[index])));
  expect(error).toBeLessThanOrEqual(tolerance * Math.max(...Array.from(exact, Math.abs)));
}

describe.each([0.3, 7])('the translations at λ = %d', (lambda) => {
  const ORDER = 41;
  const size = 2 * (ORDER + 1);
  /** Terms alternate between the two kinds, and those of order 0 are real. */
  const series = () => Array.from({ length: size }, (_, at) => (at < 10 ? [random(), at < 2 ? 0 : random()] : [0, 0]));
  const sum = (terms, angle, radial) =>
    terms.reduce((total, [re, im], at) => {
      const n = at >> 1;
      return total + (n ? 2 : 1) * radial(n, at & 1) * (re * Math.cos(n * angle) - im * Math.sin(n * angle));
    }, 0);
  const multipole = (terms, radius, x, y) =>
    sum(terms, -Math.atan2(y, x), (n, screened) => {
      const r = Math.hypot(x, y);
      const q = stableQ(n, lambda, r).value - (n ? 0 : stableQ(0, lambda, 1e-30).value);
      return (
        -(((-lambda * radius) / 2) ** n) * (screened ? radius ** 2 * besselK(n, lambda * r).re : (4 * q) / lambda ** 2)
      );
    });
  const local = (terms, radius, x, y) =>
    sum(terms, Math.atan2(y, x), (n, screened) => {
      const r = Math.hypot(x, y);
      if (screened) return stableP(n, lambda, r).value * (2 / (lambda * radius)) ** (n + 2);
      return Array.from({ length: n }, (_, k) => r / radius / (k + 1)).reduce((a, b) => a * b, 1);
    });
  const applied = (matrix, terms) =>
    terms.map((_, row) =>
      [0, 1].map((part) =>
        terms.reduce(
          (total, term, at) => total + term[part] * matrix[2 * (size * (row & ~3) + (row & 3)) + 8 * at + part],
          0,
        ),
      ),
    );
  const level = new Translations(lambda, 0.8, ORDER);
  const blank = () => new Float64Array(level.length);

  test('move a multipole', () => {
    const terms = series();
    expectClose(
      [multipole(applied(level.merge(blank()), terms), 0.8, 1, 1.5)],
      [multipole(terms, 0.4, 1.4, 1.5)],
      1e-13,
    );
  });

  test('turn a multipole into a local expansion', () => {
    const terms = series();
    expectClose(
      [local(applied(level.across(3, blank()), terms), 0.8, -0.3, 0.4)],
      [multipole(terms, 0.8, 2.1, 0.4)],
      1e-13,
    );
  });

  test('move a local expansion', () => {
    const terms = series();
    expectClose([local(applied(level.split(blank()), terms), 0.4, 0.2, -0.3)], [local(terms, 0.8, 0.6, -0.3)], 1e-13);
  });
});

/** Crowded towards the middle, so that every list of the tree is used. */
function cloud(count, power) {
  const [radii, angles, turns] = [column(count, () => random() ** power), column(count), column(count)];
  const waves = [Math.cos, Math.sin];
  return {
    count,
    position: waves.map((wave) => radii.map((r, i) => r * wave(7 * angles[i]))),
    normal: waves.map((wave) => turns.map((turn) => wave(7 * turn))),
  };
}

test.each([0, 1e-7, 0.5, 9, 100, 5000])(
  'the fast sum of all four sources is the direct one at λ = %d',
  async (lambda) => {
    const workspace = Workspace.open({ threads: 1 });
    const [[kernel]] = biharmonic2d(lambda).kernels;
    const request = {
      kernel,
      sources: cloud(900, 3),
      targets: cloud(400, 1),
      charges: true,
      dipoles: true,
      gradient: true,
    };
    const strengths = [0, 1].map(() => ({ charge: { re: column(900) }, dipole: { re: column(900) } }));
    const [direct] = await planFamilySum({ ...request, tolerance: 0 }, quietContext(workspace)).apply(strengths);
    for (const tolerance of [1e-5, 1e-13]) {
      const plan = await fastEvaluator().plan({ ...request, tolerance }, quietContext(workspace));
      const [fast] = await plan.apply(strengths);
      expectClose(fast.value.re, direct.value.re, tolerance);
      for (const axis of [0, 1]) expectClose(fast.gradient[axis].re, direct.gradient[axis].re, tolerance);
    }
    workspace.release();
  },
);

test.each([0, 1e-7, 3])("complex charges and dipoles of the Green's function are summed at λ = %d", async (lambda) => {
  const [sources, targets] = [cloud(600, 2), cloud(300, 1)];
  const [charges, dipoles] = [{ re: column(600), im: column(600) }, column(600)];
  const given = { sources: sources.position, targets: targets.position, directions: sources.normal, charges, dipoles };
  const { value } = await fastSum(biharmonic2d(lambda).green, { ...given, tolerance: 1e-13, threads: 1 });
  const green = (r) => {
    if (lambda < 1) {
      const log = lambda ? Math.log((lambda * r) / 2) + 0.5772156649015329 - 1 : Math.log(r);
      return [(r * r * log) / (8 * Math.PI), (r * (2 * log + 1)) / (8 * Math.PI)];
    }
    const level = Math.log((lambda * r) / 2) + 0.5772156649015329 + besselK(0, lambda * r).re;
    return [level, 1 / r - lambda * besselK(1, lambda * r).re].map((part) => -part / (2 * Math.PI * lambda ** 2));
  };
  const exact = { re: new Float64Array(10), im: new Float64Array(10) };
  for (let i = 0; i < 10; i++) {
    for (let j = 0; j < 600; j++) {
      const [dx, dy] = [0, 1].map((axis) => targets.position[axis][i] - sources.position[axis][j]);
      const [g, slope] = green(Math.hypot(dx, dy));
      const facing = (dx * sources.normal[0][j] + dy * sources.normal[1][j]) / Math.hypot(dx, dy);
      exact.re[i] += charges.re[j] * g - dipoles[j] * slope * facing;
      exact.im[i] += charges.im[j] * g;
    }
  }
  expectClose(value.re, exact.re, 1e-12);
  expectClose(value.im, exact.im, 1e-12);
});

test.each([0, 1e-7, 2])('the stated limits on a curve are those of the entries at λ = %d', (lambda) => {
  const workspace = Workspace.open({ threads: 1 });
  const [radius, angle, one] = [0.7, 1e-4, { re: Float64Array.of(1) }];
  const at = (t) => ({
    count: 1,
    position: [Float64Array.of(-2 * radius * Math.sin(t / 2) ** 2), Float64Array.of(radius * Math.sin(t))],
    normal: [Float64Array.of(Math.cos(t)), Float64Array.of(Math.sin(t))],
  });
  const layers = {
    S: ['value', 'charge'],
    D: ['value', 'dipole'],
    "S'": ['derivative', 'charge'],
    "D'": ['derivative', 'dipole'],
  };
  const [out, runs] = [workspace.float64(1), runsOfMatrix({ rows: 1, columns: 1, stride: 1 })];
  for (const kernel of biharmonic2d(lambda).kernels[0]) {
    for (const [layer, [seen, carried]] of Object.entries(layers)) {
      const sides = { targets: { ...at(0), [seen]: one }, sources: { ...at(angle), [carried]: one } };
      kernel.fill({ ...sides, runs, out, complex: false }, workspace);
      const { log, constant, curvature, squaredCurvature } = kernel.onCurve.singularity(layer, 1, 0);
      const limit =
        log.re * Math.log(radius * angle) + constant.re + curvature / radius + squaredCurvature / radius ** 2;
      expect(Math.abs(out[0] - limit)).toBeLessThan(1e-6);
    }
  }
  workspace.release();
});
