// The interface system on a line of cells, where every map is known: the appendix of Jerez-Hanckes, Pérez-Arancibia and
// Turc (2017). Subdomain 0 is both half lines, and a unit wave comes from the left.
import { createRegistry, quietContext, solvers } from '@huygens/core';
import { complex, factorLu, magnitude, over, plus, times, Workspace, zeroMatrix } from '@huygens/numerics';
import { solversPlugin } from '@huygens/solvers';
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import { eliminate } from '../packages/dd/src/interface/elimination.ts';
import { byLu, byNeumannSeries } from '../packages/dd/src/interface/inverses.ts';
import { solveEach } from '../packages/dd/src/interface/matrices.ts';
import { partitionOf } from '../packages/dd/src/interface/partition.ts';
import { complexOperator, RobinMaps } from '../packages/dd/src/interface/robin.ts';
import { cis, minus } from './transmission-support.ts';

const workspace = Workspace.open({ threads: 2 });
const context = quietContext(workspace);
afterAll(() => workspace.release());

const entry = (data, index) => complex(data[2 * index], data[2 * index + 1]);

function matrixOf(rows) {
  const matrix = zeroMatrix(workspace, rows.length, rows[0].length, true);
  matrix.data.set(rows.flat().flatMap((number) => [complex(number).re, complex(number).im]));
  return matrix;
}

/** `impedance` gives T from the neighbour's wavenumber. Each subdomain has its left end first. */
async function lineOf(cells, impedance) {
  const last = cells.length;
  const neighbours = [[1, last], ...cells.map((_, index) => [index, (index + 2) % (last + 1)])];
  const partition = partitionOf(neighbours.map((pair) => new Map(pair.map((other) => [other, 1]))));
  // prettier-ignore
  const relations = [
    { ofValue: matrixOf([[complex(0, -1), 0], [0, complex(0, -1)]]), ofFlux: matrixOf([[1, 0], [0, 1]]) },
    ...cells.map(({ k, h }) => {
      const [c, s] = [Math.cos(k * h), Math.sin(k * h)];
      return { ofValue: matrixOf([[c, -1], [-k * s, 0]]), ofFlux: matrixOf([[s / k, 0], [c, 1]]) };
    }),
  ];
  const faces = partition.parts.flatMap((part) => part.faces);
  const across = ({ opposite }) => cells[opposite.subdomain - 1]?.k ?? 1;
  const transmission = new Map(faces.map((face) => [face, matrixOf([[impedance(across(face))]])]));
  const maps = await RobinMaps.of(partition, relations, transmission, context);
  const incident = { value: new Float64Array(2 * partition.size), flux: new Float64Array(2 * partition.size) };
  [incident.value[0], incident.flux[1]] = [1, 1];
  return { maps, data: maps.dataFrom(incident) };
}

/** u at the left end of each cell, by transfer matrices from the transmitted wave. */
function exactValues(cells) {
  let [u, slope] = [complex(1), complex(0, 1)];
  const values = cells.toReversed().map(({ k, h }) => {
    const [c, s] = [Math.cos(k * h), Math.sin(k * h)];
    [u, slope] = [plus(times(c, u), times(-s / k, slope)), plus(times(k * s, u), times(c, slope))];
    return u;
  });
  const incoming = times(0.5, plus(u, times(complex(0, -1), slope)));
  return values.toReversed().map((value) => over(value, incoming));
}

function errorOf(cells, maps, robin) {
  const { value } = maps.cauchyData(robin);
  return Math.max(...exactValues(cells).map((exact, cell) => magnitude(minus(entry(value, 2 * cell + 2), exact))));
}

function directly({ operator, data, robinData }) {
  const x = workspace.copy(data);
  factorLu(workspace, operator.matrix).solveVectors(x, 1);
  return robinData(x);
}

async function byGmres(operator, data) {
  const registry = createRegistry([solversPlugin]);
  const gmres = registry.defaults(solvers).find(({ type }) => type === 'gmres');
  const forecast = {
    size: operator.size,
    complex: true,
    offers: [],
    applySeconds: 0,
    iterations: 1,
    rightHandSides: 1,
  };
  const approach = gmres.create(registry).assess({ ...forecast, tolerance: 1e-11 });
  return (await approach.prepare(operator, 1e-11, context)).solve(data, 1);
}

const classical = () => complex(0, -1);

