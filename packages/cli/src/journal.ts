// The points of a sweep, each saved as it is finished. A file that holds a result is only ever appended to.
import fs from 'node:fs';
import path from 'node:path';
import { InputError, type Sweep, type SweepPoint } from '@huygens/core';
import manifest from '../package.json' with { type: 'json' };
import { explained } from './folder.ts';
import { codeOf } from './streams.ts';

export const JOURNAL = 'sweep.jsonl';
const FORMAT = 'huygens-sweep';
const VERSION = 1;
const NEWLINE = 10;
/** A kill loses nothing that was written; this bounds what a power cut can. */
const MILLISECONDS_BETWEEN_SYNCS = 1000;

/** The order of keys means nothing in a problem. */
function inOrder(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
}

/**
 * Of all that settles the result at a value, as it was written, so that every release finds the same. The values are
 * not part of it, so a sweep can be extended.
 */
export async function fingerprintOf(
  { parameter, template }: Sweep,
  named: ReadonlyMap<string, Uint8Array>,
): Promise<string> {
  // Loading it takes a few milliseconds, which a plain solve should not pay.
  const { createHash } = await import('node:crypto');
  const digest = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');
  const files = [...named].map(([name, bytes]) => `${name} ${digest(bytes)}`).sort();
  const keys = { ...(template as object), version: undefined, $schema: undefined };
  return digest(JSON.stringify([parameter, keys, files], inOrder));
}

function parsed(line: string): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(line.trim());
    return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

function* linesOf(bytes: Buffer): Generator<string> {
  for (let start = 0; start < bytes.length;) {
    const found = bytes.indexOf(NEWLINE, start);
    const end = found < 0 ? bytes.length : found;
    yield bytes.toString('utf8', start, end);
    start = end + 1;
  }
}

function checkHeader(file: string, line: string, fingerprint: string): void {
  const header = parsed(line);
  if (header?.format === FORMAT && header.version === VERSION && header.fingerprint === fingerprint) return;
  let cause = 'holds the points of another problem: the problem or a file that it names has changed';
  if (header?.format !== FORMAT) cause = 'is not the record of a sweep, in UTF-8';
  else if (header.version !== VERSION) {
    cause = `has version ${JSON.stringify(header.version)} of the format, and this is version ${VERSION}`;
    throw new InputError(`${file} ${cause}.`, {
      mend: 'Resume with the Huygens that wrote it, or name another folder with --out. Nothing was overwritten.',
    });
  }
  throw new InputError(`${file} ${cause}.`, {
    mend: 'Name another folder with --out, or delete that file to start again.',
  });
}

/** A record of nothing but errors, as a problem leaves before it is mended, is in nobody's way. */
function holdsNoResult(bytes: Buffer): boolean {
  const header = parsed((linesOf(bytes).next().value as string | undefined) ?? '');
  return header?.format === FORMAT && header.version === VERSION && !bytes.includes('"result":');
}

export class Journal {
  /** What earlier runs saved. Of two lines for one value, the later counts. */
  readonly finished: SweepPoint[] = [];
  private synced = performance.now();

  private constructor(
    private readonly folder: string,
    private readonly descriptor: number,
    private readonly mark: string,
  ) {}

  static open(folder: string, fingerprint: string): Journal {
    const file = path.join(folder, JOURNAL);
    const header = `${JSON.stringify({ format: FORMAT, version: VERSION, fingerprint, release: manifest.version })}\n`;
    try {
      fs.mkdirSync(folder, { recursive: true });
      try {
        fs.writeFileSync(file, header, { flag: 'wx' });
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error;
      }
      let bytes = fs.readFileSync(file);
      if (holdsNoResult(bytes) && !bytes.includes(fingerprint)) fs.writeFileSync(file, (bytes = Buffer.from(header)));
      const tornHeader = bytes.length < header.length && header.startsWith(bytes.toString());
      const lines = linesOf(bytes);
      if (!tornHeader) checkHeader(file, (lines.next().value as string | undefined) ?? '', fingerprint);
      const journal = new Journal(folder, fs.openSync(file, 'a'), fingerprint.slice(0, 16));
      if (tornHeader) journal.append(header.slice(bytes.length));
      // A torn line is closed and left where it is. It lacks its last brace, so it never reads as a point.
      else if (bytes.at(-1) !== NEWLINE) journal.append('\n');
      for (const line of lines) {
        const { problem, ...point } = parsed(line) ?? {};
        if (problem === journal.mark) journal.finished.push(point as SweepPoint);
      }
      return journal;
    } catch (error) {
      throw explained(folder, error);
    }
  }

  /** Each line names its problem too, so that not even files that were joined by hand can mix two. */
  save(point: SweepPoint): void {
    this.append(`${JSON.stringify({ problem: this.mark, ...point })}\n`);
  }

  close(): void {
    fs.closeSync(this.descriptor);
  }

  private append(text: string): void {
    try {
      fs.appendFileSync(this.descriptor, text);
      if (performance.now() - this.synced < MILLISECONDS_BETWEEN_SYNCS) return;
      fs.fdatasyncSync(this.descriptor);
      this.synced = performance.now();
    } catch (error) {
      throw explained(this.folder, error);
    }
  }
}
