// A problem as the volume equation sees it: cells in a uniform background, each with a contrast χ = ε / ε_b - 1.
import {
  addScaled,
  constantValues,
  type Data,
  describePart,
  type ElectromagneticMedium,
  gatherPoints,
  isRefusal,
  type Kernel,
  type KeyPath,
  type Part,
  type Primitive,
  type Problem,
  type Values,
  zeroValues,
} from '@huygens/core';
import { magnitude, over, plus, times } from '@huygens/numerics';
import { AXES, type Cell, CellMaker, placeOf, type Vector } from './cells.ts';
import { Mesh } from './mesh.ts';
import { shifted } from './vectors.ts';

/** The most phase, inside the material, over half a cell. */
const MOST_PHASE = 5;
/** A bar is cut into pieces no more than this many times as long as wide, but not into more than so many. */
const MOST_ASPECT = 4;
const MOST_SLICES = 16;
/** A box is cut where a grid of its permittivity is not smooth, if that makes no more cells than this. */
const MOST_GRID_CELLS = 512;
const SURVEY_ORDER = 6;
const SAME = 1e-12;

export interface Obstacle {
  readonly refused: string;
  readonly mend: string;
  readonly key: KeyPath;
}

function primitiveOf({ shape }: Part): Primitive | undefined {
  return 'primitive' in shape ? shape.primitive : undefined;
}

function obstacleIn(part: Part, background: ElectromagneticMedium): Obstacle | undefined {
  const [name, mend] = [describePart(part), 'Use the discretization boundary, with uniform materials.'];
  if (!part.material) return { refused: `${name} is a conductor, with no field inside`, mend, key: part.key };
  if (!primitiveOf(part))
    return { refused: `${name} is no box, cylinder, sphere or ellipsoid`, mend, key: [...part.key, 'shape'] };
  const [own, around] = [part.material.electromagnetic!.mu.constant, background.mu.constant!];
  if (!own || magnitude(plus(own, times(-1, around))) > SAME * magnitude(around))
    return { refused: `mu in ${name} is not that of the background`, mend, key: [...part.key, 'material'] };
  return undefined;
}

/** Why a problem of Maxwell's equations is not one for the volume equation. */
export function obstacleTo({ equation, domain, bodies, layout, incident, method }: Problem): Obstacle | undefined {
  const mend = 'Use the discretization boundary, with uniform materials.';
  if (domain) return { refused: 'it needs all space as its background, and no domain', mend, key: domain.key };
  if (isRefusal(equation.kernel(3))) {
    const refused = 'its background must be uniform';
    return { refused, mend: 'Put what varies into the material of a body.', key: ['equation'] };
  }
  for (const slot of ['formulation', 'quadrature']) {
    if (method[slot]) return { refused: `it takes no ${slot}`, mend: `Leave the ${slot} out.`, key: ['method', slot] };
  }
  for (const part of bodies) {
    const obstacle = obstacleIn(part, equation.electromagnetic!);
    if (obstacle) return obstacle;
  }
  // Boxes that only touch have faces in common too, but no patches.
  const nested = layout.faces!.find((face) => face.outside !== 0 && face.patches)?.part;
  if (nested) return { refused: `${describePart(nested)} lies inside another body`, mend, key: nested.key };
  if (incident.some(({ region }) => region !== 0))
    return { refused: 'it takes no dipole inside a body', mend, key: ['incident'] };
  return undefined;
}

function evenCuts(parts: number): number[] {
  return Array.from({ length: parts + 1 }, (_, i) => (2 * i) / parts - 1);
}

/** Along each axis of a box that lies along those of a grid, the planes of the grid. */
function gridCuts({ model, centre, axes }: Primitive, { breaks }: Data): Vector[] | undefined {
  const along = axes.map((axis) => AXES.filter((k) => Math.abs(axis[k]) > SAME * Math.hypot(...axis)));
  if (model !== 'cube' || !breaks || along.some(({ length }) => length > 1)) return undefined;
  const cuts = along.map(([k], own) => {
    const planes = Array.from(breaks[k] ?? [], (at) => (at - centre[k]) / axes[own][k]);
    return [-1, ...planes.filter((at) => Math.abs(at) < 1 - 1e-9).sort((a, b) => a - b), 1];
  });
  return cuts.reduce((count, { length }) => count * (length - 1), 1) <= MOST_GRID_CELLS ? cuts : undefined;
}

