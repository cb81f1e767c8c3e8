import type { Context, Json } from './context.ts';
import type { Field } from './discretization.ts';
import type { Bounds, Points, Values } from './points.ts';

/** Numbers whose error is measured together, against the largest of them. They are linear in the field. */
export interface Measure {
  readonly name: string;
  readonly values: Values;
  /** Their natural size for a field of size 1 on the boundary: 1 for values, 1/length for gradients, and so on. */
  readonly unit: number;
  /** What their error is relative to, where that is not the largest of `values`: a known part is taken from them. */
  readonly size?: number;
  /** The relative error that rounding may leave in them alike at every resolution, where it is more than in a value. */
  readonly floor?: number;
}

export interface Output {
  /** The box round the points at which it reads the field, if it reads any. */
  readonly bounds?: Bounds;
  /** Those points, if the problem lists them. */
  readonly points?: Points;
  /** Whether it reads the gradient, which not every method gives. */
  readonly gradient?: boolean;
  /** Whether it reads the boundary `densities`, which a method on cells has not. */
  readonly densities?: boolean;
  /** Whether it reads the field of each incident one `alone`. */
  readonly separates?: boolean;
  /** What the error estimate compares between resolutions. A large output may give a telling sample of itself. */
  measure(field: Field, context: Context): Promise<Measure[]>;
  /** The entries that it adds to the result. `measures` are those that it gave for this field. */
  report(field: Field, measures: readonly Measure[], context: Context): Promise<Record<string, Json>>;
}
