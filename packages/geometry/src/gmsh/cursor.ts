// Reads the numbers of a Gmsh file one by one, from text or from binary data.
import { InputError } from '@huygens/core';

const NEWLINE = 10;
const SPACE = 32;

export class Cursor {
  /** The section that is being read. */
  section = '$MeshFormat';
  /** The bytes in a count or a tag of version 4. */
  sizeBytes = 8;
  private at = 0;
  private littleEndian = true;
  private inRow = false;
  private readonly view?: DataView;

  /** A binary file comes with its `bytes`, and a `text` that has one character for each. */
  constructor(
    private readonly path: string,
    private readonly text: string,
    private readonly bytes?: Uint8Array,
  ) {
    this.view = bytes && new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get binary(): boolean {
    return this.view !== undefined;
  }

  error(cause: string, mend = 'The file is damaged: export it again.'): InputError {
    const message = `${cause}, in ${this.section}${this.binary ? ` at byte ${this.at}` : ''}.`;
    let line = 1;
    for (let at = this.text.indexOf('\n'); at >= 0 && at < this.at; at = this.text.indexOf('\n', at + 1)) line++;
    return new InputError(message, { file: this.path, mend, ...(!this.binary && { line }) });
  }

  /** Moves to the start of the next section, and tells whether there is one. */
  openSection(): boolean {
    const heading = /^[ \t]*(\$\w+)[ \t\r]*\n/gm;
    heading.lastIndex = this.at;
    const found = heading.exec(this.text);
    if (!found) return false;
    [this.section, this.at, this.inRow] = [found[1], heading.lastIndex, false];
    return true;
  }

  closeSection(): void {
    this.inRow = false;
    const word = this.word();
    if (word !== this.closing) throw this.unexpected(word, `${this.closing}, as the counts say,`);
  }

  skipSection(): void {
    const end = this.text.indexOf(this.closing, this.at);
    if (end < 0) throw this.error(`The file ends before ${this.closing}`);
    this.at = end + this.closing.length;
  }

  /** Reads the 1 that opens binary data. */
  findByteOrder(): void {
    const one = this.int();
    this.littleEndian = one === 1;
    if (one !== 1 && one !== 1 << 24) throw this.error('The mark of the byte order is wrong');
  }

  /** An integer that is text even in a binary file. */
  writtenInteger(): number {
    const { text } = this;
    const start = this.skipBlanks();
    let value = 0;
    let at = start;
    for (let digit; (digit = text.charCodeAt(at) - 48) >= 0 && digit <= 9; at++) value = 10 * value + digit;
    if (at > start && !(text.charCodeAt(at) > SPACE)) {
      this.at = at;
      return value;
    }
    this.inRow = false;
    const word = this.word();
    if (!Number.isInteger(Number(word))) throw this.unexpected(word, 'a whole number');
    return Number(word);
  }

  int(): number {
    return this.view ? this.view.getInt32(this.take(4), this.littleEndian) : this.writtenInteger();
  }

  size(): number {
    const { view, littleEndian } = this;
    if (!view) return this.writtenInteger();
    const at = this.take(this.sizeBytes);
    return this.sizeBytes === 4 ? view.getUint32(at, littleEndian) : Number(view.getBigUint64(at, littleEndian));
  }

  real(): number {
    if (this.view) return this.view.getFloat64(this.take(8), this.littleEndian);
    const word = this.word();
    const value = Number(word);
    if (!Number.isNaN(value)) return value;
    const fortran = Number(word.replace(/d/i, 'e'));
    if (Number.isNaN(fortran)) throw this.unexpected(word, 'a number');
    return fortran;
  }

  word(): string {
    const start = this.skipBlanks();
    while (this.text.charCodeAt(this.at) > SPACE) this.at++;
    return this.text.slice(start, this.at);
  }

  /** What is left of a line that is text even in a binary file. */
  restOfLine(): string {
    const start = this.at;
    const end = this.text.indexOf('\n', start);
    if (end < 0) throw this.error('The file ends early');
    [this.at, this.inRow] = [end + 1, false];
    return (
      this.bytes ? new TextDecoder().decode(this.bytes.subarray(start, end)) : this.text.slice(start, end)
    ).trim();
  }

  /** In a text file, checks that nothing is left of the line. */
  endRow(): void {
    if (this.view) return;
    const { text } = this;
    while (text.charCodeAt(this.at) <= SPACE && text.charCodeAt(this.at) !== NEWLINE) this.at++;
    if (text.charCodeAt(this.at) > SPACE) throw this.error('The line has more numbers than it should');
    this.inRow = false;
  }

  /** Lets the next number be on this line or on another. */
  allowBreak(): void {
    this.inRow = false;
  }

  private get closing(): string {
    return `$End${this.section.slice(1)}`;
  }

  private skipBlanks(): number {
    const { text } = this;
    for (let code; (code = text.charCodeAt(this.at)) <= SPACE; this.at++) {
      if (code === NEWLINE && this.inRow) throw this.error('The line has fewer numbers than it should');
    }
    if (this.at >= text.length) throw this.error('The file ends early');
    this.inRow = true;
    return this.at;
  }

  private take(bytes: number): number {
    if (this.at + bytes > this.text.length) throw this.error('The file ends early');
    return (this.at += bytes) - bytes;
  }

  private unexpected(word: string, wanted: string): InputError {
    const found = /^[ -~]{1,40}$/.test(word) ? `"${word}"` : 'other data';
    return this.error(`There should be ${wanted} where there is ${found}`);
  }
}
