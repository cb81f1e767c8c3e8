import type { Json } from '@huygens/core';

const ITEMS_IN_PIECE = 4096;

function isList(value: Json | undefined): value is readonly Json[] {
  return Array.isArray(value);
}

function isLong(value: Json | undefined): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return isList(value) ? value.length > ITEMS_IN_PIECE || value.some(isLong) : Object.values(value).some(isLong);
}

function* compact(value: Json): Generator<string> {
  if (!isLong(value)) {
    yield JSON.stringify(value);
  } else if (!isList(value)) {
    yield* members(value as Record<string, Json>, ['{', ',', '}'], compact);
  } else {
    const nested = value.length <= ITEMS_IN_PIECE;
    for (let start = 0; start < value.length; start += nested ? 1 : ITEMS_IN_PIECE) {
      yield start === 0 ? '[' : ',';
      if (nested) yield* compact(value[start]);
      else yield JSON.stringify(value.slice(start, start + ITEMS_IN_PIECE)).slice(1, -1);
    }
    yield ']';
  }
}

function* members(
  object: Readonly<Record<string, Json | undefined>>,
  [open, between, close]: readonly string[],
  write: (value: Json) => Generator<string>,
): Generator<string> {
  let count = 0;
  yield open;
  for (const [key, value] of Object.entries(object)) {
    if (value === undefined) continue;
    yield `${count++ === 0 ? '' : between}${JSON.stringify(key)}: `;
    yield* write(value);
  }
  yield close;
}

function* rowByRow(value: Json): Generator<string> {
  if (!isList(value) || value.length === 0 || typeof value[0] === 'number') return yield* compact(value);
  for (const [index, row] of value.entries()) {
    yield index === 0 ? '[\n    ' : ',\n    ';
    yield* compact(row);
  }
  yield '\n  ]';
}

/** One line for each key, and for each row of a table. It comes in pieces: a grid can outgrow the longest string. */
export function jsonPieces(document: Readonly<Record<string, Json | undefined>>): Generator<string> {
  return members(document, ['{\n  ', ',\n  ', '\n}\n'], rowByRow);
}