export class Scatterers {
  readonly kernel: Kernel;
  readonly background: ElectromagneticMedium;
  /** Cells and nodes are placed from here, so that a distant origin costs no digits. */
  readonly origin: Vector;
  /** Each as one cell. */
  readonly bodies: readonly Cell[];
  /** For each body, a few values of ε / ε_b from all over it. */
  readonly ratios: readonly Values[];
  readonly varies: boolean;
  private readonly permittivities: readonly Data[];
  private readonly maker = new CellMaker();

  constructor(readonly problem: Problem) {
    const { equation, layout, bodies } = problem;
    this.kernel = equation.kernel(3) as Kernel;
    this.background = equation.electromagnetic!;
    this.origin = AXES.map((k) => (layout.bounds.min[k] + layout.bounds.max[k]) / 2);
    this.permittivities = bodies.map(({ material }) => material!.electromagnetic!.epsilon);
    this.varies = this.permittivities.some(({ constant }) => !constant);
    this.bodies = bodies.map((part, body) => {
      const { centre, ...rest } = primitiveOf(part)!;
      return this.maker.make({ ...rest, centre: centre.map((at, k) => at - this.origin[k]) }, body);
    });
    this.ratios = this.bodies.map((cell) => {
      const contrast = this.contrastOn(new Mesh([cell], this.permittivities[cell.body].constant ? 1 : SURVEY_ORDER));
      return { ...contrast, re: contrast.re.map((value) => value + 1) };
    });
  }

  /** The largest |k| in a body or round it. */
  wavenumberIn(body: number): number {
    const { re, im } = this.ratios[body];
    const ratio = re.reduce((most, value, i) => Math.max(most, Math.hypot(value, im?.[i] ?? 0)), 1);
    return magnitude(this.kernel.wavenumber) * Math.sqrt(ratio);
  }

  /** For each body and each of its axes, where it is cut, from -1 to 1. Only flat sides allow cuts. */
  cuts(counts?: Vector): Vector[][] {
    return this.bodies.map(({ model, centre, axes, body }) => {
      const widths = axes.map((axis) => Math.hypot(...axis));
      const slender = MOST_ASPECT * widths.toSorted((a, b) => a - b)[1];
      const inSpace = { model, axes, centre: centre.map((at, k) => at + this.origin[k]) };
      const grid = counts ? undefined : gridCuts(inSpace, this.permittivities[body]);
      return widths.map((width, k) => {
        if (model === 'ball' || (model === 'cylinder' && k < 2)) return evenCuts(1);
        const wanted = Math.max((this.wavenumberIn(body) * width) / MOST_PHASE, Math.min(MOST_SLICES, width / slender));
        const parts = counts?.[k] ?? Math.ceil(wanted - SAME);
        return grid && grid[k].length > parts ? grid[k] : evenCuts(parts);
      });
    });
  }

  cells(cuts: readonly (readonly Vector[])[]): Cell[] {
    return this.bodies.flatMap((whole) => {
      const [xs, ys, zs] = cuts[whole.body].map((planes) =>
        planes.slice(1).map((high, i) => ({ middle: (high + planes[i]) / 2, half: (high - planes[i]) / 2 })),
      );
      return xs
        .flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))
        .map((spans) => {
          const centre = placeOf(
            whole,
            spans.map(({ middle }) => middle),
          );
          const axes = whole.axes.map((axis, k) => axis.map((value) => value * spans[k].half));
          return this.maker.make({ model: whole.model, centre, axes }, whole.body);
        });
    });
  }

  permittivityOn({ nodes, cellOf }: Mesh): Values {
    const members = new Map<number, number[]>();
    cellOf.forEach(({ body }, node) => members.get(body)?.push(node) ?? members.set(body, [node]));
    const all = zeroValues(nodes.count, true);
    for (const [body, own] of members) {
      const { re, im } = this.permittivities[body].sample(shifted(gatherPoints(nodes, own), this.origin, 1));
      own.forEach((node, i) => {
        all.re[node] = re[i];
        all.im![node] = im?.[i] ?? 0;
      });
    }
    return all;
  }

  contrastOn(mesh: Mesh): Values {
    const [around, { count }] = [this.background.epsilon.constant!, mesh.nodes];
    const excess = addScaled(this.permittivityOn(mesh), -1, constantValues(count, around));
    return addScaled(zeroValues(count, true), over(1, around), excess);
  }
}
