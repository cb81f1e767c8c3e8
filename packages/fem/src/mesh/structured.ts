// Grids that fit a layout whose sides are all at right angles.
import { describePart, isRefusal, type Layout, type Mesh, type Points, type Refusal, type Wall } from '@huygens/core';
import { evenLines, type Grid, meshOfGrid, type Pattern } from './grid.ts';
import { isStraight } from './walls.ts';

/** Equal cells along each of the domain's own axes, or cells of at most a size between the sides. */
export type Resolution = { readonly cells: readonly number[] } | { readonly size: number };

type Vector = readonly number[];

/** A layout in coordinates along its own axes. */
interface Plan {
  readonly origin: Vector;
  readonly axes: readonly Vector[];
  /** For each axis, the coordinates at which sides lie or end, and the number of the grid line at each. */
  readonly levels: readonly Vector[];
  readonly numbers: readonly Vector[];
  /** Opposite corners, as indices into the levels. */
  readonly tiles: readonly { readonly side: number; readonly ends: readonly Vector[] }[];
}

/** Along the bottom of a rectangle, and otherwise along the wall of the domain that is closest to level. */
function axesAlong(walls: readonly Wall[]): Vector[] {
  const directions = walls
    .filter(({ loop }) => loop === 0)
    .map(({ edge: { name, start, end } }) => {
      const [x, y] = [end[0] - start[0], end[1] - start[1]];
      return { x: x / Math.hypot(x, y), y: y / Math.hypot(x, y), rank: name === 'bottom' ? 2 : 0 };
    });
  const { x, y } = directions.reduce((a, b) => (b.rank + b.x > a.rank + a.x ? b : a));
  return [
    [x, y],
    [-y, x],
  ];
}

function planOf(layout: Layout, resolution: Resolution): Plan | Refusal {
  const { dimension, walls, loops, faces = [], bounds } = layout;
  const refuse = (cause: string): Refusal => ({
    refused:
      'cells' in resolution
        ? `${cause}; in 2D, fem takes any shapes if it has a \`size\` in place of \`cells\``
        : cause,
  });
  const nameOf = (side: number): string => describePart((dimension === 2 ? loops[walls[side].loop] : faces[side]).part);
  if (layout.mesh) return { refused: 'a grid cannot replace the cells of a mesh file' };
  if (!layout.regions[0].bounded) return refuse('a grid needs a `domain`');
  const bent = walls.findIndex((wall) => wall.periodic || !isStraight(wall));
  if (bent >= 0) return refuse(`a grid needs straight sides, and ${nameOf(bent)} is curved`);
  const slit = loops.find(({ closed }) => !closed);
  if (slit) return refuse(`a grid cannot be cut along ${describePart(slit.part)}, which is an open arc`);
  const axes = dimension === 2 ? axesAlong(walls) : layout.axes;
  if (!axes) return { refused: 'a grid in space needs boxes' };
  if ('cells' in resolution && resolution.cells.length !== dimension) {
    return { refused: `\`cells\` needs ${dimension} counts in ${dimension}D` };
  }

  const given = [
    ...walls.map(({ edge }, side) => ({ side, ends: [edge.start, edge.end] })),
    ...faces.flatMap(({ tiles = [] }, side) => tiles.map((ends) => ({ side, ends }))),
  ];
  const [origin] = given[0].ends;
  const along = (point: Vector, axis: Vector): number =>
    axis.reduce((sum, a, i) => sum + a * (point[i] - origin[i]), 0);
  const rounding = 32 * Number.EPSILON * Math.max(...[...bounds.min, ...bounds.max].map(Math.abs));
  const sorted = axes.map((axis) =>
    given.flatMap(({ ends }) => ends.map((end) => along(end, axis))).sort((a, b) => a - b),
  );
  const slack = sorted.map((all) => rounding + 1e-11 * (all[all.length - 1] - all[0]));
  const levels = sorted.map((all, axis) => all.filter((level, i) => i === 0 || level - all[i - 1] > slack[axis]));
  const tiles = given.map(({ side, ends }) => ({
    side,
    ends: ends.map((end) =>
      axes
        .map((axis, i) => along(end, axis) + slack[i] / 2)
        .map((at, i) => levels[i].findLastIndex((level) => level <= at)),
    ),
  }));
  const askew = tiles.find(({ ends: [from, to] }) => from.filter((level, axis) => level === to[axis]).length !== 1);
  if (askew) return refuse(`a grid needs sides at right angles, and ${nameOf(askew.side)} has others`);

  const numbers = levels.map((own, axis) => {
    const width = own[own.length - 1] - own[0];
    if ('size' in resolution) {
      let line = 0;
      const cellsOver = (gap: number): number => Math.max(1, Math.ceil((gap - slack[axis]) / resolution.size));
      return own.map((level, i) => (line += i > 0 ? cellsOver(level - own[i - 1]) : 0));
    }
    const step = width / resolution.cells[axis];
    return own.map((level) => {
      const line = Math.round((level - own[0]) / step);
      return Math.abs(level - own[0] - line * step) <= slack[axis] ? line : NaN;
    });
  });
  const stray = tiles.findLast(({ ends }) =>
    ends.some((end) => end.some((level, axis) => isNaN(numbers[axis][level]))),
  );
  if (stray) return refuse(`the sides of ${nameOf(stray.side)} do not lie on the lines of the grid`);
  return { origin, axes, levels, numbers, tiles };
}

