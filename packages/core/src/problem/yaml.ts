// YAML 1.2 with merge keys. The library's tree is converted here, to keep lines and to bound what aliases expand to.
import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  type YAMLError,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml';
import { InputError, isInputError } from '../errors.ts';
import { lineAt } from './decode.ts';
import { type Document, DocumentBuilder } from './document.ts';
import { isMap as isPlainMap, quote } from './wording.ts';

const QUOTE_IT = 'Put a value in quotes if it has ": " or " #", or starts with one of * & ! % @ ` |.';
const INDENT_IT = 'Start the keys of one map in the same column, and close each { and [.';
const FAULTS: Partial<Record<YAMLError['code'], readonly [string, string]>> = {
  BAD_INDENT: ['the indentation is uneven, or a bracket is not closed', INDENT_IT],
  BLOCK_AS_IMPLICIT_KEY: ['a value has ": " in it, or the next line is indented too far', `${QUOTE_IT} ${INDENT_IT}`],
  BLOCK_IN_FLOW: [
    'a value inside brackets has ": " in it, or a comma is missing',
    `Put commas between entries. ${QUOTE_IT}`,
  ],
  MULTILINE_IMPLICIT_KEY: ['a key has no ": " after it', 'Write a colon and a space after each key.'],
  BAD_DQ_ESCAPE: ['a backslash in double quotes starts an escape', 'In a path, write / for each \\.'],
  TAG_RESOLVE_FAILED: ['a value starts with "!", which marks a tag', 'Remove the tag, or put the value in quotes.'],
};

function* tokensOf(text: string, builder: DocumentBuilder): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and a scalar.
    builder.checkDepth(parser.stack.length - 2, parser.offset);
  }
  yield* parser.end();
}

function startOf(node: unknown, otherwise: number): number {
  return (node as { range?: number[] } | null)?.range?.[0] ?? otherwise;
}

function convert(root: unknown, builder: DocumentBuilder): unknown {
  const anchors = new Map<string, { value: unknown; size: number }>();
  const visit = (node: unknown, depth: number): unknown => {
    const start = startOf(node, 0);
    builder.checkDepth(depth - 1, start);
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) {
        throw builder.refuse(
          start,
          `The alias ${quote(`*${node.source}`)} has no anchor that ends above it.`,
          `Add the anchor. ${QUOTE_IT}`,
        );
      }
      builder.count(start, target.size);
      return target.value;
    }
    if (!isScalar(node) && !isSeq(node) && !isMap(node)) return null;
    const before = builder.values;
    const value = isScalar(node) ? node.value : collection(node, start, depth);
    if (node.anchor) anchors.set(node.anchor, { value, size: builder.values - before });
    return value;
  };
  const collection = (node: YAMLSeq | YAMLMap, start: number, depth: number): unknown => {
    if (isSeq(node)) {
      const list = builder.list();
      for (const item of node.items) builder.push(list, visit(item, depth + 1), startOf(item, start));
      return list;
    }
    const map = builder.map();
    const merged: unknown[] = [];
    for (const { key, value } of node.items) {
      const at = startOf(key, start);
      if (!isScalar(key))
        throw builder.refuse(at, 'A key is missing, or is a list or a map.', `Write "key: value". ${QUOTE_IT}`);
      const name = key.source ?? String(key.value);
      const member = visit(value, depth + 1);
      if (name === '<<') merged.push(...[member].flat());
      else builder.set(map, name, member, at);
    }
    for (const other of merged) {
      if (!isPlainMap(other)) throw builder.refuse(start, '"<<" merges maps only.', 'Give it the alias of a map.');
      for (const name of Object.keys(other)) {
        if (!Object.hasOwn(map, name)) builder.set(map, name, other[name], builder.offsetOf(other, name));
      }
    }
    return map;
  };
  return visit(root, 1);
}

function parseSpaced(text: string): Document {
  const builder = new DocumentBuilder(text);
  const composer = new Composer({ schema: 'core', merge: false, uniqueKeys: false, resolveKnownTags: false });
  let root: unknown = null;
  for (const { contents, errors, warnings, range } of composer.compose(tokensOf(text, builder), true, text.length)) {
    const fault = errors[0] ?? warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    if (fault) {
      const [cause, mend] = FAULTS[fault.code] ?? [
        fault.message.replace(/^\w/, (c) => c.toLowerCase()),
        `${INDENT_IT} ${QUOTE_IT}`,
      ];
      throw builder.refuse(Math.min(fault.pos[0], text.trimEnd().length), `The YAML cannot be read: ${cause}.`, mend);
    }
    if (!contents || (isScalar(contents) && contents.value === null)) continue;
    if (root)
      throw builder.refuse(range[0], 'The file holds more than one YAML document.', 'Keep one problem in each file.');
    root = contents;
  }
  return builder.finish(convert(root, builder), startOf(root, 0));
}

const TAB_IN_INDENT = /^[ -]*\t[ \t]*/gm;

/** YAML forbids tabs in indentation. They are accepted if every usual tab width that gives valid YAML means the same. */
export function parseYaml(text: string): Document {
  const firstTab = text.search(TAB_IN_INDENT);
  if (firstTab < 0) return parseSpaced(text);
  const attempts = [2, 4, 8].map((width) => {
    const widen = (indent: string): string =>
      indent.split('\t').reduce((left, right) => left + ' '.repeat(width - (left.length % width)) + right);
    try {
      return parseSpaced(text.replace(TAB_IN_INDENT, widen));
    } catch (error) {
      if (isInputError(error)) return error;
      throw error;
    }
  });
  const valid = attempts.filter((attempt): attempt is Document => !isInputError(attempt));
  if (valid.length === 0) throw attempts[0];
  if (new Set(valid.map(({ value }) => JSON.stringify(value))).size === 1) return valid[0];
  throw new InputError('The indentation mixes tabs and spaces, so its meaning depends on the width of a tab.', {
    mend: 'Indent with spaces only.',
    line: lineAt(text, firstTab),
  });
}
