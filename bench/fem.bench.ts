// P1 Helmholtz on the unit square from mesh to solution, beside FreeFem++ with UMFPACK. Each run is a fresh process on
// one thread, and is timed by its use of the processor, compilation of our WebAssembly included.
import { spawnSync } from 'node:child_process';
import { createRegistry, localSolvers, quietContext, readChoice } from '@huygens/core';
import { refinedSolver } from '@huygens/core/internal';
import { type Complex, complex, times, Workspace } from '@huygens/numerics';
import { solversPlugin } from '@huygens/solvers';
import { solve } from '@huygens/standard';
import { absorbing, onGrid } from '../packages/fem/test/problems.ts';
import { flag, target } from './measure.ts';

const cells = Number(flag('cells') ?? 500);
const repeats = Number(flag('repeats') ?? 3);
const K = cells / 5;
const ANGLE = 0.5;
const [DX, DY] = [Math.cos(ANGLE), Math.sin(ANGLE)];

interface Run {
  readonly unknowns: number;
  readonly error: number;
  readonly assembling: number;
  readonly solving: number;
  readonly mebibytes: number;
}

function processorSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function peakMebibytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}

async function meshToSolution(): Promise<Run> {
  const wave = (x: number, y: number): Complex =>
    complex(Math.cos(K * (DX * x + DY * y)), Math.sin(K * (DX * x + DY * y)));
  const all = absorbing(K, (x, y, _, [nx, ny]) => times(complex(0, K * (DX * nx + DY * ny - 1)), wave(x, y)));
  const sparseLu = (await readChoice(createRegistry([solversPlugin]), localSolvers, 'sparse-lu')).create();
  const context = quietContext(Workspace.open({ threads: 1 }));

  const started = processorSeconds();
  const { operator, load } = onGrid(context.workspace, {
    cells: [cells, cells],
    form: { wavenumber: K },
    conditions: { all },
  });
  const system = { matrix: operator.sparse!(), symmetry: operator.symmetry, places: operator.places!() };
  const assembled = processorSeconds();
  const factors = await sparseLu.factor([system], context);
  const solveVectors = (vectors: Float64Array, count: number): void => factors.solve([{ system: 0, vectors, count }]);
  const inverse = { singular: factors.deficiency[0] > 0, solveVectors };
  const { x: u, reason } = await refinedSolver(operator, inverse, 1e-10, context).solve(load.vector, 1);
  const solved = processorSeconds();
  if (reason) throw new Error(reason);

  const [x, y] = system.places.position;
  const squares = x.reduce((sum, _, node) => {
    const { re, im } = wave(x[node], y[node]);
    return sum + (u[2 * node] - re) ** 2 + (u[2 * node + 1] - im) ** 2;
  }, 0);
  const [unknowns, assembling, solving] = [operator.size, assembled - started, solved - assembled];
  return { unknowns, error: Math.sqrt(squares / unknowns), assembling, solving, mebibytes: peakMebibytes() };
}

async function wholeSolve(): Promise<Run> {
  const value = `i k (${DX} nx + ${DY} ny - 1) exp(i k (${DX} x + ${DY} y))`.replaceAll('k', `${K}`);
  const started = processorSeconds();
  const { unknowns, errorEstimate } = await solve(
    {
      equation: { type: 'helmholtz', k: K },
      domain: { shape: { type: 'rectangle', min: [0, 0], max: [1, 1] }, boundary: { type: 'impedance', value } },
      method: { discretization: { type: 'fem', element: 'p1', cells: [cells, cells] }, solver: 'sparse-lu' },
      outputs: {
        points: [
          [0.3, 0.8],
          [0.71, 0.13],
          [0.9, 0.9],
        ],
      },
    },
    { threads: 1 },
  );
  const solving = processorSeconds() - started;
  return { unknowns, error: errorEstimate ?? NaN, assembling: 0, solving, mebibytes: peakMebibytes() };
}

/** The last line that it prints; undefined if the command is not installed. */
function runOnce<T extends Run>(command: string, args: readonly (string | number)[]): T | undefined {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  const { error, status, stdout, stderr } = spawnSync(command, args.map(String), { env, encoding: 'utf8' });
  if (error) return undefined;
  if (status !== 0) throw new Error(`${command} failed:\n${stdout}${stderr}`);
  return JSON.parse(stdout.trim().split('\n').at(-1)!) as T;
}

function runPart(part: string): Run {
  return runOnce(process.execPath, [...process.execArgv, process.argv[1], '--cells', cells, '--part', part])!;
}

function secondsOf({ assembling, solving }: Run): number {
  return assembling + solving;
}

function show(name: string, run: Run): void {
  const { unknowns, error, assembling, solving, mebibytes } = run;
  const seconds = `${assembling.toFixed(2)} + ${solving.toFixed(2)} = ${secondsOf(run).toFixed(2)} s`;
  console.log(`  ${name}: ${unknowns} unknowns, error ${error.toFixed(5)}, ${seconds}, ${mebibytes.toFixed(0)} MiB`);
}

function compare(): void {
  console.log(`P1 Helmholtz, ${cells} × ${cells} cells, k = ${K}: mesh and assembly + factors and solution`);
  const peerArgs = ['-v', 0, '-ns', 'bench/peers/helmholtz.edp', cells, K, ANGLE];
  const rounds = Array.from({ length: repeats }, () => ({
    ours: runPart('system'),
    peer: runOnce<Run & { version: string }>(flag('freefem') ?? 'FreeFem++-nw', peerArgs),
  }));
  const fastest = <T extends Run>(runs: T[]): T => runs.sort((a, b) => secondsOf(a) - secondsOf(b))[0];
  const ours = fastest(rounds.map((round) => round.ours));
  const peer = fastest(rounds.flatMap((round) => round.peer ?? [])) as (typeof rounds)[number]['peer'];
  show('Huygens', ours);
  if (peer) {
    show(`FreeFem++ ${peer.version} with UMFPACK`, peer);
    target('difference of the errors', Math.abs(ours.error - peer.error), { atMost: 1e-5 });
    target('speed over FreeFem++', secondsOf(peer) / secondsOf(ours), { atLeast: 1.5 });
    target('memory over that of FreeFem++', ours.mebibytes / peer.mebibytes, { atMost: 1 });
  } else console.log('  peer absent: no FreeFem++-nw (name it with --freefem)');
  const { solving, error, mebibytes } = runPart('whole');
  console.log(
    `  the whole solve, with its estimate of ${error.toFixed(2)}: ${solving.toFixed(2)} s, ${mebibytes.toFixed(0)} MiB`,
  );
}

const part = flag('part');
if (part) console.log(JSON.stringify(await (part === 'whole' ? wholeSolve() : meshToSolution())));
else compare();
