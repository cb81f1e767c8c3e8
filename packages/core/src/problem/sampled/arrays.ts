// Arrays of samples as NumPy, seismic software and spreadsheets save them.
import { InputError } from '../../errors.ts';
import type { SourceFile } from '../../registry/fields.ts';
import { LIMITS } from '../limits.ts';
import { parseTable } from '../table.ts';
import { quote } from '../wording.ts';

export const FORMATS = ['text', 'npy', 'float32', 'float64'] as const;
export type Format = (typeof FORMATS)[number];

/** Numbers in the order of their indices, the last running fastest. */
export interface SampleArray {
  readonly values: Float64Array;
  /** The range of each index, if the file tells. */
  readonly lengths?: readonly number[];
}

const NPY_MAGIC = '\x93NUMPY';
const READERS: Readonly<Record<string, (view: DataView, at: number, little: boolean) => number>> = {
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
};

function refuse({ path }: SourceFile, cause: string, mend: string): InputError {
  return new InputError(`The file ${quote(path)} ${cause}.`, { key: ['file'], mend });
}

function latin(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}

/** `type` is a letter and a width in bytes, as NumPy writes it. */
function decode(bytes: Uint8Array, type: string, little: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [read, width] = [READERS[type], Number(type[1])];
  const values = new Float64Array(bytes.length / width);
  for (let i = 0; i < values.length; i++) values[i] = read(view, i * width, little);
  return values;
}

/** From the order in which the first index runs fastest. */
function fromFortranOrder(stored: Float64Array, lengths: readonly number[]): Float64Array {
  const [a, b = 1, c = 1] = lengths;
  return stored.map((_, at) => stored[Math.floor(at / (b * c)) + a * ((Math.floor(at / c) % b) + b * (at % c))]);
}

function readNpy(file: SourceFile): SampleArray {
  const { bytes } = file;
  const again = 'Save it again with numpy.save, as an array of real numbers with two or three axes.';
  if (!latin(bytes.subarray(0, 6)).startsWith(NPY_MAGIC)) throw refuse(file, 'is not a NumPy array', again);
  const headerStart = bytes[6] === 1 ? 10 : 12;
  const start = headerStart + bytes[8] + 256 * bytes[9];
  const header = latin(bytes.subarray(headerStart, start));
  const [, order, type] = /'descr':\s*'([<>|=])(\w+)'/.exec(header) ?? [];
  const lengths = /'shape':\s*\(([^)]*)\)/.exec(header)?.[1].match(/\d+/g)?.map(Number) ?? [];
  if (!Object.hasOwn(READERS, type)) throw refuse(file, 'holds neither floats of 32 or 64 bits nor integers', again);
  if (lengths.length < 1 || lengths.length > 3) throw refuse(file, `has ${lengths.length} axes`, again);
  const needed = lengths.reduce((product, length) => product * length, Number(type[1]));
  if (bytes.length - start !== needed) {
    throw refuse(file, `has ${Math.max(0, bytes.length - start)} bytes of data, and its header says ${needed}`, again);
  }
  const stored = decode(bytes.subarray(start), type, order !== '>');
  const values = /'fortran_order':\s*True/.test(header) ? fromFortranOrder(stored, lengths) : stored;
  return { values, lengths: lengths.length > 1 ? lengths : undefined };
}

function readRaw(file: SourceFile, width: number, little: boolean): SampleArray {
  if (file.bytes.length % width > 0) {
    const cause = `has ${file.bytes.length} bytes, which is no whole number of ${8 * width}-bit floats`;
    throw refuse(file, cause, 'Check the format, and that the file has no header.');
  }
  const values = decode(file.bytes, `f${width}`, little);
  // Bytes in the wrong order scatter the exponents over their whole range.
  if (
    values.some((value) => Math.abs(value) > 1e30) &&
    values.some((value) => value !== 0 && Math.abs(value) < 1e-30)
  ) {
    const mend = `Check the format, or try "endian: ${little ? 'big' : 'little'}".`;
    throw refuse(file, 'holds numbers both above 1e30 and below 1e-30, so it is probably misread', mend);
  }
  return { values };
}

/** With a stated shape, numbers may run on from line to line, as Fortran prints them. */
function readText(file: SourceFile, shapeStated: boolean): SampleArray {
  const text = file.text();
  const runsOn = shapeStated && /^[\d\s.eE+-]*$/.test(text);
  const widths = runsOn
    ? new Set(
        text
          .trim()
          .split(/\s*\n\s*/)
          .map((line) => line.split(/\s+/).length),
      )
    : undefined;
  const { rows, header } = parseTable(
    widths && widths.size > 1 ? text.trim().replace(/\s+/g, '\n') : text,
    file.path,
    LIMITS.gridLineLength,
  );
  if (header?.includes('x') && header.includes('y')) {
    throw refuse(file, 'lists points by x and y', 'Give the values alone, with one line for each row of the grid.');
  }
  const width = rows[0].length;
  const values = new Float64Array(rows.length * width);
  rows.forEach((row, index) => values.set(row, index * width));
  return { values, lengths: width > 1 && rows.length > 1 ? [rows.length, width] : undefined };
}

export function formatOf({ bytes }: SourceFile, stated?: Format): Format {
  return stated ?? (latin(bytes.subarray(0, 6)) === NPY_MAGIC ? 'npy' : 'text');
}

export function readSamples(file: SourceFile, format: Format, little: boolean, shapeStated: boolean): SampleArray {
  if (format === 'text' && /\.(?:bin|raw|f32|f64)$/i.test(file.path) && file.bytes.includes(0)) {
    throw refuse(file, 'is not text', 'For raw floats, add "format: float32" or "format: float64", and the shape.');
  }
  const array =
    format === 'text'
      ? readText(file, shapeStated)
      : format === 'npy'
        ? readNpy(file)
        : readRaw(file, format === 'float32' ? 4 : 8, little);
  if (array.values.length === 0) throw refuse(file, 'holds no numbers', 'Check the path.');
  const bad = array.values.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return array;
  const mend = format.startsWith('float') ? 'Check the format and endian, or fill the gaps.' : 'Fill the gaps.';
  throw refuse(file, `has ${array.values[bad]} as its number ${bad + 1}`, mend);
}
