// Each operator against its symbol: on a uniform cut between hard walls, the cosines are its eigenvectors.
import { createRegistry, isRefusal, readChoice } from '@huygens/core';
import {
  type Complex,
  complex,
  factorLu,
  magnitude,
  over,
  plus,
  sparseToDense,
  subSparse,
  times,
} from '@huygens/numerics';
import { expect, test } from 'vitest';
import { type GridProblem, onGrid } from '../../fem/test/problems.ts';
import { squareRoot } from '../../numerics/src/special/series.ts';
import { forecast } from '../../solvers/test/harness.ts';
import { ddPlugin, interfaces } from '../src/index.ts';
import { unknownsOn } from '../src/transmission/face.ts';
import { run } from '../src/transmission/local-matrix.ts';
import { rotatedPade } from '../src/transmission/pade.ts';
import { inWorkspace } from './sweeping.ts';

const N = 16;
const K = 8;
const WAVES: GridProblem = { cells: [N, N], element: 'q1', form: { wavenumber: K }, complex: true };
const I = complex(0, 1);

/** The square of a mode's frequency, as bilinear elements have it. */
const squareOf = (mode: number): number =>
  (6 * N * N * (1 - Math.cos((mode * Math.PI) / N))) / (2 + Math.cos((mode * Math.PI) / N));

/** The eigenvalue, relative to the mass matrix, of the condition on the cut x = 1/4 of the part to its left. */
function symbolOf(condition: unknown, mode: number, problem = WAVES): Promise<Complex> {
  return inWorkspace(async ({ workspace }) => {
    const { cells, complex: isComplex } = onGrid(workspace, problem).operator;
    const volume = {
      dimension: 2,
      cells: cells.count,
      entriesPerRow: 9,
      extent: [1, 1],
      kind: isComplex ? 'waves' : 'convection',
    } as const;
    const choice = await readChoice(createRegistry([ddPlugin]), interfaces, condition);
    const transmission = choice.create().assess(forecast({ complex: isComplex, volume }));
    if (isRefusal(transmission)) throw new Error(transmission.refused);
    const members = run(0, cells.count).filter((cell) => cell % N < N / 4);
    const piece = cells.piece(members);
    const border = { cells, members, piece, sides: new Int8Array(N).fill(1), overlap: 0 };
    const [places, matrix] = [unknownsOn(border), transmission.matrix(border, workspace)];
    const kept = Int32Array.from([...places, ...run(piece.unknowns.length, matrix.rows - piece.unknowns.length)]);
    const dense = sparseToDense(workspace, subSparse(workspace, matrix, kept));
    const width = dense.complex ? 2 : 1;
    const load = workspace.float64(width * kept.length);
    const weight = (2 + Math.cos((mode * Math.PI) / N)) / (3 * N);
    for (let node = 0; node <= N; node++)
      load[width * node] = (node % N === 0 ? 0.5 : 1) * weight * Math.cos((mode * Math.PI * node) / N);
    factorLu(workspace, dense).solveVectors(load, 1);
    return over(1, complex(load[0], dense.complex ? load[1] : 0));
  });
}

function expectNear(found: Complex, wanted: Complex, tolerance: number, name?: string): void {
  expect(magnitude(plus(found, times(-1, wanted))) / magnitude(wanted), name).toBeLessThan(tolerance);
}

function padeAt(z: Complex): Complex {
  const { constant, fractions } = rotatedPade(8, Math.PI / 4);
  return fractions.reduce((sum, { a, b }) => plus(sum, over(times(a, z), plus(1, times(b, z)))), constant);
}

/** Section 4 of Kim and Zhang: a layer of so many cells of length s h, with a free end. */
function layerSymbol(mode: number, stretch: Complex, layers: number): Complex {
  const mu = squareRoot(complex(K * K - squareOf(mode)));
  const w = times(times(mu, stretch), 1 / N);
  const w2 = times(w, w);
  const near = plus(1, times(-1 / 12, w2));
  const root = near.re >= 0 || near.im >= 0 ? squareRoot(near) : times(I, squareRoot(times(-1, near)));
  const chi = over(plus(plus(1, times(-1 / 3, w2)), times(I, times(w, root))), plus(1, times(1 / 6, w2)));
  const echo = Array.from({ length: 2 * layers }).reduce<Complex>((power) => times(power, chi), complex(1));
  return times(times(complex(0, -1), times(mu, root)), over(plus(1, times(-1, echo)), plus(1, echo)));
}

test('the rotated Padé approximant has its known values', () => {
  const { constant, fractions } = rotatedPade(8, Math.PI / 4);
  expectNear(constant, complex(1), 1e-11);
  expectNear(fractions[0].a, complex(0.0017282452, 0.0036623121), 1e-7);
  expectNear(fractions[0].b, complex(0.9753197749, -0.0235180146), 1e-9);
  expectNear(padeAt(complex(-0.5)), complex(Math.SQRT1_2), 1e-9);
  expectNear(padeAt(complex(-4)), complex(-0.009905, 1.732721), 1e-6);
});

test.each([0, 2, 7])('mode %d has the symbol of each condition', async (mode) => {
  const damped = complex(K, 0.4 * Math.cbrt(K));
  const stretch = complex(0.7, 1.5);
  const layer = { type: 'pml', profile: 'constant', layers: 4, offset: 0, stretch };
  const symbols: [unknown, Complex][] = [
    ['impedance', complex(0, -K)],
    [{ type: 'robin', alpha: complex(3, -1), backward: 7 }, complex(3, -1)],
    ['taylor', complex(0, squareOf(mode) / (2 * K) - K)],
    ['evanescent-damping', complex(K / 2, -K)],
    [{ type: 'pade', curvature: 1 }, times(complex(0, -K), padeAt(over(-squareOf(mode), times(damped, damped))))],
    [layer, layerSymbol(mode, stretch, 4)],
    [{ ...layer, extruded: true }, layerSymbol(mode, stretch, 4)],
    ['dtn', layerSymbol(mode, complex(1), (3 * N) / 4)],
  ];
  for (const [condition, symbol] of symbols)
    expectNear(await symbolOf(condition, mode), symbol, 1e-10, JSON.stringify(condition));
});

test.each([0, 1, 2, 3, 7])('the default layer is near the half-space for mode %d', async (mode) => {
  const outgoing = times(complex(0, -1), squareRoot(complex(K * K - squareOf(mode))));
  expectNear(await symbolOf('pml', mode), outgoing, 0.15);
});

test('open conditions are the Taylor series of the outgoing root', async () => {
  const [diffusion, speed, reaction] = [0.01, 1, 2];
  const flow = { ...WAVES, form: { diffusion, velocity: [speed, 0], reaction }, complex: false };
  const root = complex((Math.sqrt(speed ** 2 + 4 * diffusion * (reaction + diffusion * squareOf(1))) - speed) / 2);
  expectNear(await symbolOf({ type: 'open', order: 0 }, 1, flow), root, 0.05);
  expectNear(await symbolOf('open', 1, flow), root, 1e-4);
  expectNear(await symbolOf('characteristic', 1, flow), complex((diffusion * reaction) / speed), 1e-10);
});
