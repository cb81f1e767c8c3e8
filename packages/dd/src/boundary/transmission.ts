// Transmission operators, Sections 4 and 4.2 of Jerez-Hanckes, Pérez-Arancibia and Turc (2017). Each takes u to a flux
// times |x'|, and stands for the Dirichlet-to-Neumann map of the subdomain across its face.
// They carry |ρ| where the paper has ρ > 0. So all absorb even beside a metal, which makes each Robin problem well
// posed, and the sum of two opposite ones invertible.
import type { Context, Layout, Refusal } from '@huygens/core';
import {
  type Complex,
  complex,
  copyMatrix,
  inverseFft,
  magnitude,
  type Matrix,
  plus,
  scaleVector,
  subMatrix,
  times,
  type Workspace,
  zeroMatrix,
} from '@huygens/numerics';
import { type DenseSystem, solveEach } from '../interface/matrices.ts';
import type { Face, Partition } from '../interface/partition.ts';
import type { Transmission } from '../interface/robin.ts';
import { type Border, damped, type Stretch } from './border.ts';
import { radiusOf } from './subdomains.ts';

export interface Decomposition {
  readonly layout: Layout;
  readonly partition: Partition;
  readonly borders: readonly Border[];
  /** By wall. */
  readonly stretches: readonly Stretch[];
}

type Builder = (decomposition: Decomposition, context: Context) => Promise<Transmission | Refusal> | Transmission;

/** An operator that is a convolution on each wall. `entries` are interleaved, by the distance in nodes. */
function wallByWall(
  { partition, borders, stretches }: Decomposition,
  entries: (face: Face, wall: number) => Float64Array,
  workspace: Workspace,
): Transmission {
  const operators = new Map<Face, Matrix>();
  for (const face of partition.parts.flatMap(({ faces }) => faces)) {
    const operator = zeroMatrix(workspace, face.count, face.count, true);
    let first = 0;
    for (const wall of borders[face.subdomain].subdomain.shared.get(face.opposite.subdomain)!) {
      const [{ count }, row] = [stretches[wall], entries(face, wall)];
      for (let i = 0; i < count; i++) {
        for (let j = 0, at = 2 * ((first + i) * face.count + first); j < count; j++, at += 2) {
          operator.data[at] = row[2 * Math.abs(i - j)];
          operator.data[at + 1] = row[2 * Math.abs(i - j) + 1];
        }
      }
      first += count;
    }
    operators.set(face, operator);
  }
  return operators;
}

/** -iη, with η = k outside at a radius of 1, and at least 1. Only this sign absorbs when time goes as exp(-iωt). */
const robin: Builder = (decomposition, { workspace }) => {
  const { layout, borders, stretches } = decomposition;
  const { kernel, conductivity } = borders[0].subdomain;
  const entries = (_: Face, wall: number): Float64Array => {
    const radius = radiusOf(layout.loops[layout.walls[wall].loop].bounds);
    const row = new Float64Array(2 * stretches[wall].count);
    row[1] = -magnitude(conductivity) * Math.max(1, magnitude(kernel.wavenumber) * radius);
    return row;
  };
  return wallByWall(decomposition, entries, workspace);
};

function principalRoot({ re, im }: Complex): Complex {
  const [size, angle] = [Math.sqrt(Math.hypot(re, im)), Math.atan2(im, re) / 2];
  return complex(size * Math.cos(angle), size * Math.sin(angle));
}

/** χ √(m² - κ²) χ, (4.19), for the modes m of the shape's parameter. χ is the indicator of a wall. */
const squareRoot: Builder = (decomposition, { workspace }) => {
  const { layout, borders, stretches } = decomposition;
  const entries = ({ opposite }: Face, wall: number): Float64Array => {
    const { kernel, conductivity } = borders[opposite.subdomain].subdomain;
    const { count, span } = stretches[wall];
    const meanSpeed = layout.walls[wall].length / span;
    const kappa = times(meanSpeed, damped(kernel.wavenumber, meanSpeed));
    const period = Math.round((2 * Math.PI * count) / span);
    const row = new Float64Array(2 * period);
    for (let index = 0; index < period; index++) {
      const square = plus(Math.min(index, period - index) ** 2, times(-1, times(kappa, kappa)));
      const { re, im } = times(magnitude(conductivity), principalRoot(square));
      row.set([re, im], 2 * index);
    }
    inverseFft(row);
    return row;
  };
  return wallByWall(decomposition, entries, workspace);
};

/** The neighbour's own map, cut down to the face, (4.15). */
const dirichletToNeumann: Builder = ({ partition, borders }, context) =>
  context.workspace.scoped(async (workspace) => {
    const systems: DenseSystem[] = [];
    for (const border of borders) systems.push(await border.dirichletToNeumann({ ...context, workspace }));
    if (!(await solveEach(systems, 'finding Dirichlet-to-Neumann maps', context)))
      return { refused: 'a Dirichlet-to-Neumann map is singular to working precision; try another transmission' };
    const operators = new Map<Face, Matrix>();
    for (const { subdomain, first, count, opposite } of partition.parts.flatMap(({ faces }) => faces)) {
      const operator = zeroMatrix(context.workspace, count, count, true);
      copyMatrix(workspace, subMatrix(systems[subdomain].b, first, first, count, count), operator);
      scaleVector(workspace, magnitude(borders[subdomain].subdomain.conductivity), operator.data);
      operators.set(opposite, operator);
    }
    return operators;
  });

export const TRANSMISSIONS = { robin, dtn: dirichletToNeumann, 'square-root': squareRoot } as const;
