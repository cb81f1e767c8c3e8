// Boxes with parallel edges, inside a box or touching in all space. The planes of their sides cut it into blocks.
import {
  type Arrangement,
  describePart,
  type Face,
  type Layout,
  layouts,
  type Part,
  type Points,
  type Refusal,
} from '@huygens/core';
import { once } from '@huygens/numerics/internal';
import { intervalAt } from '../edges/edge.ts';
import { rankOf } from '../meshes/borders.ts';
import { COINCIDENCE, EPSILON } from '../precision.ts';
import { BOX_SIDES, type BoxShape, isBox } from '../shapes/box.ts';
import { cross, dot } from '../shapes/motion.ts';
import { type Chart, difference, transposed } from '../surfaces/chart.ts';
import { partsOf, tiled, widthFor } from '../surfaces/exact-charts.ts';
import { patchesOf } from '../surfaces/patches.ts';
import { type Piece, stitched } from '../surfaces/pieces.ts';
import { conditionOn } from './conditions.ts';
import { shapeError, subject } from './outline.ts';

type Vector = readonly number[];

const AXES = [0, 1, 2];
const MOST_BLOCKS = 2 ** 24;

/** A box, by the numbers of the planes that bound it along each axis. */
interface Range {
  readonly part: Part;
  readonly shape: BoxShape;
  readonly low: Vector;
  readonly high: Vector;
  /** The region inside it, or -1. */
  readonly region: number;
}

class Blocks {
  readonly axes: readonly Vector[];
  /** For each axis, the increasing coordinates of the planes. */
  readonly levels: readonly Vector[];
  private readonly origin: Vector;
  private readonly slack: Vector;
  private regions = new Int32Array(0);

  /** `beyond` is the region round all the blocks. */
  constructor(
    shapes: readonly BoxShape[],
    private readonly beyond: number,
  ) {
    const [{ corners, axes }] = shapes;
    this.axes = [axes[0], axes[1], cross(axes[0], axes[1])];
    this.origin = corners[0];
    const rounding = 16 * EPSILON * Math.max(...corners.flat().map(Math.abs));
    this.slack = this.local(corners[1]).map((width) => COINCIDENCE * Math.abs(width) + rounding);
    const all = shapes.flatMap((shape) => shape.corners.map((corner) => this.local(corner)));
    this.levels = AXES.map((axis) => {
      const sorted = all.map((point) => point[axis]).sort((a, b) => a - b);
      return sorted.filter((level, i) => i === 0 || level - sorted[i - 1] > this.slack[axis]);
    });
  }

  get count(): number {
    return this.levels.reduce((product, { length }) => product * (length - 1), 1);
  }

  rangeOf({ corners }: BoxShape): Pick<Range, 'low' | 'high'> {
    const [a, b] = corners.map((corner) =>
      this.local(corner).map((at, axis) => this.levels[axis].findLastIndex((level) => level <= at)),
    );
    return {
      low: AXES.map((axis) => Math.min(a[axis], b[axis])),
      high: AXES.map((axis) => Math.max(a[axis], b[axis])),
    };
  }

  pointAt(planes: Vector): number[] {
    const local = planes.map((plane, axis) => this.levels[axis][plane]);
    return this.origin.map((shift, i) => shift + local.reduce((sum, at, axis) => sum + at * this.axes[axis][i], 0));
  }

  /** Later ranges cover earlier ones. */
  fill(ranges: readonly Range[]): void {
    this.regions = new Int32Array(this.count);
    for (const { low, high, region } of ranges) {
      for (let k = low[2]; k < high[2]; k++) {
        for (let j = low[1]; j < high[1]; j++)
          this.regions.fill(region, this.indexOf(low[0], j, k), this.indexOf(high[0], j, k));
      }
    }
  }

  /** The charts of the rectangle that starts at `from` and faces along an axis. Neighbours are cut alike. */
  chartsAt(from: Vector, axis: number): Chart[] {
    const { levels } = this;
    const width = widthFor(levels.map((own) => own[own.length - 1] - own[0]));
    const sides = [(axis + 1) % 3, (axis + 2) % 3];
    const corner = this.pointAt(from);
    const [along, across] = sides.map((k) => difference(this.pointAt(from.with(k, from[k] + 1)), corner));
    const [columns, rows] = sides.map((k) => partsOf(levels[k][from[k] + 1] - levels[k][from[k]], width));
    return tiled(corner, along, across, columns, rows);
  }

