import type { Bounds, Edge, Loop, Part, Point2, Vertex, Wall } from '@huygens/core';
import { conditionOn } from './conditions.ts';
import { interiorPointOf } from './interior.ts';
import type { Nesting } from './nesting.ts';
import type { Joint, Outline, Stretch } from './outline.ts';
import { byOwnership } from './sharing.ts';

/** Outlines in relation. */
export interface Scene extends Nesting {
  readonly outlines: readonly Outline[];
  /** The region just inside each outline, or -1. */
  readonly insides: readonly number[];
  /** The region beyond all outlines, or -1. */
  readonly beyond: number;
}

/** The outlines that have a stretch on their boundary: those behind its normal, its owner first, and those before. */
interface Flanks {
  readonly behind: number[];
  readonly before: number[];
}

function wallOf({ edge, length }: Stretch, { behind, before }: Flanks, scene: Scene): Wall {
  const { outlines, insides, beyond, parents, depths } = scene;
  const [loop] = behind;
  const { part, closed, periodic } = outlines[loop];
  const innermost = (indices: readonly number[]): number => indices.reduce((a, b) => (depths[b] > depths[a] ? b : a));
  const host = parents[behind.reduce((a, b) => (depths[b] < depths[a] ? b : a))];
  const around = host < 0 ? beyond : insides[host];
  const outside = before.length > 0 ? insides[innermost(before)] : around;
  const inside = closed ? insides[innermost(behind)] : around;
  const condition = part.material ? undefined : conditionOn(part, edge);
  return {
    edge,
    loop,
    length,
    periodic,
    ...(outside >= 0 && { outside }),
    ...(inside >= 0 && { inside }),
    ...(condition && { condition }),
  };
}

class OutlineLoop implements Loop {
  readonly part: Part;
  readonly closed: boolean;
  readonly bounds: Bounds;
  readonly walls: readonly number[];
  readonly reversed?: readonly boolean[];
  readonly #outline: Outline;
  #interiorPoint?: Point2;

  constructor(outline: Outline, numbers: ReadonlyMap<Edge, number>) {
    const { legs } = outline;
    this.part = outline.part;
    this.closed = outline.closed;
    this.bounds = outline.bounds;
    this.walls = legs.map(({ stretch }) => numbers.get(stretch.edge) ?? -1);
    if (legs.some(({ reversed }) => reversed)) this.reversed = legs.map(({ reversed }) => reversed);
    this.#outline = outline;
  }

  get interiorPoint(): Point2 | undefined {
    return this.closed ? (this.#interiorPoint ??= interiorPointOf(this.#outline)) : undefined;
  }
}

/** Walls are numbered loop by loop, each with the loop that owns it. */
export function wallsOf(scene: Scene): { walls: Wall[]; loops: Loop[]; vertices: Vertex[] } {
  const { outlines } = scene;
  const flanks = new Map<Stretch, Flanks>();
  for (const index of byOwnership(outlines)) {
    for (const { stretch, reversed } of outlines[index].legs) {
      const own = flanks.get(stretch) ?? { behind: [], before: [] };
      (reversed ? own.before : own.behind).push(index);
      flanks.set(stretch, own);
    }
  }
  const ordered = [...flanks].sort(([, a], [, b]) => a.behind[0] - b.behind[0]);
  const walls = ordered.map(([stretch, own]) => wallOf(stretch, own, scene));

  const ends = new Map<Joint, Vertex['ends'][number][]>();
  ordered.forEach(([stretch], wall) => {
    if (walls[wall].periodic) return;
    for (const end of ['start', 'end'] as const)
      ends.set(stretch[end], [...(ends.get(stretch[end]) ?? []), { wall, end }]);
  });
  const numbers = new Map(walls.map(({ edge }, wall) => [edge, wall]));
  return {
    walls,
    loops: outlines.map((outline) => new OutlineLoop(outline, numbers)),
    vertices: [...ends].map(([{ at }, own]) => ({ at, ends: own })),
  };
}
