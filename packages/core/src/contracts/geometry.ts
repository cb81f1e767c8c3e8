import type { Refusal } from './context.ts';
import type { Patch } from './surface.ts';
import type { Stratum } from './layers.ts';
import type { Mesh } from './mesh.ts';
import type { Condition, Equation, Part } from './physics.ts';
import type { Bounds, Dimension, Points } from './points.ts';

export type Point2 = readonly [number, number];

/** Points of an edge, as offsets from one of its ends, with derivatives in the edge's parameter t. */
export interface EdgeSamples {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly dx: Float64Array;
  readonly dy: Float64Array;
  readonly ddx: Float64Array;
  readonly ddy: Float64Array;
}

export type EdgeEnd = 'start' | 'end';

/** A piece of a curve with no corner inside it, for t from 0 to 1. Its normal (dy, -dx) points out of the shape. */
export interface Edge {
  /** What `sides` calls it. */
  readonly name?: string;
  /** Edges that meet have the very same numbers here. */
  readonly start: Point2;
  readonly end: Point2;
  /** Increasing parameters inside (0, 1) where a higher derivative jumps, such as a spline's knots. */
  readonly breaks?: readonly number[];
  /**
   * Parameters from 0 to 1, breaks among them, between which it is close to a polynomial of low degree.
   * An edge that has them gives new arrays at each `sample`.
   */
  readonly knots?: readonly number[];
  /**
   * From 'start': the points t = s, less `start`. From 'end': the points t = 1 - s, less `end`.
   * Offsets keep their relative accuracy however small s is. Derivatives are in t either way.
   */
  sample(s: Float64Array, from: EdgeEnd): EdgeSamples;
}

/** Edges end to end. A closed curve runs anticlockwise. */
export interface Curve {
  readonly edges: readonly Edge[];
  readonly closed: boolean;
  /** One edge that closes without a corner. */
  readonly periodic: boolean;
}

export interface PlanarShape {
  readonly dimension: 2;
  readonly curve: Curve;
}

/** The points centre + Σ x[k] axes[k], for x in the cube [-1, 1]³, the unit ball, or the unit cylinder about z. */
export interface Primitive {
  readonly model: 'cube' | 'cylinder' | 'ball';
  readonly centre: readonly number[];
  readonly axes: readonly (readonly number[])[];
}

/** A solid that stands along z, between two level ends. */
export interface Tube {
  /** The lower end, then the upper one. Each holds the disc of this centre and radius. */
  readonly ends: readonly { readonly centre: readonly number[]; readonly radius: number }[];
  /** The solid carried on straight beyond its ends, by these lengths. */
  lengthened(below: number, above: number): Shape;
}

/** A shape that is no single curve. The layout that knows its `kind` reads the rest of it. */
export interface OtherShape {
  readonly dimension: Dimension;
  readonly kind: string;
  /** For each piece of its boundary, the names by which `sides` may call it: none, one or several. */
  readonly sides: readonly (readonly string[])[];
  /** Names that it has for things off its boundary. */
  readonly otherNames?: readonly string[];
  /** What it is, if it is that simple: a method may then integrate over its inside. */
  readonly primitive?: Primitive;
  readonly tube?: Tube;
}

export type Shape = PlanarShape | OtherShape;

/** A connected part of space in which one equation holds. */
export interface Region {
  readonly equation: Equation;
  readonly bounded: boolean;
  /** The penetrable body whose inside this is; left out for the background. */
  readonly part?: Part;
}

/** A piece of a shape's boundary, with what lies on either side of it. Where there is no field there is no region. */
export interface Side {
  /** The region that the normal points into. */
  readonly outside?: number;
  /** The region behind the normal. An open arc has the same region on both sides. */
  readonly inside?: number;
  /** Left out between two materials. */
  readonly condition?: Condition;
}

/** A side in the plane. */
export interface Wall extends Side {
  readonly edge: Edge;
  /** Index into the layout's `loops`. */
  readonly loop: number;
  readonly length: number;
  readonly periodic: boolean;
}

/** A side in space. */
export interface Face extends Side {
  readonly part: Part;
  /** What `sides` calls it. */
  readonly name?: string;
  /** If it is made of rectangles along the layout's `axes`: two opposite corners of each. */
  readonly tiles?: readonly (readonly (readonly number[])[])[];
  /** Given if the layers on either side of it have any interface. */
  readonly stratum?: Stratum;
  /** They cover it. They are made when first asked for. */
  patches?(): readonly Patch[];
}

/** The walls of one shape, in order. */
export interface Loop {
  readonly part: Part;
  readonly walls: readonly number[];
  /** For each of `walls`, whether it runs against the loop, as a neighbour's may. Left out if none does. */
  readonly reversed?: readonly boolean[];
  readonly closed: boolean;
  readonly bounds: Bounds;
  /** For a closed loop, a point well inside the shape. The loops of a `mesh` have none, and those of its holes run clockwise. */
  readonly interiorPoint?: Point2;
}

/** Where walls end: one for a free edge, two for a corner or a change of condition, more for a junction. */
export interface Vertex {
  readonly at: Point2;
  readonly ends: readonly { readonly wall: number; readonly end: EdgeEnd }[];
}

/** A problem's shapes, checked and put in relation. Region 0 is the background. */
export interface Layout {
  readonly dimension: Dimension;
  readonly regions: readonly Region[];
  readonly walls: readonly Wall[];
  readonly loops: readonly Loop[];
  readonly vertices: readonly Vertex[];
  /** In 3D, where there are no walls, loops or vertices. */
  readonly faces?: readonly Face[];
  /** The directions of the edges, if every shape is a box. They are right-handed unit vectors. */
  readonly axes?: readonly (readonly number[])[];
  /** The cells that fill the regions, if the shapes came with them. */
  readonly mesh?: Mesh;
  readonly bounds: Bounds;
  /** What was mended in the shapes, for the result's warnings. */
  readonly warnings?: readonly string[];
  /**
   * The region of each point, or -1 where there is no field. A point on a wall, to the rounding of its coordinates,
   * belongs to the wall's outside region if there is one, and otherwise to its inside region.
   */
  locate(points: Points): Int32Array;
}

export interface Arrangement {
  readonly dimension: Dimension;
  readonly equation: Equation;
  readonly domain?: Part;
  readonly bodies: readonly Part[];
}

/** Lays out the shapes of one kind. It throws an InputError for shapes that are wrong, such as overlapping ones. */
export interface LayoutBuilder {
  build(arrangement: Arrangement): Layout | Refusal;
}
