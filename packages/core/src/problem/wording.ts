// Pieces of the messages that refuse input.
import type { KeyPath } from '../errors.ts';

const MOST_QUOTED = 60;
const MOST_LISTED = 24;

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** `bodies[0].shape`. */
export function formatKey(key: KeyPath): string {
  return key.map((step, i) => (typeof step === 'number' ? `[${step}]` : i > 0 ? `.${step}` : step)).join('');
}

/** A user's text, cut short, with control characters escaped. */
export function quote(text: string): string {
  const cut = text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED - 3)}...` : text;
  return JSON.stringify(cut).replace(/[\p{Cc}\p{Cf}]/gu, (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`);
}

export function describeValue(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : `a list of ${value.length}`;
  return typeof value === 'object' ? 'a map of keys' : String(value);
}

export function listOf(words: readonly string[], conjunction = 'and'): string {
  if (words.length > MOST_LISTED) return `${words.slice(0, MOST_LISTED).join(', ')} ${conjunction} others`;
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : typeof error === 'string' ? error : describeValue(error);
}

/** What spellings of a name have in common: `farField`, `far_field` and `FAR-FIELD`. */
export function fold(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_\-\u2010-\u2015\u2212]/g, '');
}

/** The known name that `word` spells, if there is just one. */
export function match(word: string, known: readonly string[]): string | undefined {
  if (known.includes(word)) return word;
  const folded = fold(word);
  const found = known.filter((name) => fold(name) === folded);
  return found.length === 1 ? found[0] : undefined;
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The known name that `word` most likely misspells, if any is close. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const typed = fold(word).slice(0, MOST_QUOTED);
  let best: string | undefined;
  let least = Infinity;
  for (const name of known) {
    const folded = fold(name).slice(0, MOST_QUOTED);
    const shorter = Math.min(typed.length, folded.length);
    const distance = editDistance(typed, folded);
    const close = distance <= 0.4 * Math.max(typed.length, folded.length);
    const part = shorter >= 3 && (folded.includes(typed) || typed.includes(folded));
    if ((close || part) && distance < least) [best, least] = [name, distance];
  }
  return best;
}

/** The mend for an unknown name. `kind` is a plural: "keys here". */
export function suggest(word: string, known: readonly string[], kind: string): string {
  if (known.length === 0) return `Remove it: there are no ${kind}.`;
  const guess = nearest(word, known);
  const all = `The ${kind} are: ${listOf(known)}.`;
  return guess === undefined ? all : `Did you mean ${quote(guess)}? ${all}`;
}
