/** Where a value stands in a problem: `['bodies', 0, 'shape']`. */
export type KeyPath = readonly (string | number)[];

export interface InputErrorDetails {
  /** What to change. */
  readonly mend: string;
  readonly key?: KeyPath;
  /** A file other than the problem file, when the fault lies there. */
  readonly file?: string;
  readonly line?: number;
  readonly cause?: unknown;
}

/** The problem is refused. The message gives the cause. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly mend: string;
  key?: KeyPath;
  file?: string;
  line?: number;

  constructor(message: string, { mend, key, file, line, cause }: InputErrorDetails) {
    super(message, { cause });
    this.mend = mend;
    this.key = key;
    this.file = file;
    this.line = line;
  }
}

/** By name and not by class: an outside plugin may bring its own copy of this package. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError';
}
