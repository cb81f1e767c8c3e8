// Cells in space, and the forms that congruent ones share.
import type { Primitive } from '@huygens/core';
import type { Model } from './rules.ts';

export type Vector = readonly number[];

export const AXES = [0, 1, 2] as const;
/** As the layouts have it, for planes and directions. */
export const COINCIDENT = 1e-9;
/** Forms that agree to this many digits are one. */
const DIGITS = 11;

/** A cell apart from its place and its turn. Lengths are in units of `size`. */
export interface Form {
  readonly model: Model;
  /** Its longest axis. */
  readonly size: number;
  /** The rows of the upper triangular matrix that takes the reference cell to it. */
  readonly stretch: readonly Vector[];
  /** Whether that is diagonal, so that the cell is its own mirror image. A slanted cylinder is not. */
  readonly upright: boolean;
  /** The half-widths of a box round it. */
  readonly extent: Vector;
  /** No step in the reference cell shrinks by more than this factor. */
  readonly thinnest: number;
}

export interface Cell extends Primitive {
  readonly body: number;
  readonly form: Form;
  /** The unit vectors in which its form is written. They may be left-handed. */
  readonly frame: readonly Vector[];
  /** Its volume over that of the reference cell. */
  readonly jacobian: number;
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function determinant([a, b, c]: readonly Vector[]): number {
  return dot(a, [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]);
}

/** Where a point of the reference cell lies. */
export function placeOf({ centre, axes }: Primitive, at: Vector): number[] {
  return centre.map((own, k) => own + at[0] * axes[0][k] + at[1] * axes[1][k] + at[2] * axes[2][k]);
}

/** The reverse of `placeOf`. */
export function referenceOf({ centre, frame, form }: Cell, x: number, y: number, z: number): number[] {
  const { size, stretch } = form;
  const offset = [(x - centre[0]) / size, (y - centre[1]) / size, (z - centre[2]) / size];
  const third = dot(frame[2], offset) / stretch[2][2];
  const second = (dot(frame[1], offset) - stretch[1][2] * third) / stretch[1][1];
  return [(dot(frame[0], offset) - stretch[0][1] * second - stretch[0][2] * third) / stretch[0][0], second, third];
}

/** A lower bound on the distance from a cell of a point in its reference coordinates. */
export function distanceFrom({ model, stretch, upright, extent }: Form, at: Vector): number {
  const x = Math.abs(dot(stretch[0], at));
  const y = Math.abs(dot(stretch[1], at));
  const z = Math.abs(dot(stretch[2], at));
  const above = Math.max(0, z - extent[2]);
  const fromBox = Math.sqrt(Math.max(0, x - extent[0]) ** 2 + Math.max(0, y - extent[1]) ** 2 + above ** 2);
  if (model === 'cube' || !upright) return fromBox;
  const beside = Math.max(0, Math.sqrt(x * x + y * y) - Math.max(extent[0], extent[1]));
  const fromBall = model === 'ball' ? Math.sqrt(x * x + y * y + z * z) - 1 : 0;
  return Math.max(fromBox, fromBall, Math.sqrt(beside ** 2 + above ** 2));
}

function formOf(model: Model, size: number, stretch: readonly Vector[]): Form {
  const [[a, b, c], [, d, e], [, , f]] = stretch;
  const upright = b === 0 && c === 0 && e === 0;
  const inverse = [1 / a, 1 / d, 1 / f, b / (a * d), e / (d * f), (b * e - c * d) / (a * d * f)];
  const extent = stretch.map((row) => row.reduce((sum, entry) => sum + Math.abs(entry), 0));
  return { model, size, stretch, upright, extent, thinnest: upright ? Math.min(a, d, f) : 1 / Math.hypot(...inverse) };
}

/** Makes cells, and gives the congruent ones the very same form. */
export class CellMaker {
  private readonly forms = new Map<string, Form>();

  make(primitive: Primitive, body: number): Cell {
    const { model, axes } = primitive;
    const size = Math.max(...axes.map((axis) => Math.hypot(...axis)));
    const frame: Vector[] = [];
    for (const axis of axes) {
      const rest = frame.reduce((own, unit) => own.map((value, k) => value - dot(own, unit) * unit[k]), axis);
      frame.push(rest.map((value) => value / Math.hypot(...rest)));
    }
    const isSlanted = (row: number, column: number): boolean =>
      Math.abs(dot(frame[row], axes[column])) > 10 ** -DIGITS * Math.hypot(...axes[column]);
    const stretch = AXES.map((row) =>
      AXES.map((column) => (row <= column && isSlanted(row, column) ? dot(frame[row], axes[column]) / size : 0)),
    );
    const key = [model, ...[size, ...stretch.flat()].map((value) => value.toPrecision(DIGITS))].join();
    if (!this.forms.has(key)) this.forms.set(key, formOf(model, size, stretch));
    return { ...primitive, body, frame, form: this.forms.get(key)!, jacobian: Math.abs(determinant(axes)) };
  }
}
