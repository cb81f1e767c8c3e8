// A surface as it is shown: what its colours mean, and from where it is seen.
import { diameterOf, type Face } from '@huygens/core';
import { drawTitle, place } from '../axes.ts';
import { colourBarWidth, type ColourScale, drawColourBar } from '../colour-bar.ts';
import { scaleFor } from '../field.ts';
import { componentsOf, modulus, type Plotted, realPart, type Scene } from '../grid.ts';
import type { Box, Canvas } from '../surface.ts';
import { eachTriangle, type Skin } from './skin.ts';

export const SIDE = 720;
const MARGIN = { left: 16, top: 48, bottom: 16, bar: 120 };
/** This share of the cells at each end, such as those along an edge, does not set the colours of a derivative. */
const OUTLIERS = 0.02;
/** Vertices closer than this share of the geometry's size are coloured alike. */
const SAME = 2 ** -16;

/** The eye's longitude and latitude. */
export const EYE = { azimuth: -2.25, elevation: 0.45 };
/** The share of a colour that a surface keeps when it is seen edge on. */
export const AMBIENT = 0.45;

/** A skin, with the field at the centres of its cells. */
export interface PlottedSurface {
  readonly skin: Skin;
  readonly fields: {
    readonly value: Plotted;
    readonly scattered?: Plotted;
    readonly magnetic?: Plotted;
    readonly normalDerivative: Plotted;
  };
}

export interface Model {
  /** Three numbers for each vertex, all within the unit ball. */
  readonly position: Float32Array;
  /** Toward the field's side, from which alone the surface is seen: the near wall of a domain hides nothing. */
  readonly normal: Float32Array;
  /** For each vertex, its place on the colour scale from 0 to 1. */
  readonly shade: Float32Array;
  /** Anticlockwise about `normal`. */
  readonly triangles: Uint32Array;
  readonly colours: ColourScale;
  readonly width: number;
  readonly height: number;
  readonly box: Box;
  /** Draws the colour bar and the title. */
  frame(canvas: Canvas, title?: string): void;
}

/** At each vertex, the mean over the cells of its face that meet there. */
function atVertices({ corners, face }: Skin, position: Float32Array, values: Float64Array): Float64Array {
  const keyOf = (vertex: number, cell: number): string =>
    `${face[cell]} ${[0, 1, 2].map((k) => Math.round(position[3 * vertex + k] / SAME + 0.137)).join()}`;
  const sums = new Map<string, { total: number; count: number }>();
  const ofVertex: { total: number; count: number }[] = new Array<never>(position.length / 3);
  corners.forEach((vertex, at) => {
    if (!ofVertex[vertex]) {
      const key = keyOf(vertex, at >> 2);
      ofVertex[vertex] = sums.get(key) ?? sums.set(key, { total: 0, count: 0 }).get(key)!;
    }
    if (Number.isNaN(values[at >> 2]) || (at % 4 === 3 && vertex === corners[at - 1])) return;
    ofVertex[vertex].total += values[at >> 2];
    ofVertex[vertex].count++;
  });
  return Float64Array.from(ofVertex, ({ total, count }) => total / count);
}

/** Where conditions fix the value on every face it shows little, and the normal derivative is shown instead, or a conductor's current. */
function colouring(
  { fields }: PlottedSurface,
  faces: readonly Face[],
): { values: Float64Array; colours: ColourScale; subject: string } {
  const bySlope = faces.every(({ condition: c }) => c?.derivative.re === 0 && c.derivative.im === 0);
  const components = componentsOf(bySlope ? (fields.magnetic ?? fields.normalDerivative) : fields.value);
  const bySize = components.length > 1 || 're' in components[0];
  const values = bySize ? modulus(components) : realPart(components[0]);
  const [plain, slope, slopeInWords] = fields.magnetic ? ['E', 'H', 'current'] : ['u', 'du/dn', 'normal derivative'];
  const name = bySlope ? slope : plain;
  const sorted = values.filter((own) => !Number.isNaN(own)).sort();
  const spare = bySlope ? Math.floor(OUTLIERS * sorted.length) : 0;
  const calm = sorted.subarray(spare, sorted.length - spare);
  const signed = bySlope && calm[0] < 0 && calm[calm.length - 1] > 0;
  // The error of a derivative that is nearly constant is not to fill the scale.
  const middle = calm[calm.length >> 1];
  const range = bySlope ? Float64Array.of(calm[0], calm[calm.length - 1], 0.9 * middle, 1.1 * middle) : calm;
  const subject = `${bySize ? 'size of ' : ''}the ${bySlope ? slopeInWords : 'total field'} on the surface`;
  return { values, colours: scaleFor(bySize ? `|${name}|` : name, values, range, signed), subject };
}

export function modelOf(surface: PlottedSurface, { layout: { bounds, faces = [] } }: Scene): Model {
  const { skin } = surface;
  const { vertices } = skin;
  const middle = bounds.min.map((low, axis) => (low + bounds.max[axis]) / 2);
  const size = diameterOf(bounds);
  const offsets = new Float32Array(3 * vertices.count).map(
    (_, at) => (vertices.position[at % 3][Math.floor(at / 3)] - middle[at % 3]) / size,
  );
  let radius = 0;
  for (let at = 0; at < offsets.length; at += 3)
    radius = Math.max(radius, Math.hypot(offsets[at], offsets[at + 1], offsets[at + 2]));
  const position = offsets.map((offset) => offset / radius);
  const normal = new Float32Array(position.length);
  const triangles: number[] = [];
  eachTriangle(skin, (a, b, c, cell) => {
    const sign = faces[skin.face[cell]].outside === undefined ? -1 : 1;
    triangles.push(a, sign > 0 ? b : c, sign > 0 ? c : b);
    for (const vertex of [a, b, c])
      for (let k = 0; k < 3; k++) normal[3 * vertex + k] = sign * vertices.normal[k][vertex];
  });
  const { values, colours, subject } = colouring(surface, faces);
  const shade = new Float32Array(
    atVertices(skin, position, values).map((value) => Math.min(1, Math.max(0, place(colours.axis, value, 0, 1))) || 0),
  );
  const box = { left: MARGIN.left, top: MARGIN.top, right: MARGIN.left + SIDE, bottom: MARGIN.top + SIDE };
  const width = box.right + colourBarWidth(colours);
  return {
    position,
    normal,
    shade,
    triangles: new Uint32Array(triangles),
    colours,
    width,
    height: box.bottom + MARGIN.bottom,
    box,
    frame(canvas, title) {
      drawColourBar(canvas, colours, box.right, box.top + MARGIN.bar, box.bottom - MARGIN.bar);
      drawTitle(canvas, title ? `${title}: ${subject}` : subject, width);
    },
  };
}
