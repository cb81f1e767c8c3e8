// The multifrontal factorization beside SuperLU, through scipy.sparse.linalg.splu; many small systems; and partitions.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {
  factorSparse,
  norm,
  partitionGraph,
  sparseProduct,
  type SparseSystem,
  widthOf,
  Workspace,
} from '@huygens/numerics';
import { absorbing, dirichlet, type GridProblem, onGrid } from '../packages/fem/test/problems.ts';
import { graphOf, gridOf } from '../packages/numerics/test/grids.ts';
import { flag, hasTwoCores, leastSeconds, runPeer, target } from './measure.ts';

const scale = Number(flag('scale') ?? 1);
const REPEATS = 3;

interface Run {
  readonly seconds: number;
  readonly solveSeconds: number;
  readonly bytes: number;
  readonly residual: number;
}

function systemOf(workspace: Workspace, problem: GridProblem): SparseSystem {
  const { operator } = onGrid(workspace, problem);
  return { matrix: operator.sparse!(), symmetric: Boolean(operator.symmetry), places: operator.places!().position };
}

function factor(problem: GridProblem, threads: number, copies = 1): Promise<Run> {
  const workspace = Workspace.open({ threads });
  const work = async (): Promise<Run> => {
    const systems = Array<SparseSystem>(copies).fill(systemOf(workspace, problem));
    const seconds = await leastSeconds(REPEATS, () => workspace.scoped((scope) => factorSparse(scope, systems)));
    const { bytes, solve } = await factorSparse(workspace, systems);
    const [{ matrix }] = systems;
    const b = workspace.float64(matrix.rows * widthOf(matrix.complex)).fill(1);
    const solves = systems.map((_, system) => ({ system, vectors: workspace.copy(b), count: 1 }));
    const solveSeconds = await leastSeconds(REPEATS, () => {
      for (const { vectors } of solves) vectors.set(b);
      solve(solves);
    });
    sparseProduct(workspace, matrix, solves[0].vectors, b, { beta: -1 });
    return { seconds, solveSeconds, bytes, residual: norm(workspace, b) / Math.sqrt(b.length) };
  };
  return work().finally(() => workspace.release());
}

function superLu(problem: GridProblem): (Run & { library: string }) | undefined {
  const workspace = Workspace.open();
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'huygens-bench-'));
  try {
    const { rowStart, column, values, complex } = systemOf(workspace, problem).matrix;
    for (const [name, array] of Object.entries({ rowStart, column, values }))
      fs.writeFileSync(path.join(folder, name), array);
    return runPeer('splu.py', folder, complex ? 'complex' : 'float');
  } finally {
    fs.rmSync(folder, { recursive: true });
    workspace.release();
  }
}

function show(name: string, { seconds, solveSeconds, bytes, residual }: Run): void {
  const times = `factors ${seconds.toFixed(3)} s, solve ${(1000 * solveSeconds).toFixed(1)} ms`;
  console.log(`  ${name}: ${times}, ${(bytes / 2 ** 20).toFixed(0)} MiB, residual ${residual.toExponential(1)}`);
}

function waves(side: number): GridProblem {
  return { cells: [side, side], form: { wavenumber: side / 5 }, conditions: { all: absorbing(side / 5) } };
}

const side = (cells: number): number => Math.ceil(scale * cells);
const solid = { form: { young: 1, poisson: 0.3 }, conditions: { left: dirichlet([0, 0, 0]) } };
const PROBLEMS: [string, GridProblem][] = [
  ['P1 Helmholtz', waves(side(500))],
  ['P2 elasticity', { cells: [side(8), side(8), side(8)], element: 'p2', ...solid }],
];

for (const [name, problem] of PROBLEMS) {
  console.log(`${name}, ${problem.cells.join(' × ')} cells`);
  const ours = await factor(problem, 1);
  show('Huygens, one thread', ours);
  if (hasTwoCores) show('Huygens, two threads', await factor(problem, 2));
  const peer = superLu(problem);
  if (!peer) continue;
  show(peer.library, peer);
  target('speed over SuperLU', peer.seconds / ours.seconds, { atLeast: 1.5 });
}

console.log(`${side(256)} Helmholtz subdomains of 64 × 64 cells`);
show('one thread', await factor(waves(64), 1, side(256)));
if (hasTwoCores) show('two threads', await factor(waves(64), 2, side(256)));

const grid = gridOf(side(1400), side(1400));
const [graph, workspace] = [graphOf(grid), Workspace.open()];
let partOf: Int32Array = new Int32Array();
const seconds = await leastSeconds(1, () => (partOf = partitionGraph(workspace, graph, 256)));
const cut = grid.edges.filter(([u, v]) => partOf[u] !== partOf[v]).length;
console.log(`A grid of ${grid.size} vertices in 256 parts: ${seconds.toFixed(2)} s`);
target('its cut over that of 16 × 16 squares', cut / (30 * side(1400)), { atMost: 1.25 });
workspace.release();
