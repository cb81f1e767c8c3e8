// JSON as people write it: with comments, trailing commas, single or curly quotes and bare keys. JSON.parse gives no
// lines, and lets a repeated key win in silence.
import { plainNumber } from '../expressions/spelling.ts';
import { type Document, DocumentBuilder } from './document.ts';
import { quote } from './wording.ts';

const WORD = /[^\s,:{}[\]"'/#]+/y;
const CLOSING_QUOTES: Readonly<Record<string, string>> = { '"': '"', "'": "'", '“': '”', '‘': '’' };
const ESCAPES: Readonly<Record<string, string>> = {
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  '/': '/',
  '\\': '\\',
  '"': '"',
  "'": "'",
};
const LITERALS = new Map(Object.entries({ true: true, false: false, null: null }));

class JsonReader {
  private at = 0;
  private readonly builder: DocumentBuilder;

  constructor(private readonly text: string) {
    this.builder = new DocumentBuilder(text);
  }

  read(): Document {
    this.skip();
    const start = this.at;
    const value = this.value(0);
    if (this.skip() !== undefined) throw this.unexpected('the end of the file', 'Check that the brackets match.');
    return this.builder.finish(value, start);
  }

  /** Passes space and comments, and returns the next character. */
  private skip(): string | undefined {
    const { text } = this;
    for (;;) {
      const next = text[this.at];
      if (next === ' ' || next === '\n' || next === '\t' || next === '\f') this.at++;
      else if (next === '#' || (next === '/' && text[this.at + 1] === '/')) {
        const end = text.indexOf('\n', this.at);
        this.at = end < 0 ? text.length : end;
      } else if (next === '/' && text[this.at + 1] === '*') {
        const end = text.indexOf('*/', this.at + 2);
        if (end < 0) throw this.builder.refuse(this.at, 'A comment starts here and never ends.', 'Close it with */.');
        this.at = end + 2;
      } else return next;
    }
  }

  private unexpected(wanted: string, mend: string): Error {
    const rest = this.text.slice(this.at, this.at + 20).split('\n')[0];
    if (rest !== '')
      return this.builder.refuse(this.at, `The JSON has ${quote(rest)} where ${wanted} should be.`, mend);
    const message = `The JSON ends where ${wanted} should be.`;
    return this.builder.refuse(
      this.text.trimEnd().length,
      message,
      'Close each { and [. The file may have been cut short.',
    );
  }

  private value(depth: number): unknown {
    const next = this.skip();
    if (next === '{' || next === '[') return this.container(next, depth + 1);
    if (next !== undefined && next in CLOSING_QUOTES) return this.string();
    const start = this.at;
    const word = this.word();
    const value = plainNumber(word) ?? LITERALS.get(word.toLowerCase());
    if (value !== undefined) return value;
    this.at = start;
    throw this.unexpected(
      'a value',
      /^-?(?:nan|inf)/i.test(word) ? 'Write a finite number.' : 'Put names and expressions in double quotes.',
    );
  }

  private word(): string {
    WORD.lastIndex = this.at;
    const word = WORD.exec(this.text)?.[0] ?? '';
    this.at += word.length;
    return word;
  }

  private string(): string {
    const { text } = this;
    const closing = CLOSING_QUOTES[text[this.at]];
    let result = '';
    let from = ++this.at;
    for (let next = text[from]; next !== closing; next = text[this.at]) {
      if (next === undefined || next === '\n') {
        throw this.builder.refuse(from, 'A string is not closed on its line.', `Add the closing ${closing}.`);
      }
      if (next === '\\') {
        const code = /^u[\da-f]{4}/i.exec(text.slice(this.at + 1, this.at + 6))?.[0];
        const escaped = code ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : ESCAPES[text[this.at + 1]];
        if (escaped === undefined) {
          // In Shift JIS, half of a character can be a backslash.
          this.builder.checkEncoding(text.slice(text.lastIndexOf('\n', this.at) + 1).split('\n', 1)[0], this.at);
          throw this.unexpected('an escape such as \\n', 'In a path, write / for each \\.');
        }
        result += text.slice(from, this.at) + escaped;
        from = this.at += code ? 6 : 2;
      } else this.at++;
    }
    return result + text.slice(from, this.at++);
  }

  private container(opening: string, depth: number): unknown {
    const { builder } = this;
    builder.checkDepth(depth, this.at++);
    const closing = opening === '{' ? '}' : ']';
    const container = opening === '{' ? builder.map() : builder.list();
    while (this.skip() !== closing) {
      const start = this.at;
      if (Array.isArray(container)) builder.push(container, this.value(depth), start);
      else builder.set(container, this.key(), this.value(depth), start);
      const next = this.skip();
      if (next === ',') this.at++;
      else if (next !== closing) {
        throw this.unexpected(`"," or "${closing}"`, 'Put a comma between entries, and expressions in double quotes.');
      }
    }
    this.at++;
    return container;
  }

  private key(): string {
    const start = this.at;
    const name = this.text[start] in CLOSING_QUOTES ? this.string() : this.word();
    if (this.at > start && this.skip() === ':') {
      this.at++;
      return name;
    }
    this.at = start;
    throw this.unexpected(
      'a key and a colon',
      /^\d/.test(name) ? 'Write decimals with a point.' : 'Write each entry as "key": value.',
    );
  }
}

export function parseJson(text: string): Document {
  return new JsonReader(text).read();
}
