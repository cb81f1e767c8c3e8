// A finite element function, and its values at points.
import { gatherPoints, type Mesh, type Points, type Samples, type Values } from '@huygens/core';
import { range, widthOf } from '@huygens/numerics';
import { evaluateBasis } from '../elements/basis.ts';
import { CellMap } from './cell-map.ts';
import { locate } from './locate.ts';
import { scaleOf } from './matrix.ts';
import { Sampler } from './sampler.ts';
import { towards } from './site.ts';
import type { Space } from './space.ts';
import { cornersPerCell, groupBy } from './topology.ts';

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

/** The function with these values at the nodes. A pressure is left zero. */
export function interpolate(space: Space, sample: (points: Points, region: number) => Values): FiniteFunction {
  const { components, slotCount, mesh, element } = space;
  const regionOf = new Int32Array(space.firstPressure / components).fill(-1);
  const size = element.basis.functions.length;
  for (let cell = 0; cell < mesh.count; cell++) {
    for (let i = 0; i < size; i++) regionOf[space.slots[space.perCell * cell + i] / components] = mesh.region[cell];
  }
  const re = new Float64Array(slotCount);
  let im: Float64Array | undefined;
  for (const [region, nodes] of groupBy(range(regionOf.length), (node) => regionOf[node])) {
    if (region < 0) continue;
    const slots = nodes.map((node) => node * components);
    const found = sample(gatherPoints(space.places(), slots), region);
    if (found.im) im ??= new Float64Array(slotCount);
    for (let at = 0; at < found.re.length; at++) {
      const slot = slots[at % nodes.length] + Math.floor(at / nodes.length);
      re[slot] = found.re[at];
      if (im && found.im) im[slot] = found.im[at];
    }
  }
  return { space, values: { re, im } };
}

/** The vector of a function's unknowns, as a start for an iteration. */
export function unknownsOf({ space, values }: FiniteFunction, complex: boolean): Float64Array {
  const width = widthOf(complex);
  const x = new Float64Array(width * space.size);
  space.slotOf.forEach((slot, i) => {
    x[width * i] = values.re[slot] / scaleOf(space, slot);
    if (complex && values.im) x[2 * i + 1] = values.im[slot] / scaleOf(space, slot);
  });
  return x;
}
