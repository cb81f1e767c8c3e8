// Data that are interpolated from samples on a regular grid, such as a velocity model.
import { z, type ZodType } from 'zod';
import type { Data } from '../../contracts/physics.ts';
import { InputError } from '../../errors.ts';
import { coordinatesOf } from '../../expressions/compile.ts';
import type { Fields, SourceFile } from '../../registry/fields.ts';
import { quote } from '../wording.ts';
import { type Format, formatOf, FORMATS, readSamples, type SampleArray } from './arrays.ts';

interface Options {
  readonly file: SourceFile;
  readonly origin: number[];
  readonly extent?: number[];
  readonly spacing?: number[];
  readonly shape?: number[];
  readonly format?: Format;
  readonly endian: 'little' | 'big';
  readonly fastest: 'x' | 'y' | 'z';
  readonly interpolation: 'linear' | 'nearest';
  readonly centred: boolean;
  readonly scale: number;
}

/** Sample i lies at first + i × step, and `stride` entries after the one before. */
interface Axis {
  readonly first: number;
  readonly step: number;
  readonly count: number;
  readonly stride: number;
}

export function sampledOptions(fields: Fields): ZodType<Options> {
  return z.strictObject({
    file: fields.file().describe('The samples: text or CSV with a line for each row, a .npy array, or raw floats.'),
    origin: fields.vector().describe('Where the first sample lies. Beyond the grid, its edge values continue.'),
    extent: fields.vector().optional().describe('From the first sample to the last; negative where rows run down.'),
    spacing: fields.vector().optional().describe('From one sample to the next, in place of `extent`.'),
    shape: z
      .array(fields.integer({ min: 1 }))
      .optional()
      .describe('How many samples lie along x, y and z, if the file does not tell.'),
    format: z.enum(FORMATS).optional().describe('Needed for raw floats only.'),
    endian: z.enum(['little', 'big']).prefault('little').describe('The order of the bytes of raw floats.'),
    fastest: z
      .enum(['x', 'y', 'z'])
      .prefault('x')
      .describe('The axis along a line of text, or of the last index: x for [z][y][x], the last axis for [x][y][z].'),
    interpolation: z.enum(['linear', 'nearest']).prefault('linear').describe('What holds between the samples.'),
    centred: z
      .boolean()
      .prefault(false)
      .describe('Whether the samples are the centres of cells, and `origin` and `extent` those of all the cells.'),
    scale: fields.real().prefault(1).describe('A factor of the samples, to change their unit.'),
  });
}

function refuse(key: keyof Options, cause: string, mend: string): InputError {
  return new InputError(cause, { key: [key], mend });
}

/** The count along x, y and z. */
function countsOf(
  { file, origin, shape, fastest }: Options,
  { values, lengths }: SampleArray,
  format: Format,
): number[] {
  const found = lengths && (fastest === 'x' ? lengths.toReversed() : [...lengths]);
  const name = `The file ${quote(file.path)}`;
  if (!shape) {
    if (found?.length === origin.length) return found;
    const cause = found ? `has ${found.length} axes, and the origin ${origin.length}` : 'does not tell its shape';
    throw refuse('shape', `${name} ${cause}.`, 'Add "shape": the number of samples along each axis, x first.');
  }
  const stated = shape.join(' × ');
  if (shape.reduce((product, count) => product * count) !== values.length) {
    const mend = `Check the shape${format.startsWith('float') ? ' and the format' : ''}.`;
    throw refuse('shape', `${name} holds ${values.length} numbers, which is not ${stated}.`, mend);
  }
  // Lines of text may be of any length, but a table that is the stated one turned over is surely a slip.
  const turned = found?.toReversed().join() === shape.join();
  if (found && found.join() !== shape.join() && (turned || format === 'npy')) {
    const mend = 'Give the shape with x first, or say with "fastest" which axis runs along the rows.';
    throw refuse('shape', `${name} holds ${found.join(' × ')} samples, not ${stated}.`, mend);
  }
  return shape;
}

function checkLengths(options: Options): void {
  const { origin, extent, spacing, fastest } = options;
  if (!extent === !spacing) throw refuse('extent', 'A grid needs either an extent or a spacing.', 'Give one of them.');
  for (const key of ['extent', 'spacing', 'shape'] as const) {
    const { length } = options[key] ?? origin;
    if (length === origin.length) continue;
    throw refuse(key, `The ${key} has ${length} entries, and the origin ${origin.length}.`, 'Give one for each axis.');
  }
  const last = 'xyz'[origin.length - 1];
  if (fastest !== 'x' && fastest !== last) {
    throw refuse('fastest', `The fastest axis of this grid cannot be ${fastest}.`, `Write x or ${last}.`);
  }
}

function axesOf({ origin, extent, spacing, fastest, centred }: Options, counts: readonly number[]): Axis[] {
  return counts.map((count, axis) => {
    const step = spacing?.[axis] ?? extent![axis] / Math.max(1, centred ? count : count - 1);
    if (step === 0 && count > 1) {
      const key = spacing ? 'spacing' : 'extent';
      throw refuse(key, `The ${key} along ${'xyz'[axis]} is 0.`, 'Give the size of the grid along each axis.');
    }
    const faster = fastest === 'x' ? counts.slice(0, axis) : counts.slice(axis + 1);
    const stride = faster.reduce((product, length) => product * length, 1);
    return { first: origin[axis] + (centred ? step / 2 : 0), step: step || 1, count, stride };
  });
}

function interpolate(values: Float64Array, axes: readonly Axis[], linear: boolean, at: Float64Array[]): Float64Array {
  const out = new Float64Array(at[0].length);
  const shares = new Float64Array(axes.length);
  const blend = (index: number, axis: number): number => {
    if (axis < 0) return values[index];
    const low = blend(index, axis - 1);
    return shares[axis] === 0 ? low : low + shares[axis] * (blend(index + axes[axis].stride, axis - 1) - low);
  };
  for (let i = 0; i < out.length; i++) {
    let index = 0;
    for (let axis = 0; axis < axes.length; axis++) {
      const { first, step, count, stride } = axes[axis];
      const place = Math.min(Math.max((at[axis][i] - first) / step, 0), count - 1);
      const whole = linear ? Math.floor(place) : Math.round(place);
      shares[axis] = place - whole;
      index += whole * stride;
    }
    out[i] = linear ? blend(index, axes.length - 1) : values[index];
  }
  return out;
}

export function sampledData(options: Options): Data {
  const { file, endian, shape, scale, interpolation } = options;
  checkLengths(options);
  const format = formatOf(file, options.format);
  const array = readSamples(file, format, endian === 'little', shape !== undefined);
  const axes = axesOf(options, countsOf(options, array, format));
  const values = scale === 1 ? array.values : array.values.map((value) => scale * value);
  const linear = interpolation === 'linear';
  return {
    complex: false,
    breaks: axes.map(({ first, step, count }) =>
      Float64Array.from({ length: linear ? count : count - 1 }, (_, i) => first + (linear ? i : i + 0.5) * step).sort(),
    ),
    sample(points) {
      const at = coordinatesOf(points).slice(0, axes.length) as Float64Array[];
      return { re: interpolate(values, axes, linear, at) };
    },
  };
}
