// Checks that pieces make closed surfaces, and turns them all outward.
import type { InputError, OtherShape, Shape } from '@huygens/core';
import { showPoint } from '../messages.ts';
import { cross, dot } from '../shapes/motion.ts';
import { cornersOf, difference, framesOf, lengthOf } from './chart.ts';
import { Joints, type Piece, turned } from './pieces.ts';
import { type Exact, Shell } from './shell.ts';

/** The boundary of a solid. */
export interface Skin {
  readonly shells: readonly Shell[];
  /** For a file: what was mended as it was read, each as a clause. Its pieces are expected to face outward. */
  readonly repairs?: readonly string[];
}

export interface SolidShape extends OtherShape {
  /** It throws an InputError if the surface is not closed. */
  skin(): Skin;
}

export function isSolid(shape: Shape): shape is SolidShape {
  return shape.dimension === 3 && 'skin' in shape;
}

/** Makes the refusal of a surface from a clause, such as "is open: ...". */
export type Fault = (clause: string) => InputError;

function showEnds(pieces: readonly Piece[], edge: number): string[] {
  const corners = cornersOf(pieces[edge >> 2].chart);
  const ends = [corners[edge & 3], corners[((edge & 3) + 1) % corners.length]];
  return ends.map((end) => showPoint(end, 100 * lengthOf(difference(ends[0], ends[1]))));
}

function checkEdges(joints: Joints, pieces: readonly Piece[], fault: Fault): void {
  const { across } = joints;
  const [open, crowded]: number[][] = [[], []];
  across.forEach((other, edge) => {
    if (other === edge) open.push(edge);
    else if (other >= 0 && across[other] !== edge) crowded.push(edge);
  });
  const between = (edge: number): string => `from ${showEnds(pieces, edge).join(' to ')}`;
  if (crowded.length > 0) throw fault(`is not a manifold: more than two faces meet at the edge ${between(crowded[0])}`);
  if (open.length > 0)
    throw fault(`is open: ${open.length} edges have a face on one side only, such as that ${between(open[0])}`);
}

/** Walks round each vertex. One that has faces left over is where two sheets meet. */
function checkVertices(joints: Joints, pieces: readonly Piece[], fault: Fault): void {
  const walked = new Uint8Array(joints.across.length);
  const met = new Uint8Array(joints.vertexCount);
  joints.across.forEach((other, first) => {
    if (other < 0 || walked[first]) return;
    if (met[joints.start(first)]++)
      throw fault(`is not a manifold: two sheets meet at the vertex ${showEnds(pieces, first)[0]}`);
    for (let edge = first; !walked[edge]; edge = joints.after(joints.across[edge])) walked[edge] = 1;
  });
}

/** A sheet with two sides is no plumper than this, even in single precision. */
const FLAT = 1e-8;
const GAUSS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];
/** Rules with equal weights. */
const RULES = {
  triangle: { u: [1 / 6, 2 / 3, 1 / 6], v: [1 / 6, 1 / 6, 2 / 3], weight: 1 / 6 },
  quadrilateral: { u: [...GAUSS, ...GAUSS], v: GAUSS.flatMap((at) => [at, at]), weight: 1 / 4 },
};

/** Roughly, the volume over the area to the power 3/2. It is negative if the pieces face inward. */
function plumpnessOf(pieces: readonly Piece[]): number {
  const [origin] = cornersOf(pieces[0].chart);
  let [area, volume] = [0, 0];
  for (const { chart } of pieces) {
    const { u, v, weight } = RULES[chart.shape];
    for (const { at, du, dv } of framesOf(chart, u, v)) {
      const normal = cross(du, dv);
      area += weight * lengthOf(normal);
      volume += (weight * dot(difference(at, origin), normal)) / 3;
    }
  }
  return volume / area ** 1.5;
}

export function shellsOf(given: readonly Piece[], fault: Fault, exact?: Exact): Shell[] {
  const found = new Joints(given);
  checkEdges(found, given, fault);
  const { members, turn } = found.components();
  const pieces = given.map((piece, i) => (turn[i] ? turned(piece) : piece));
  const joints = turn.includes(1) ? new Joints(pieces) : found;
  const twist = joints.across.findIndex((other, edge) => other >= 0 && !joints.agree(edge, other));
  if (twist >= 0) throw fault(`has one side only: it cannot be oriented near ${showEnds(pieces, twist)[0]}`);
  checkVertices(joints, pieces, fault);
  return members.map((own) => {
    const plumpness = plumpnessOf(own.map((i) => pieces[i]));
    if (!exact && !(Math.abs(plumpness) > FLAT))
      throw fault(`encloses no volume near ${showEnds(pieces, 4 * own[0])[0]}`);
    const inverted = Number(plumpness < 0);
    const outward = own.map((i) => (turn[i] === inverted ? given[i] : turned(given[i])));
    return new Shell(outward, own.filter((i) => turn[i] !== inverted).length, exact);
  });
}
