import type { Complex } from '@huygens/numerics';
import type { ZodType } from 'zod';
import type { Data } from '../contracts/physics.ts';
import type { Choice, Slot } from './slot.ts';

/** A real function of one parameter, with its first two derivatives. It throws an InputError where one is not finite. */
export type Parametric = (t: Float64Array) => { value: Float64Array; first: Float64Array; second: Float64Array };

/** A real function of two parameters, with its derivatives. It throws an InputError where one is not finite. */
export type Bivariate = (u: Float64Array, v: Float64Array) => Record<'value' | 'du' | 'dv', Float64Array>;

/** A file that the problem names. */
export interface SourceFile {
  /** As written in the problem. */
  readonly path: string;
  readonly bytes: Uint8Array;
  /** Decoded, with "\n" for line ends. */
  text(): string;
}

/** Rows of numbers from a delimited text file. */
export interface Table {
  readonly path: string;
  readonly rows: readonly (readonly number[])[];
  /** The line of each row. */
  readonly lines: readonly number[];
  /** The names of the columns, in lower case, if the file has a header. */
  readonly header?: readonly string[];
}

export interface Range {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

/**
 * Schemas for the values of a problem file. Each number may be an expression in the problem's `parameters`.
 * Give defaults with `.prefault`, as they would be written in a file.
 */
export interface Fields {
  real(range?: Range): ZodType<number>;
  integer(range?: Range): ZodType<number>;
  complex(): ZodType<Complex>;
  /** Two or three reals, or exactly `length`. */
  vector(length?: number): ZodType<number[]>;
  /** An expression in x, y, z, nx, ny and nz, or `{ file, origin, extent }` for samples on a grid. */
  data(): ZodType<Data>;
  /** An expression in t. */
  parametric(): ZodType<Parametric>;
  /** An expression in u and v. */
  bivariate(): ZodType<Bivariate>;
  /** A path, relative to the problem file. */
  file(): ZodType<SourceFile>;
  /** The name or path of a shared library, as the system's loader wants it. It is refused where plugins are. */
  library(): ZodType<string>;
  /** A path to a table of numbers. */
  table(): ZodType<Table>;
  /** `name` or `{ type: name, ...options }`. */
  choice<Product, Setting>(slot: Slot<Product, Setting>): ZodType<Choice<Product, Setting>>;
}
