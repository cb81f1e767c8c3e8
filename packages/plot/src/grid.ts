// The grids and scenes that pictures are made from.
import { isRefusal, pointsFrom, type Problem } from '@huygens/core';

/** With fewer grid points in a wavelength, the real part shows only aliases. */
const LEAST_POINTS_IN_WAVE = 3;
/** Points at which a varying wavenumber is read. */
const PROBES = 1000;

export type Flat = readonly (number | null)[];
export type Scalars = Flat | { readonly re: Flat; readonly im: Flat };
/** A scalar field, or the list of a vector's components or of a matrix's rows. */
export type Plotted = Scalars | readonly Plotted[];

/** The entry `grid` of a result. In 3D it is a slice: `min` and `max` agree in one coordinate. */
export interface PlottedGrid {
  readonly min: readonly number[];
  readonly max: readonly number[];
  readonly size: readonly number[];
  readonly value: Plotted;
}

export type Scene = Pick<Problem, 'layout' | 'incident'>;

/** A box in the two axes that it extends along. */
export interface Plane {
  readonly axes: readonly number[];
  readonly min: readonly number[];
  readonly max: readonly number[];
}

export function planeOf({ min, max }: Pick<PlottedGrid, 'min' | 'max'>): Plane {
  const axes = [...min.keys()].filter((axis) => min[axis] !== max[axis]);
  return { axes, min: axes.map((axis) => min[axis]), max: axes.map((axis) => max[axis]) };
}

export function isScalar(values: Plotted): values is Scalars {
  return 're' in values || typeof values[0] === 'number' || values[0] === null;
}

export function componentsOf(values: Plotted): Scalars[] {
  return isScalar(values) ? [values] : values.flatMap(componentsOf);
}

export function realPart(values: Scalars): Float64Array {
  return Float64Array.from('re' in values ? values.re : values, (value) => value ?? NaN);
}

export function modulus(components: readonly Scalars[]): Float64Array {
  const parts = components.flatMap((values) => ('re' in values ? [values.re, values.im] : [values]));
  return Float64Array.from(parts[0], (_, i) => parts.reduce((size, part) => Math.hypot(size, part[i] ?? NaN), 0));
}

/** The shortest wavelength in any region; infinite if nothing oscillates. */
export function shortestWavelength({ layout }: Scene): number {
  const { regions, bounds, dimension } = layout;
  const spread = (i: number): number[] =>
    bounds.min.map((low, axis) => low + ((i * Math.sqrt([2, 3, 5][axis])) % 1) * (bounds.max[axis] - low));
  const varies = regions.some(({ equation }) => equation.frozen);
  const rows = Array.from({ length: varies ? PROBES : 0 }, (_, i) => spread(i + 1));
  const located = layout.locate(pointsFrom(rows, dimension));
  const wavenumbers = regions.flatMap(({ equation }, region) => {
    const own = rows.filter((_, i) => located[i] === region);
    const k = equation.form?.kind === 'scalar' ? equation.form.wavenumber : undefined;
    if (k) return k.constant ? k.constant.re : [...k.sample(pointsFrom(own, dimension)).re];
    const media = equation.electromagnetic && equation.frozen ? own.map((at) => equation.frozen!(at)) : [equation];
    return media
      .map((medium) => medium.kernel(dimension))
      .map((kernel) => (isRefusal(kernel) ? 0 : kernel.wavenumber.re));
  });
  return (2 * Math.PI) / wavenumbers.reduce((most, k) => Math.max(most, Math.abs(k)), 0);
}

/** Whether there are waves, and the grid is fine enough to show them. */
export function followsWaves(grid: PlottedGrid, scene: Scene): boolean {
  const { min, max } = planeOf(grid);
  const wavelength = shortestWavelength(scene);
  const steps = max.map((high, axis) => (high - min[axis]) / (grid.size[axis] - 1));
  return wavelength < Infinity && steps.every((step) => LEAST_POINTS_IN_WAVE * step <= wavelength);
}
