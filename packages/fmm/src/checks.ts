import { type Axes, InputError, type Points, type Strengths, type SumRequest } from '@huygens/core';

/** Squares of distances must not overflow. */
const LARGEST_COORDINATE = 1e100;

function checkNumbers(name: string, numbers: Float64Array, count: number, largest = Number.MAX_VALUE): void {
  if (numbers.length !== count) {
    throw new InputError(`The ${name} have ${numbers.length} entries for ${count} points.`, {
      mend: 'Give one entry for each point.',
    });
  }
  for (let i = 0; i < count; i++) {
    if (!(Math.abs(numbers[i]) <= largest)) {
      throw new InputError(`The ${name} hold ${numbers[i]} at index ${i}.`, {
        mend: Number.isFinite(numbers[i]) ? 'Choose a larger unit of length.' : 'Give finite numbers only.',
      });
    }
  }
}

function checkAxes(name: string, axes: Axes | undefined, dimension: number, count: number): void {
  if (axes && axes.length !== dimension) {
    throw new InputError(`The ${name} have ${axes.length} axes, and the kernel has ${dimension}.`, {
      mend: 'Give one array for each axis of the kernel.',
    });
  }
  for (const axis of axes ?? []) checkNumbers(name, axis, count, LARGEST_COORDINATE);
}

function checkPoints(name: string, { count, position, residue }: Points, dimension: number): void {
  checkAxes(`${name} positions`, position, dimension, count);
  checkAxes(`${name} residues`, residue, dimension, count);
}

export function checkRequest({ kernel, sources, targets, centres, dipoles }: SumRequest): void {
  const { name, dimension, wavenumber } = kernel;
  if (!(wavenumber.im >= 0) || !Number.isFinite(wavenumber.re + wavenumber.im)) {
    throw new InputError(`The kernel ${name} has the wavenumber ${wavenumber.re} + ${wavenumber.im}i.`, {
      mend: 'Give a finite wavenumber whose imaginary part is at least 0.',
    });
  }
  checkPoints('source', sources, dimension);
  if (targets !== sources) checkPoints('target', targets, dimension);
  checkAxes('offsets of the centres', centres?.offset, dimension, targets.count);
  if (centres && !(Number.isInteger(centres.order) && centres.order >= 0)) {
    throw new InputError(`An expansion cannot have the order ${centres.order}.`, { mend: 'Give a whole number.' });
  }
  if (dipoles && !sources.normal) {
    throw new InputError('Dipoles need directions.', { mend: 'Give one for each source.' });
  }
  if (dipoles) checkAxes('directions of the dipoles', sources.normal, dimension, sources.count);
}

export function checkStrengths(request: SumRequest, strengths: readonly Strengths[]): void {
  const { name: kernel, member } = request.kernel;
  const columns = member?.family.kernels[0].length ?? strengths.length;
  if (strengths.length !== columns) {
    throw new InputError(`The kernel ${kernel} takes ${columns} sets of strengths, and not ${strengths.length}.`, {
      mend: 'Give one set for each component of its sources.',
    });
  }
  for (const { charge, dipole } of strengths) {
    for (const [name, values, planned] of [
      ['charges', charge, request.charges],
      ['dipoles', dipole, request.dipoles],
    ] as const) {
      if (!values) continue;
      if (!planned) throw new InputError(`This sum was planned without ${name}.`, { mend: `Plan it with ${name}.` });
      checkNumbers(name, values.re, request.sources.count);
      if (values.im) checkNumbers(name, values.im, request.sources.count);
    }
  }
}