  regionAt([i, j, k]: Vector): number {
    const within = [i, j, k].every((block, axis) => block >= 0 && block + 1 < this.levels[axis].length);
    return within ? this.regions[this.indexOf(i, j, k)] : this.beyond;
  }

  locate(point: Vector): number {
    let best = -1;
    const [xs, ys, zs] = this.local(point).map((at, axis) => {
      const [levels, slack] = [this.levels[axis], this.slack[axis]];
      if (at <= levels[0] + slack || at >= levels[levels.length - 1] - slack) best = this.beyond;
      if (!(at >= levels[0] - slack && at <= levels[levels.length - 1] + slack)) return [];
      const [low, high] = [intervalAt(levels, at - slack), intervalAt(levels, at + slack)];
      return low === high ? [low] : [low, high];
    });
    for (const i of xs) {
      for (const j of ys) {
        for (const k of zs) {
          const region = this.regions[this.indexOf(i, j, k)];
          if (rankOf(region) > rankOf(best)) best = region;
        }
      }
    }
    return best;
  }

  private local(point: Vector): number[] {
    const offset = point.map((at, i) => at - this.origin[i]);
    return this.axes.map((axis) => dot(axis, offset));
  }

  private indexOf(i: number, j: number, k: number): number {
    return i + (this.levels[0].length - 1) * (j + (this.levels[1].length - 1) * k);
  }
}

function holds(outer: Range, inner: Range): boolean {
  return AXES.every((axis) => outer.low[axis] <= inner.low[axis] && inner.high[axis] <= outer.high[axis]);
}

/** Whether two share part of a side or, if both are penetrable, so much as a corner. */
function anyTouch(ranges: readonly Range[]): boolean {
  const touch = (a: Range, b: Range): boolean => {
    const shared = AXES.map((axis) => Math.min(a.high[axis], b.high[axis]) - Math.max(a.low[axis], b.low[axis]));
    if (shared.some((length) => length < 0)) return false;
    const flat = shared.filter((length) => length === 0).length;
    if (flat === 0) return AXES.some((axis) => a.low[axis] === b.low[axis] || a.high[axis] === b.high[axis]);
    return flat === 1 || (a.region > 0 && b.region > 0);
  };
  const sorted = ranges.toSorted((a, b) => a.low[0] - b.low[0]);
  return sorted.some((own, i) => {
    for (let next = i + 1; sorted[next]?.low[0] <= own.high[0]; next++) if (touch(own, sorted[next])) return true;
    return false;
  });
}

function checkPlaces(ranges: readonly Range[], domain?: Range): void {
  for (const { part, low, high } of ranges) {
    if (AXES.every((axis) => low[axis] < high[axis])) continue;
    throw shapeError(
      part,
      `${subject(part)} is so thin that rounding loses it.`,
      'Make it thicker, or move the origin near it.',
    );
  }
  ranges.forEach((body, index) => {
    const { part } = body;
    if (domain && !holds(domain, body))
      throw shapeError(part, `${subject(part)} reaches outside the domain.`, 'Keep the body inside the domain.');
    for (const other of ranges.slice(0, index)) {
      if (AXES.some((axis) => body.high[axis] <= other.low[axis] || other.high[axis] <= body.low[axis])) continue;
      const [inside, around] = [holds(other, body), holds(body, other)];
      if (inside !== around && (inside ? other : body).region >= 0) continue;
      const mend = 'Boxes may share sides, or lie inside a larger one that has a `material`.';
      throw shapeError(part, `${subject(part)} overlaps ${describePart(other.part)}.`, mend);
    }
  });
}

