// What the JSON and YAML readers share.
import { InputError, type KeyPath } from '../errors.ts';
import { lineAt, UNREADABLE } from './decode.ts';
import { LIMITS } from './limits.ts';
import { match, quote } from './wording.ts';

/** The values of a text, and where each stands in it. */
export interface Document {
  readonly value: unknown;
  /** The line of a key or, if it is not `found`, of the nearest thing around it. */
  placeOf(key: KeyPath): { line: number; found: boolean };
}

type Container = unknown[] | Record<string, unknown>;

function weightOf(value: unknown): number {
  return typeof value === 'string' ? 1 + (value.length >> 3) : 1;
}

/** Builds a document's lists and maps, noting the offset of each member. */
export class DocumentBuilder {
  private readonly offsets = new Map<unknown, number[] | Map<string, number>>();
  /** How many values there are so far, with aliases expanded. */
  values = 0;

  constructor(private readonly text: string) {}

  refuse(offset: number, message: string, mend: string): InputError {
    return new InputError(message, { mend, line: lineAt(this.text, offset) });
  }

  checkEncoding(value: unknown, offset: number): void {
    if (typeof value !== 'string' || !value.includes(UNREADABLE)) return;
    const message = 'This line has characters in an encoding that is neither Unicode nor Windows-1252.';
    throw this.refuse(offset, message, 'Save the file as UTF-8.');
  }

  checkDepth(depth: number, offset: number): void {
    if (depth <= LIMITS.nesting) return;
    throw this.refuse(
      offset,
      `Lists and maps are nested more than ${LIMITS.nesting} deep.`,
      'Check the brackets and the indentation.',
    );
  }

  count(offset: number, added: number): void {
    this.values += added;
    if (this.values <= LIMITS.values) return;
    const message = `The file has more than ${LIMITS.values} values, counting each alias in full.`;
    throw this.refuse(offset, message, 'Use fewer aliases, and put long lists of points in a CSV file.');
  }

  list(): unknown[] {
    const list: unknown[] = [];
    this.offsets.set(list, []);
    return list;
  }

  map(): Record<string, unknown> {
    const map = {};
    this.offsets.set(map, new Map());
    return map;
  }

  push(list: unknown[], value: unknown, offset: number): void {
    this.count(offset, weightOf(value));
    this.checkEncoding(value, offset);
    list.push(value);
    (this.offsets.get(list) as number[]).push(offset);
  }

  set(map: Record<string, unknown>, name: string, value: unknown, offset: number): void {
    this.count(offset, weightOf(value));
    this.checkEncoding(name, offset);
    this.checkEncoding(value, offset);
    const offsets = this.offsets.get(map) as Map<string, number>;
    const earlier = offsets.get(name);
    if (earlier !== undefined) {
      const message = `The key ${quote(name)} is given twice, here and on line ${lineAt(this.text, earlier)}.`;
      throw this.refuse(offset, message, 'Remove one. In a YAML list, each item starts with "- ".');
    }
    offsets.set(name, offset);
    // Assigning to "__proto__" would change the prototype and hide the key.
    if (name !== '__proto__') map[name] = value;
    else Object.defineProperty(map, name, { value, enumerable: true, writable: true, configurable: true });
  }

  offsetOf(map: Record<string, unknown>, name: string): number {
    return (this.offsets.get(map) as Map<string, number>).get(name) as number;
  }

  finish(value: unknown, start: number): Document {
    const placeOf: Document['placeOf'] = (key) => {
      let [node, offset] = [value, start];
      const found = key.every((step) => {
        const offsets = this.offsets.get(node);
        if (!offsets) return false;
        // A single item may stand for a list of one.
        if (step === 0 && !Array.isArray(offsets)) return true;
        const name = Array.isArray(offsets) ? step : match(String(step), [...offsets.keys()]);
        const next = Array.isArray(offsets) ? offsets[Number(step)] : offsets.get(name as string);
        if (next === undefined) return false;
        [node, offset] = [(node as Container)[name as never], next];
        return true;
      });
      return { line: lineAt(this.text, offset), found };
    };
    return { value, placeOf };
  }
}
