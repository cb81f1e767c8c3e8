import {
  type Arrangement,
  type Curve,
  describePart,
  type Edge,
  type Layout,
  layouts,
  type Part,
  type Points,
  type Refusal,
  type Region,
  type Wall,
} from '@huygens/core';
import { hullOf, widened } from '@huygens/core/internal';
import { BoxTree } from '../box-tree.ts';
import { outlineOfMesh } from '../meshes/walls.ts';
import { coincidence } from '../precision.ts';
import { isMesh } from '../shapes/mesh.ts';
import { checkPart } from './conditions.ts';
import { nestingOf } from './nesting.ts';
import { outlineOf } from './outline.ts';
import { cast } from './queries.ts';
import { withSharedStretches } from './sharing.ts';
import { type Scene, wallsOf } from './walls.ts';

function locator(scene: Scene, walls: readonly Wall[], boxes: BoxTree): Layout['locate'] {
  const { outlines, insides, depths, beyond } = scene;
  const onWall = new Map<Edge | undefined, number>(walls.map((wall) => [wall.edge, wall.outside ?? wall.inside ?? -1]));
  const point = [NaN, NaN];
  const regionAt = (x: number, y: number): number => {
    if (Number.isNaN(x + y)) return -1;
    let innermost = -1;
    point[0] = x;
    point[1] = y;
    for (let k = boxes.search(point, point) - 1; k >= 0; k--) {
      const index = boxes.found[k];
      const { closed, root, rounding } = outlines[index];
      const side = closed && cast(root, x, y, rounding);
      if (typeof side !== 'boolean') return onWall.get(side.edge) ?? -1;
      if (side && (innermost < 0 || depths[index] > depths[innermost])) innermost = index;
    }
    return innermost < 0 ? beyond : insides[innermost];
  };
  return ({ count, position: [x, y] }: Points) => {
    const regions = new Int32Array(count);
    for (let i = 0; i < count; i++) regions[i] = regionAt(x[i], y[i]);
    return regions;
  };
}

function curveOf(part: Part): Curve | undefined {
  const { shape } = part;
  if (isMesh(shape)) return shape.cells && outlineOfMesh(shape.cells, part);
  return 'curve' in shape ? shape.curve : undefined;
}

function build({ dimension, equation, domain, bodies }: Arrangement): Layout | Refusal {
  const parts = domain ? [domain, ...bodies] : bodies;
  if (dimension !== 2) return { refused: 'it lays out shapes in the plane' };
  if (domain && isMesh(domain.shape)) return { refused: 'the domain comes with its own cells' };
  const curves = parts.map(curveOf);
  const stranger = parts.find((_, index) => !curves[index]);
  if (stranger) return { refused: `it lays out curves, and ${describePart(stranger)} is not one` };

  const separate = parts.flatMap((part, index) => {
    const curve = curves[index];
    if (curve) checkPart(part, curve.edges, curve.closed, part === domain);
    return curve ? outlineOf(part, curve) : [];
  });
  // The margin also covers what Newton's method may leave of an extreme.
  const boxes = new BoxTree(
    separate.map((outline) => widened(outline.bounds, 1e-2 * outline.size + coincidence(outline))),
  );
  const outlines = withSharedStretches(separate, boxes);
  const nesting = nestingOf(outlines, boxes, domain !== undefined);

  const regions: Region[] = [{ equation, bounded: domain !== undefined }];
  const insides = parts.map((part) => {
    if (part.material) return regions.push({ equation: part.material, bounded: true, part }) - 1;
    return part === domain ? 0 : -1;
  });
  const scene = { ...nesting, outlines, insides, beyond: domain ? -1 : 0 };
  const { walls, loops, vertices } = wallsOf(scene);
  const bounds = loops.length > 0 ? hullOf(loops.map((loop) => loop.bounds)) : { min: [0, 0], max: [0, 0] };
  return { dimension, regions, walls, loops, vertices, bounds, locate: locator(scene, walls, boxes) };
}

export const planar = layouts.provide('planar', {
  summary: 'Curves in the plane: apart, nested, or sharing edges where one has a material.',
  create: () => ({ build }),
});