/** A shared side belongs to the box that has a condition, and otherwise to the first. */
function facesOf(ranges: readonly Range[], blocks: Blocks): Face[] {
  const faces = new Map<string, Face & { tiles: Vector[][] }>();
  const rectangles: { face: Face; from: Vector; axis: number; upper: boolean }[] = [];
  const taken = new Set<string>();
  const owners = ranges.toSorted((a, b) => Number(a.region > 0) - Number(b.region > 0));
  owners.forEach(({ part, shape, low, high }, owner) => {
    BOX_SIDES.forEach((names, own) => {
      const cosines = blocks.axes.map((axis) => dot(axis, shape.axes[own]));
      const axis = cosines.findIndex((cosine) => Math.abs(cosine) > 0.5);
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      names.forEach((name, end) => {
        const upper = (end === 1) === cosines[axis] > 0;
        for (let i = low[u]; i < high[u]; i++) {
          for (let j = low[v]; j < high[v]; j++) {
            const from = (upper ? high : low).with(u, i).with(v, j);
            const beside = [from.with(axis, from[axis] - 1), from].map((block) => blocks.regionAt(block));
            const [inside, outside] = upper ? beside : beside.reverse();
            if (inside === outside || taken.has([axis, from].join())) continue;
            taken.add([axis, from].join());
            const key = [owner, name, inside, outside].join();
            const face = faces.get(key) ?? {
              part,
              name,
              tiles: [],
              ...(inside >= 0 && { inside }),
              ...(outside >= 0 && { outside }),
              ...(!part.material && { condition: conditionOn(part, { name }) }),
            };
            face.tiles.push([blocks.pointAt(from), blocks.pointAt(from.with(u, i + 1).with(v, j + 1))]);
            faces.set(key, face);
            rectangles.push({ face, from, axis, upper });
          }
        }
      });
    });
  });
  const patches = once(() => {
    const charts = rectangles.map(({ from, axis, upper }) =>
      blocks.chartsAt(from, axis).map((chart) => (upper ? chart : transposed(chart))),
    );
    const faceOf = charts.flatMap((own, i) => own.map(() => rectangles[i].face));
    const pieces = new Map<Face, Piece[]>([...faces.values()].map((face) => [face, []]));
    stitched(charts.flat()).forEach((piece, i) => pieces.get(faceOf[i])!.push(piece));
    return patchesOf([...pieces.values()]);
  });
  return [...faces.values()].map((face, i) => ({ ...face, patches: () => patches()[i] }));
}

function build({ dimension, equation, domain, bodies }: Arrangement): Layout | Refusal {
  const parts = domain ? [domain, ...bodies] : bodies;
  const first = parts.at(0)?.shape;
  if (!first || !isBox(first)) return { refused: 'it needs a `domain` that is a box, or boxes that touch' };
  if (equation.layers ?? bodies.some(({ material }) => material?.layers)) return { refused: 'it takes no layers' };
  const isParallel = (own: Vector): boolean => first.axes.some((axis) => Math.hypot(...cross(axis, own)) < COINCIDENCE);
  const stranger = bodies.find(({ shape }) => !isBox(shape) || !shape.axes.every(isParallel));
  if (stranger)
    return {
      refused: `${describePart(stranger)} is not a box with edges parallel to those of ${describePart(parts[0])}`,
    };
  const shapes = parts.map(({ shape }) => shape).filter(isBox);
  const blocks = new Blocks(shapes, domain ? -1 : 0);
  if (blocks.count > MOST_BLOCKS) return { refused: `the sides of the boxes cut space into ${blocks.count} blocks` };

  const regions: Layout['regions'][number][] = [{ equation, bounded: Boolean(domain) }];
  const ranges = parts.map((part, i): Range => {
    const own = part.material && regions.push({ equation: part.material, bounded: true, part }) - 1;
    return { part, shape: shapes[i], region: own ?? (part === domain ? 0 : -1), ...blocks.rangeOf(shapes[i]) };
  });
  if (!domain && !anyTouch(ranges)) return { refused: 'with no `domain`, it is for boxes that touch' };
  checkPlaces(ranges, domain && ranges[0]);
  const girth = ({ low, high }: Range): number => AXES.reduce((sum, axis) => sum + high[axis] - low[axis], 0);
  blocks.fill(ranges.toSorted((a, b) => girth(b) - girth(a)));

  const corners = Array.from({ length: 8 }, (_, bits) =>
    blocks.pointAt(blocks.levels.map(({ length }, axis) => (length - 1) * ((bits >> axis) & 1))),
  );
  const [min, max] = [Math.min, Math.max].map((pick) =>
    AXES.map((axis) => pick(...corners.map((corner) => corner[axis]))),
  );
  return {
    dimension,
    regions,
    walls: [],
    loops: [],
    vertices: [],
    faces: facesOf(ranges, blocks),
    axes: domain && blocks.axes,
    bounds: { min, max },
    locate: ({ count, position: [x, y, z] }: Points) =>
      new Int32Array(count).map((_, i) => blocks.locate([x[i], y[i], z[i]])),
  };
}

export const boxes = layouts.provide('boxes', {
  summary: 'Boxes with parallel edges: inside a box, or touching one another in all space.',
  create: () => ({ build }),
});
