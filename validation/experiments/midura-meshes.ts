// Meshes round the unit disc whose edges follow Midura's cuts. Side 0 is the disc, and side 1 the outer wall.
import { type Mesh, pointsFrom } from '@huygens/core';

type Point = readonly [number, number];

class Builder {
  private readonly points: Point[] = [];
  private readonly numbers = new Map<string, number>();
  readonly corners: number[] = [];

  vertex(point: Point): number {
    const key = String(point);
    if (!this.numbers.has(key)) this.numbers.set(key, this.points.push(point) - 1);
    return this.numbers.get(key)!;
  }

  /** Anticlockwise from the x axis, with about this spacing. */
  loop(radiusAt: (angle: number) => number, spacing: number): number[] {
    const count = Math.round((Math.PI * (radiusAt(0) + radiusAt(Math.PI / 4))) / spacing);
    return Array.from({ length: count }, (_, index) => {
      const angle = (2 * Math.PI * index) / count;
      return this.vertex([radiusAt(angle) * Math.cos(angle), radiusAt(angle) * Math.sin(angle)]);
    });
  }

  /** Fills the gaps between successive loops, with the shorter diagonal, and alike where both are as long. */
  fill(loops: readonly number[][]): void {
    const distance = (a: number, b: number): number =>
      Math.hypot(this.points[a][0] - this.points[b][0], this.points[a][1] - this.points[b][1]);
    loops.slice(1).forEach((outer, index) => {
      const inner = loops[index];
      for (let [i, o] = [0, 0]; i < inner.length || o < outer.length;) {
        const [a, nextA, b, nextB] = [
          inner[i % inner.length],
          inner[(i + 1) % inner.length],
          outer[o % outer.length],
          outer[(o + 1) % outer.length],
        ];
        const alongInner =
          o === outer.length || (i < inner.length && distance(nextA, b) < (1 + 1e-9) * distance(a, nextB));
        this.corners.push(a, b, alongInner ? nextA : nextB);
        if (alongInner) i++;
        else o++;
      }
    });
  }

  mesh(walls: readonly number[][]): Mesh {
    const count = this.corners.length / 3;
    const side = Int32Array.from(walls.flatMap((wall, index) => wall.map(() => index)));
    const ends = Int32Array.from(
      walls.flatMap((wall) => wall.flatMap((vertex, at) => [vertex, wall[(at + 1) % wall.length]])),
    );
    const facets = { count: side.length, corners: ends, side };
    return {
      shape: 'triangle',
      vertices: pointsFrom(this.points),
      count,
      corners: Int32Array.from(this.corners),
      region: new Int32Array(count),
      facets,
    };
  }
}

/** A polar mesh out to r = 3, in five rings of equal width. It has this spacing at r = 2. */
export function annulus(spacing: number): Mesh {
  const builder = new Builder();
  const rows = 5 * Math.ceil(0.4 / spacing);
  const radii = Array.from({ length: rows + 1 }, (_, row) => 1 + (2 * row) / rows);
  const loops = radii.map((radius) => builder.loop(() => radius, (spacing * radius) / 2));
  builder.fill(loops);
  return builder.mesh([loops[0], loops[rows]]);
}

/** Out to the square |x|, |y| = 2, and then a frame of this width on a grid. */
export function framed(spacing: number, width: number): Mesh {
  const builder = new Builder();
  const [half, layers] = [Math.round(2 / spacing), Math.round(width / spacing)];
  const end = half + layers;
  const coordinate = (step: number): number =>
    Math.abs(step) <= half ? (2 * step) / half : Math.sign(step) * (2 + (width * (Math.abs(step) - half)) / layers);
  const node = (i: number, j: number): number => builder.vertex([coordinate(i), coordinate(j)]);
  const square = (reach: number): number[] =>
    Array.from({ length: 8 * reach }, (_, step) => {
      const fold = (at: number): number =>
        Math.max(-reach, Math.min(reach, Math.abs(4 * reach - (at % (8 * reach))) - 2 * reach));
      return node(fold(step), fold(step + 6 * reach));
    });
  const rows = Math.round(1.3 / spacing);
  const toSquare = (angle: number): number => 2 / Math.max(Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle)));
  const loops = Array.from({ length: rows }, (_, row) =>
    builder.loop((angle) => 1 + ((toSquare(angle) - 1) * row) / rows, spacing),
  );
  builder.fill([...loops, square(half)]);
  for (let i = -end; i < end; i++) {
    for (let j = -end; j < end; j++) {
      if (Math.max(Math.abs(i + 0.5), Math.abs(j + 0.5)) < half) continue;
      builder.corners.push(
        node(i, j),
        node(i + 1, j),
        node(i + 1, j + 1),
        node(i, j),
        node(i + 1, j + 1),
        node(i, j + 1),
      );
    }
  }
  return builder.mesh([loops[0], square(end)]);
}
