import {
  type Context,
  type FieldRequest,
  gatherPoints,
  interleave,
  type KnownPotential,
  type Nodes,
  type Samples,
} from '@huygens/core';
import { complex, gemv } from '@huygens/numerics';
import { placeTargets } from '../near/close-targets.ts';
import { findNearPairs, nearReach } from '../near/near-pairs.ts';
import type { PanelSet } from '../panels/panel-set.ts';
import { FieldSums } from '../rule/field-sums.ts';
import { setCoordinate } from '../rule/nodes.ts';
import { smoothedRows } from './near-rows.ts';

const ENTRIES_AT_ONCE = 2 ** 19;
/** Sightings stand on two imaginary walls, so that one trace takes values on the first and derivatives on the second. */
const VIEWS = { value: [complex(1)], derivative: [undefined, complex(1)] };

/** One term of a target's value (part 0) or of a derivative, taken at a step (x, y) from it. */
interface Sighting {
  readonly target: number;
  readonly part: number;
  readonly x: number;
  readonly y: number;
  readonly factor: number;
}

function pointsOf(targets: FieldRequest['targets'], sightings: readonly Sighting[]): Nodes {
  const { count, position, residue } = gatherPoints(
    targets,
    sightings.map(({ target }) => target),
  );
  const points = { count, position, residue: residue ?? position.map(() => new Float64Array(count)) };
  sightings.forEach(({ x, y }, index) =>
    [x, y].forEach((step, axis) =>
      setCoordinate(points, axis, index, position[axis][index], points.residue[axis][index] + step),
    ),
  );
  const normal = [1, 2].map((axis) => Float64Array.from(sightings, ({ part }) => Number(part === axis)));
  return { ...points, normal, wall: Int32Array.from(sightings, ({ part }) => Math.min(part, 1)) } as unknown as Nodes;
}

/** The smoothed potential of one ring, whose density is given at the nodes of its panels. */
export async function smoothedField(
  set: PanelSet,
  { potential, density }: KnownPotential,
  { targets, region, gradient, tolerance }: FieldRequest,
  context: Context,
): Promise<Samples> {
  const pairs = findNearPairs(set, targets, nearReach(set.order, tolerance));
  const { points, extrapolations } = placeTargets(set, targets, pairs, region, gradient);
  const sightings: Sighting[] = [];
  const itself = { x: 0, y: 0, factor: 1 };
  for (let target = 0; target < points.count; target++) {
    sightings.push({ ...itself, target, part: 0 });
    for (const station of gradient ? (extrapolations.get(target)?.stations ?? [itself]) : [])
      sightings.push({ ...station, target, part: 1 }, { ...station, target, part: 2 });
  }
  const sums = new FieldSums(potential.kernel, targets.count, gradient, true);
  const step = Math.ceil(ENTRIES_AT_ONCE / set.nodes.count);
  for (let done = 0; done < sightings.length; done += step) {
    const some = sightings.slice(done, done + step);
    await context.workspace.scoped(async (workspace) => {
      const job = { set, targets: pointsOf(points, some), tolerance };
      const rows = await smoothedRows({ ...VIEWS, potential }, job, { ...context, workspace });
      const seen = workspace.float64(2 * some.length);
      gemv(workspace, rows, interleave(density, true, workspace.float64(2 * set.nodes.count)), seen);
      some.forEach(({ target, part, factor }, index) => {
        sums.rows[0][part].re[target] += factor * seen[2 * index];
        sums.rows[0][part].im![target] += factor * seen[2 * index + 1];
      });
    });
    await context.checkpoint('evaluating near the walls', done / sightings.length);
  }
  return sums.samples;
}
