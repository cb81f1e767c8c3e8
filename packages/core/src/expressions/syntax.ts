import { InputError } from '../errors.ts';
import { LIMITS } from '../problem/limits.ts';
import { Pending } from '../problem/pending.ts';
import { messageOf, quote } from '../problem/wording.ts';
import { plainNumber, respell } from './spelling.ts';

export interface OperatorSyntax {
  readonly type: 'Operator';
  readonly op: string;
  readonly fn: string;
  readonly args: readonly Syntax[];
  readonly implicit?: boolean;
}

export type Syntax =
  | OperatorSyntax
  | { readonly type: 'Constant'; readonly value: unknown }
  | { readonly type: 'Symbol'; readonly name: string }
  | { readonly type: 'Function'; readonly fn: Syntax; readonly args: readonly Syntax[] }
  | { readonly type: 'Parenthesis'; readonly content: Syntax }
  | { readonly type: 'Conditional'; readonly condition: Syntax; readonly ifTrue: Syntax; readonly ifFalse: Syntax }
  | { readonly type: 'Relational'; readonly comparisons: readonly string[]; readonly args: readonly Syntax[] }
  | { readonly type: 'Accessor' | 'Array' | 'Assignment' | 'Block' | 'Index' | 'Object' | 'Range' };

const MOST_CACHED = 256;
const cache = new Map<string, Syntax>();
let parse: ((text: string) => Syntax) | undefined;

export async function loadParser(): Promise<void> {
  parse ??= (await import('./mathjs-parser.ts')).parse;
}

export function tooDeep(): InputError {
  return new InputError(`The expression is nested more than ${LIMITS.expressionNesting} deep.`, {
    mend: 'Write it with fewer brackets and powers inside one another.',
  });
}

const CHARACTER_MENDS: Readonly<Record<string, string>> = {
  '%': 'Write mod(a, b) for a remainder, or 0.05 for 5%.',
  '|': 'Write abs(x) for |x|.',
  '√': 'Write sqrt(x).',
  '[': 'Use round brackets. A list is written without quotes, with one expression for each entry.',
};

/** Keeps strings, indexing, blocks and `%` (which the parser tries two ways, at exponential cost) from the parser. */
function screen(text: string, written: string): void {
  const stray = /[^\p{L}\d_+\-*/^(),.<>=!?: ]/u.exec(text)?.[0];
  if (stray !== undefined) {
    throw new InputError(`The expression ${quote(written)} has the character ${quote(stray)}, which has no meaning.`, {
      mend: CHARACTER_MENDS[stray] ?? 'Use numbers, names, + - * / ^, comparisons and round brackets.',
    });
  }
  if (/(?<![\p{L}\d_.])\d[\d.]* \.?\d/u.test(text)) {
    throw new InputError(`${quote(written)} has two numbers with only a space between them.`, {
      mend: 'Write thousands with no space, a product with *, and a list with commas.',
    });
  }
  let depth = 0;
  for (let i = 0; i < text.length && depth >= 0; i++) {
    if (text[i] === '(' && ++depth > LIMITS.expressionNesting) throw tooDeep();
    if (text[i] === ')') depth--;
  }
  if (depth !== 0) {
    throw new InputError(`The brackets of ${quote(written)} do not match.`, {
      mend: `${depth > 0 ? 'Add the missing' : 'Remove the extra'} ")". Inside { } or [ ] in YAML, put an expression that has a comma in quotes.`,
    });
  }
}

function syntaxError(error: unknown, text: string, written: string): InputError {
  if (error instanceof RangeError) return tooDeep();
  if (/^[^()]*\d,\d/.test(text)) {
    return new InputError(`${quote(written)} has a comma in a number, which could mark decimals or thousands.`, {
      mend: 'Write decimals with a point and thousands with no mark: 1.5, 1500.',
    });
  }
  const at = (error as { char?: number }).char ?? 1;
  const place = at > text.length ? 'it ends too early' : `it goes wrong at ${quote(text.slice(at - 1))}`;
  return new InputError(`The expression ${quote(written)} cannot be read: ${place}.`, {
    mend: 'Put one operator between each two values, as in 2 * sin(t) + 1e-3.',
    cause: messageOf(error),
  });
}

/** Throws `Pending` the first time that the parser is needed. */
export function parseExpression(written: string): Syntax {
  if (written.length > LIMITS.expressionLength) {
    throw new InputError(`The expression has ${written.length} characters; the limit is ${LIMITS.expressionLength}.`, {
      mend: 'Shorten it, or give the shape as a file of points.',
    });
  }
  const known = cache.get(written);
  if (known) return known;
  const value = plainNumber(written);
  if (value !== undefined) return { type: 'Constant', value };
  const text = respell(written);
  if (text === '') throw new InputError('The expression is empty.', { mend: 'Write a number or an expression.' });
  screen(text, written);
  if (!parse) throw new Pending(loadParser());
  try {
    const syntax = parse(text);
    if (cache.size >= MOST_CACHED) cache.clear();
    cache.set(written, syntax);
    return syntax;
  } catch (error) {
    throw syntaxError(error, text, written);
  }
}