/** From coordinates along the plan's axes. */
function inSpace({ count, position }: Points, { origin, axes }: Plan): Points {
  const image = origin.map((shift, axis) => {
    const values = new Float64Array(count);
    position.forEach((own, k) => {
      const factor = axes[k][axis];
      if (factor !== 0) for (let i = 0; i < count; i++) values[i] += factor * own[i];
    });
    if (shift !== 0) for (let i = 0; i < count; i++) values[i] += shift;
    return values;
  });
  return { count, position: image };
}

/** The levels cut space into blocks, each of one region. */
function gridOf(layout: Layout, plan: Plan): Grid {
  const { levels, numbers } = plan;
  const lines = numbers.map((own) => new Float64Array(own[own.length - 1] + 1));
  const blocks = lines.map(({ length }) => new Int32Array(length));
  const centres = levels.map((): number[] => []);
  const total = levels.reduce((product, { length }) => product * (length - 1), 1);
  let stride = 1;
  levels.forEach((own, axis) => {
    for (let i = 0; i + 1 < own.length; i++) {
      const [first, last] = numbers[axis].slice(i);
      lines[axis].set(evenLines(own[i], own[i + 1], last - first), first);
      blocks[axis].fill(i * stride, first, last);
    }
    for (let block = 0; block < total; block++) {
      const i = Math.floor(block / stride) % (own.length - 1);
      centres[axis].push((own[i] + own[i + 1]) / 2);
    }
    stride *= own.length - 1;
  });
  const regions = layout.locate(
    inSpace({ count: total, position: centres.map((own) => Float64Array.from(own)) }, plan),
  );
  const tiles = plan.tiles.map(({ side, ends }) => {
    const [from, to] = ends.map((end) => end.map((level, axis) => numbers[axis][level]));
    return { side, from, to, parametrized: layout.dimension === 2 };
  });
  const [x, y, z = new Int32Array(1)] = blocks;
  return { lines, tiles, regionAt: (i, j, k) => regions[x[i] + y[j] + z[k]] };
}

/** How many squares or cubes `structuredMesh` would lay along each axis, or its refusal, at next to no cost. */
export function checkStructured(layout: Layout, resolution: Resolution): { counts: number[] } | Refusal {
  const plan = planOf(layout, resolution);
  return isRefusal(plan) ? plan : { counts: plan.numbers.map((own) => own[own.length - 1]) };
}

export function structuredMesh(layout: Layout, resolution: Resolution, pattern: Pattern = 'parallel'): Mesh | Refusal {
  const plan = planOf(layout, resolution);
  if (isRefusal(plan)) return plan;
  const mesh = meshOfGrid(gridOf(layout, plan), pattern);
  return { ...mesh, vertices: inSpace(mesh.vertices, plan) };
}
