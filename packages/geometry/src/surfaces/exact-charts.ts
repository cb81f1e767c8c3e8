// The charts of the simple solids, about the origin. Their winding is left to `shellsOf`.
import { type Chart, movedChart, pointwise, type Vector } from './chart.ts';
import { Element } from './element.ts';

const MOST_PARTS = 32;
const UNITS = [0, 1, 2].map((axis) => [0, 1, 2].map((k) => Number(k === axis)));

/** Into how many parts to cut a length, so that each is at most about one and a half times `width`. */
export function partsOf(length: number, width: number): number {
  return Math.max(1, Math.min(MOST_PARTS, Math.ceil(length / width / 1.5123)));
}

/** The width of the patches of a box. Those of a thin plate's rim are long, or there would be too many. */
export function widthFor(lengths: Vector): number {
  const [least, middle] = lengths.toSorted((a, b) => a - b);
  return Math.sqrt(least) * Math.sqrt(middle);
}

/** `make` is given the corner of each cell of the unit square, and the cells' widths. */
export function grid<Cell>(
  columns: number,
  rows: number,
  make: (u: number, v: number, du: number, dv: number) => Cell,
): Cell[] {
  return Array.from({ length: columns * rows }, (_, i) =>
    make((i % columns) / columns, Math.floor(i / columns) / rows, 1 / columns, 1 / rows),
  );
}

/** The parallelogram with a corner and two edges, cut into cells. */
export function tiled(corner: Vector, along: Vector, across: Vector, columns: number, rows: number): Chart[] {
  const at = (u: number, v: number): Vector => corner.map((own, k) => own + u * along[k] + v * across[k]);
  return grid(
    columns,
    rows,
    (u, v, du, dv) => new Element([at(u, v), at(u + du, v), at(u + du, v + dv), at(u, v + dv)]),
  );
}

/** The low and the high side along each axis, from charts of the side z = 1 with so many columns and rows. */
function sixSides(parts: Vector, top: (columns: number, rows: number) => Chart[]): Chart[][] {
  return [0, 1, 2].flatMap((axis) =>
    [-1, 1].map((sign) => {
      const [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
      const images = [UNITS[a], UNITS[b], UNITS[axis].map((value) => sign * value)];
      return top(parts[a], parts[b]).map((chart) => movedChart(chart, { images, shift: [0, 0, 0] }));
    }),
  );
}

/** The sides of the cube from -1 to 1. */
export function cubeCharts(parts: Vector): Chart[][] {
  return sixSides(parts, (columns, rows) => tiled([-1, -1, 1], [2, 0, 0], [0, 2, 0], columns, rows));
}

/** The unit sphere, as a cube that is projected on it with equal angles. */
export function sphereCharts(parts: Vector): Chart[] {
  const cell = (u0: number, v0: number, du: number, dv: number): Chart =>
    pointwise((u, v, out) => {
      const a = Math.tan((Math.PI / 2) * (u0 + u * du - 0.5));
      const b = Math.tan((Math.PI / 2) * (v0 + v * dv - 0.5));
      const z = 1 / Math.sqrt(1 + a * a + b * b);
      const p = (Math.PI / 2) * du * (1 + a * a) * z * z * z;
      const q = (Math.PI / 2) * dv * (1 + b * b) * z * z * z;
      out[0] = a * z;
      out[1] = b * z;
      out[2] = z;
      out[3] = p * (1 + b * b);
      out[4] = -p * a * b;
      out[5] = -p * a;
      out[6] = -q * a * b;
      out[7] = q * (1 + a * a);
      out[8] = -q * b;
    });
  return sixSides(parts, (columns, rows) => grid(columns, rows, cell)).flat();
}

/** A profile writes its distance from the z axis and its height, then their derivatives, for t from 0 to 1. */
type Profile = (t: number, out: Float64Array) => void;

function revolved(profile: Profile, columns: number, rows: number): Chart[] {
  const place = new Float64Array(4);
  return grid(columns, rows, (u0, v0, du, dv) =>
    pointwise((u, v, out) => {
      profile(v0 + v * dv, place);
      const cosine = Math.cos(2 * Math.PI * (u0 + u * du));
      const sine = Math.sin(2 * Math.PI * (u0 + u * du));
      out[0] = place[0] * cosine;
      out[1] = place[0] * sine;
      out[2] = place[1];
      out[3] = -2 * Math.PI * du * out[1];
      out[4] = 2 * Math.PI * du * out[0];
      out[5] = 0;
      out[6] = dv * place[2] * cosine;
      out[7] = dv * place[2] * sine;
      out[8] = dv * place[3];
    }),
  );
}

/** About z, with the radii 1 and `tube`. */
export function torusCharts(tube: number): Chart[] {
  const circle: Profile = (t, out) => {
    const cosine = tube * Math.cos(2 * Math.PI * t);
    out[0] = 1 + cosine;
    out[1] = tube * Math.sin(2 * Math.PI * t);
    out[2] = -2 * Math.PI * out[1];
    out[3] = 2 * Math.PI * cosine;
  };
  return revolved(circle, Math.max(6, 2 * partsOf(2, tube)), 4);
}

/** The unit disc at a height: a square, and four pieces between its edges and the circle. */
function discCharts(height: number): Chart[] {
  const half = 0.55;
  const rim = pointwise((u, v, out) => {
    const cosine = Math.cos((Math.PI / 2) * u);
    const sine = Math.sin((Math.PI / 2) * u);
    out[6] = cosine - half * (1 - u);
    out[7] = sine - half * u;
    out[0] = cosine - (1 - v) * out[6];
    out[1] = sine - (1 - v) * out[7];
    out[3] = -(Math.PI / 2) * v * sine - (1 - v) * half;
    out[4] = (Math.PI / 2) * v * cosine + (1 - v) * half;
    out[2] = out[5] = out[8] = 0;
  });
  const cosines = [1, 0, -1, 0];
  const rims = cosines.map((cosine, i) => {
    const sine = cosines[(i + 3) % 4];
    return movedChart(rim, { images: [[cosine, sine, 0], [-sine, cosine, 0], UNITS[2]], shift: [0, 0, height] });
  });
  return [...tiled([half, 0, height], [-half, half, 0], [-half, -half, 0], 1, 1), ...rims];
}

/** The bottom, the top and the mantle of a tube from z = -1 to 1. `width` gives its radius and slope for t from 0 to 1. */
export function tubeCharts(rows: number, width: (t: number) => Vector): Chart[][] {
  const line: Profile = (t, out) => {
    [out[0], out[2]] = width(t);
    out[1] = 2 * t - 1;
    out[3] = 2;
  };
  const ends = [0, 1].map((t) => {
    const [radius] = width(t);
    const images = [[radius, 0, 0], [0, radius, 0], UNITS[2]];
    return discCharts(2 * t - 1).map((chart) => movedChart(chart, { images, shift: [0, 0, 0] }));
  });
  return [...ends, revolved(line, 4, rows)];
}
