// The electromagnetic plane wave.
import { type ElectromagneticMedium, type IncidentField, InputError, type Values } from '@huygens/core';
import { complex, type Complex, magnitude, over, times } from '@huygens/numerics';
import { planeWaveAt } from '../phase.ts';
import { combination, cross, dot, lengthOf, nonzero, UNIT_VECTORS, type Vector, vectorsAt } from './complex-vectors.ts';
import { wavenumberIn } from './maxwell.ts';

/** A part along the direction below this share is the rounding of typed digits, and is removed. */
const TYPED = 1e-5;

/** A real unit vector across the direction, as a problem would give it. */
function exampleAcross(direction: readonly number[]): string {
  const sizes = direction.map(Math.abs);
  const across = cross(direction, cross(UNIT_VECTORS[sizes.indexOf(Math.min(...sizes))], direction));
  return `[${across.map(({ re }) => Number((re / lengthOf(across)).toFixed(8))).join(', ')}]`;
}

function transverse(polarization: Vector | undefined, direction: readonly number[]): Vector {
  const key = ['polarization'];
  if (!polarization) {
    const mend = `Add it: a vector across the direction of travel, such as polarization: ${exampleAcross(direction)}.`;
    throw new InputError('An electromagnetic plane wave needs a polarization, the direction of E.', { key, mend });
  }
  const along = dot(nonzero('polarization', polarization), direction);
  if (magnitude(along) <= TYPED * lengthOf(polarization))
    return combination([1, polarization], [times(-1, along), direction]);
  throw new InputError('The polarization has a part along the direction of travel, and the wave is transverse.', {
    key,
    mend: `Give a vector across the direction, such as ${exampleAcross(direction)}.`,
  });
}

/** E = amplitude × polarization × exp(iκ d·x) and H = κ d × E / kμ, where κ is the medium's wavenumber. */
export function polarizedWave(
  medium: ElectromagneticMedium,
  direction: readonly number[],
  amplitude: Complex,
  polarization?: Vector,
): IncidentField {
  const k = wavenumberIn(medium);
  const electric = combination([amplitude, transverse(polarization, direction)]);
  const magnetic = combination([over(k, times(medium.k, medium.mu.constant!)), cross(direction, electric)]);
  const slopes = direction.map((part) => combination([times(complex(0, part), k), electric]));
  return {
    region: 0,
    complex: true,
    amplitude: times(amplitude, lengthOf(polarization!)),
    direction,
    sample(points, gradient) {
      const phases = Array.from({ length: points.count }, (_, i) => planeWaveAt(k, direction, points, i));
      const wave = (vector: Vector): Values =>
        vectorsAt(points.count, (i) => vector.map((part) => times(part, phases[i])));
      return { value: wave(electric), magnetic: wave(magnetic), ...(gradient && { gradient: slopes.map(wave) }) };
    },
  };
}
