/** A C function. Typed arrays are passed by address, without a copy. */
export type NativeFunction = (...args: unknown[]) => unknown;

export interface Library {
  /** Throws if the library has no such symbol. */
  func(prototype: string): NativeFunction;
  /** The address of a variable. Throws likewise. */
  symbol(name: string): unknown;
}

/** What this package uses of koffi, whose own types are absent whenever it is. */
export interface Koffi {
  load(name: string, options?: { global: boolean }): Library;
  config(settings: object): unknown;
}
