// A finite element function, and its values at points.
import type { Mesh, Points, Samples, Values } from '@huygens/core';
import { evaluateBasis } from '../elements/basis.ts';
import { CellMap } from './cell-map.ts';
import { locate } from './locate.ts';
import { Sampler } from './sampler.ts';
import { towards } from './site.ts';
import type { Space } from './space.ts';
import { cornersPerCell } from './topology.ts';

export interface FiniteFunction {
  readonly space: Space;
  /** One for each slot. */
  readonly values: Values;
}

/** A point outside the mesh, or outside the region, takes the polynomial of the nearest cell. */
export function sampleFunction(
  u: FiniteFunction,
  points: Points,
  { region, gradient = false }: { readonly region?: number; readonly gradient?: boolean } = {},
): Samples {
  const { space } = u;
  const { dimension, mesh } = space;
  const { cells, reference } = locate(space, points, region);
  const sampler = new Sampler(u, points.count, gradient);
  const { bases } = sampler;
  const tables = bases.map(({ functions }) => new Float64Array((dimension + 1) * functions.length));
  const map = new CellMap(space);
  for (let point = 0; point < points.count; point++) {
    for (let a = 0; a < dimension; a++) map.reference[a] = reference[dimension * point + a];
    for (let i = 0; i < bases.length; i++) evaluateBasis(bases[i], map.reference, tables[i]);
    if (gradient) {
      map.enter(cells[point]);
      map.follow();
    }
    sampler.take(point, cells[point], map.frame, tables, 0);
  }
  const regionOf = (point: number): number => mesh.region[cells[point]];
  return sampler.samples(() => intoCells(mesh, points, cells), regionOf);
}

function intoCells(mesh: Mesh, { count, position }: Points, cells: Int32Array): Points {
  const perCell = cornersPerCell(mesh);
  const moved = mesh.vertices.position.map((vertices, axis) =>
    position[axis].map((x, i) => {
      let centre = 0;
      for (let corner = 0; corner < perCell; corner++) centre += vertices[mesh.corners[perCell * cells[i] + corner]];
      return towards(x, centre / perCell);
    }),
  );
  return { count, position: moved };
}
