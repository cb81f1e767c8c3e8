import fs from 'node:fs';

const BLOCK = 2 ** 16;
const MILLISECONDS_WHILE_FULL = 1;

let muted = false;

/** For every rank but the first, which speaks for all. */
export function setMuted(value: boolean): void {
  muted = value;
}

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Joins small pieces into blocks that are worth a system call. */
export function* inBlocks(pieces: Iterable<string>): Generator<string> {
  let block = '';
  for (const piece of pieces) {
    block += piece;
    if (block.length < BLOCK) continue;
    yield block;
    block = '';
  }
  yield block;
}

/** Returns only when all is written, so nothing is lost at exit; false if the reader has gone. */
function writeAll(descriptor: number, text: string): boolean {
  if (muted) return false;
  const bytes = Buffer.from(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += fs.writeSync(descriptor, bytes, done);
    } catch (error) {
      if (['EPIPE', 'ECONNRESET', 'EOF'].includes(codeOf(error) ?? '')) return false;
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, MILLISECONDS_WHILE_FULL);
    }
  }
  return true;
}

/** To standard output. A reader that stops early, as `head` does, is no fault. */
export function print(text: string | Iterable<string>): void {
  for (const block of typeof text === 'string' ? [text] : inBlocks(text)) if (!writeAll(1, block)) return;
}

export function printLines(lines: readonly string[]): void {
  print(`${printable(lines.join('\n'))}\n`);
}

/** A line on standard error. */
export function tell(line: string): void {
  try {
    writeAll(2, `${printable(line)}\n`);
  } catch {
    // There is nowhere left to say so, and the exit status still tells how the run ended.
  }
}

/** Text from a user's file may hold control characters, which a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Control}\n\t]/gu, '\uFFFD');
}
