import { type Dimension, InputError, nearest, type Shape, shapes, type SourceFile, z } from '@huygens/core';
import { readMesh } from '../formats/read.ts';
import { Cells } from '../meshes/cells.ts';
import { type Elements, elementsOfDimension, labelsOf, type MeshFile, meshError } from '../meshes/elements.ts';
import { COINCIDENCE, EPSILON } from '../precision.ts';
import { skinOfCells, skinOfFile } from '../surfaces/file-skin.ts';
import type { SolidShape } from '../surfaces/skin.ts';
import { type Motion, motionOf, moved, motionOptions } from './motion.ts';

export interface MeshShape extends SolidShape {
  readonly kind: 'mesh';
  /** As it was read, before `motion`. */
  readonly file: MeshFile;
  readonly source: SourceFile;
  /** Left out if the file gives no placement. */
  readonly motion?: Motion;
  readonly region?: string;
  /** Left out for a surface in space. */
  readonly cells?: Cells;
  /** Whether it is of the same file, and placed alike or not at all. */
  sharesCellsWith(other: MeshShape): boolean;
}

export function isMesh(shape: Shape): shape is MeshShape {
  return 'kind' in shape && shape.kind === 'mesh';
}

/** The domain and each of its regions name the same file. */
const read = new WeakMap<SourceFile, MeshFile>();

function isFlat({ position }: MeshFile, elements: readonly Elements[]): boolean {
  const [x, y, z] = position.map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const { nodes } of elements) {
      for (const node of nodes) [low, high] = [Math.min(low, axis[node]), Math.max(high, axis[node])];
    }
    return { width: high - low, rounding: 8 * EPSILON * Math.abs(high) };
  });
  return z.width <= COINCIDENCE * Math.max(x.width, y.width) + z.rounding;
}

function checkRegion(region: string, names: readonly string[]): void {
  if (names.includes(region)) return;
  const meant = nearest(region, names);
  const known =
    names.length > 0 ? `Its regions are ${names.slice(0, 24).join(', ')}.` : 'Put its cells in physical groups.';
  throw new InputError(`The mesh has no region "${region}".`, {
    key: ['region'],
    mend: `${meant === undefined ? '' : `Did you mean "${meant}"? `}${known}`,
  });
}

export const mesh = shapes.provide('mesh', {
  summary: 'A mesh file: cells in the plane, tetrahedra, or a closed surface in space.',
  options: (fields) =>
    z.strictObject({
      file: fields
        .file()
        .describe('A Gmsh file of version 2.2 or 4.1, of the first or second order, or an STL or OBJ file.'),
      region: z
        .union([z.string(), z.number()])
        .optional()
        .describe('The name or number of a physical group of cells or faces. The whole mesh if left out.'),
      weld: fields
        .real({ min: 0 })
        .optional()
        .describe("For a surface: the distance, in the file's units, within which vertices are one."),
      ...motionOptions(fields),
    }),
  create(options): MeshShape {
    const source = options.file;
    const file = read.get(source) ?? readMesh(source);
    read.set(source, file);
    const [solids, surfaces] = [3, 2].map((own) => elementsOfDimension(file, own));
    const elements = solids.length > 0 ? solids : surfaces;
    if (elements.length === 0) {
      throw meshError(
        file,
        'The mesh has no triangles, quadrilaterals or tetrahedra.',
        'Mesh it with "gmsh -2" or "gmsh -3". Once there are physical groups, Gmsh saves only the elements in them: add one for the cells.',
      );
    }
    const dimension: Dimension = solids.length === 0 && !file.spatial && isFlat(file, surfaces) ? 2 : 3;
    const region = options.region?.toString();
    if (region !== undefined) checkRegion(region, [...new Set(labelsOf(file, elements).flat())]);
    const motion = motionOf(options, dimension);
    const position = file.position.slice(0, dimension);
    const isWanted = (label: number): boolean => region === undefined || file.labels[label].includes(region);
    const filled = dimension === 2 || solids.length > 0;
    const cells = filled ? new Cells(file, motion ? moved(motion, position) : position, isWanted) : undefined;
    const skin = cells
      ? [{ label: cells.sideLabel.filter((_, facet) => cells.across[facet] < 0) }]
      : surfaces.map(({ label }) => ({ label: label.filter(isWanted) }));
    return {
      kind: 'mesh',
      dimension,
      sides: labelsOf(file, skin),
      otherNames: file.labels.flat().filter((name) => !/^\d+$/.test(name)),
      file,
      source,
      motion,
      region,
      cells,
      skin: () => (cells ? skinOfCells(cells) : skinOfFile(file, { isWanted, motion, weld: options.weld })),
      sharesCellsWith: ({ source: { bytes }, motion: other }) =>
        (!motion || JSON.stringify(motion) === JSON.stringify(other)) &&
        (bytes === source.bytes ||
          (bytes.length === source.bytes.length && bytes.every((byte, i) => byte === source.bytes[i]))),
    };
  },
});
