// An expression as plain data, for a package that compiles it in its own way.
import { complex, type Scalar } from '@huygens/numerics';
import type { Primitive } from './graph.ts';
import { lower } from './lower.ts';

/** One operation on real numbers. Its operands are earlier steps. */
export interface Step {
  readonly op: Primitive | 'constant' | 'input' | 'bessel';
  readonly operands: readonly number[];
  /** A constant's value, or an input's place among the variables. */
  readonly value: number;
  /** The operands are the two parts of its argument. A `real` one has no value outside its real domain. */
  readonly bessel?: { readonly family: string; readonly order: number; readonly part: 're' | 'im' | 'real' };
}

export interface Steps {
  readonly steps: readonly Step[];
  /** The steps that give the real part and, unless it is zero, the imaginary part. */
  readonly parts: readonly number[];
}

/** Call `loadParser` first. It throws an InputError if the text is refused. */
export function stepsOf(
  text: string,
  variables: readonly string[],
  parameters: Readonly<Record<string, Scalar>> = {},
): Steps {
  const known = new Map(Object.entries(parameters).map(([name, value]) => [name, complex(value)]));
  const { graph, re, im = graph.zero } = lower(text, variables, known);
  const parts = im === graph.zero ? [re] : [re, im];
  const terms = graph.needed(parts);
  const places = new Map(terms.map((term, place) => [term, place]));
  const placeOf = (term: number): number => places.get(term)!;
  return {
    steps: terms.map((term) => {
      const { op, operands, value, special } = graph.nodes[term];
      return { op: op === 'special' ? 'bessel' : op, operands: operands.map(placeOf), value, bessel: special?.bessel };
    }),
    parts: parts.map(placeOf),
  };
}