test("a cell's Robin-to-Robin map has the entries of the closed form", async () => {
  const [k, h, eta] = [3, 0.4, -1];
  const { maps } = await lineOf(
    [
      { k, h },
      { k: 2, h },
    ],
    classical,
  );
  const [forward, backward] = [cis(k * h), cis(-k * h)];
  const determinant = minus(times((k - eta) ** 2, backward), times((k + eta) ** 2, forward));
  const reflected = over(times(k * k - eta * eta, minus(forward, backward)), determinant);
  // The appendix sends back the negative of S F.
  const expected = [reflected, over(-4 * k * eta, determinant)].map((number) => times(-1, number));
  for (const [index, which] of [0, 1, 1, 0].entries())
    expect(magnitude(minus(entry(maps.toRobin[1].data, index), expected[which]))).toBeLessThan(1e-14);
});

test('the whole system and both eliminations give the solution of the transfer matrices', async () => {
  const cell = fc.record({
    k: fc.double({ min: 0.5, max: 3, noNaN: true }),
    h: fc.double({ min: 0.05, max: 1, noNaN: true }),
  });
  const property = fc.asyncProperty(fc.array(cell, { minLength: 2, maxLength: 12 }), async (cells) => {
    const { maps, data } = await lineOf(cells, classical);
    const systems = [maps.system(data, true)];
    for (const roundTrips of [byLu, byNeumannSeries()])
      systems.push(await eliminate(maps, data, { roundTrips, stored: true }, context));
    expect(systems.map(({ operator }) => operator.size)).toEqual([2 * cells.length + 2, 2, 2]);
    for (const system of systems) expect(errorOf(cells, maps, directly(system))).toBeLessThan(1e-10);
  });
  await fc.assert(property, { seed: 5, numRuns: 25 });
});

test.each([1, 2, 5, 6, 80])('a Neumann series of %d terms is that geometric sum', async (terms) => {
  const b = matrixOf([[1]]);
  await byNeumannSeries(terms)(matrixOf([[0.97]]), b, context);
  expect(b.data[0]).toBeCloseTo((1 - 0.97 ** (terms + 1)) / 0.03, 12);
});

test('a series that diverges, and a singular interface, are reported', async () => {
  expect(await byNeumannSeries(1000)(matrixOf([[1.5]]), matrixOf([[1]]), context)).toMatch(/diverges/);
  expect(await byLu(matrixOf([[1]]), matrixOf([[1]]), context)).toMatch(/singular/);
});

test('two sweeps leave GMRES only the reflections between materials, however many cells there are', async () => {
  for (const refinement of [2, 10]) {
    const cells = [1, 2, 4, 8].flatMap((k) => Array(refinement * k).fill({ k, h: 0.25 / (refinement * k) }));
    const { maps, data } = await lineOf(cells, (k) => complex(0, -k));
    const { operator } = maps.system(data, false);
    // It inverts the system with no reflection: data run to the right through left ends, and back through right ends.
    const sweep = (x) => {
      const y = workspace.copy(x);
      const pass = (cell, end) => {
        const receiver = maps.partition.parts[cell].faces[1 - end].opposite.place;
        const sent = times(entry(maps.toRobin[cell].data, 2 - end), entry(y, 2 * cell + end));
        y.set(Object.values(minus(entry(y, receiver), sent)), 2 * receiver);
      };
      for (let cell = 1; cell <= cells.length; cell++) pass(cell, 0);
      for (let cell = cells.length; cell >= 1; cell--) pass(cell, 1);
      return y;
    };
    const swept = await byGmres(
      complexOperator(operator.size, (x, y) => void operator.apply(sweep(x), y, 1)),
      data,
    );
    expect(swept.iterations).toBeLessThanOrEqual(2 * 4 + 1);
    expect(errorOf(cells, maps, sweep(swept.x))).toBeLessThan(1e-9);
    expect((await byGmres(operator, data)).iterations).toBeGreaterThan(cells.length);
  }
});

test('independent systems are solved on the pool, a task each, and a dominant one by all threads', async () => {
  const tasks = [];
  const counting = (inner) =>
    new Proxy(inner, {
      get(target, key) {
        if (key === 'scoped') return (work) => target.scoped((scratch) => work(counting(scratch)));
        if (typeof target[key] !== 'function') return target[key];
        return (...args) => {
          if (key === 'parallel' && args[1] === 'solveSystem') tasks.push(args[2]);
          return target[key](...args);
        };
      },
    });
  // The solution is all ones.
  const systems = [30, 250, 31, 32, 33].map((n) => {
    const rows = Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => cis(i * j * j + i)));
    rows.forEach((row, i) => (row[(i + 1) % n] = complex(n)));
    return { a: matrixOf(rows), b: matrixOf(rows.map((row) => [row.reduce(plus)])) };
  });
  expect(await solveEach(systems, 'solving', quietContext(counting(workspace)))).toBe(true);
  expect(tasks).toEqual(workspace.threads > 1 ? [4] : [5]);
  for (const { b } of systems)
    expect(Math.max(...b.data.map((x, at) => Math.abs(x - (at % 2 ? 0 : 1))))).toBeLessThan(1e-12);
});
