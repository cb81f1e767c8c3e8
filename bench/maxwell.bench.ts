// A conducting sphere under a plane wave, with the time, the memory and where the time goes.
//   node scripts/bench.js maxwell [--wavelengths 5] [--threads 2]
import type { Complex } from '@huygens/numerics';
import { solve } from '@huygens/standard';
import { mie, vectorError } from '../validation/mie.ts';
import { flag, target } from './measure.ts';
import { staged } from './stages.ts';

const TOLERANCE = 1e-3;
const wavelengths = Number(flag('wavelengths') ?? 5);
const k = Math.PI * wavelengths;
const directions = Array.from({ length: 181 }, (_, degrees) => {
  const angle = (Math.PI * degrees) / 180;
  return [0.6 * Math.sin(angle), 0.8 * Math.sin(angle), Math.cos(angle)];
});

const result = await staged(`A conducting sphere ${wavelengths} wavelengths across`, (options) =>
  solve(
    {
      equation: { type: 'maxwell', k },
      bodies: [{ shape: { type: 'sphere', center: [0, 0, 0], radius: 1 }, boundary: 'conductor' }],
      incident: { type: 'plane-wave', direction: [0, 0, 1], polarization: [1, 0, 0] },
      tolerance: TOLERANCE,
      outputs: { farField: { directions } },
    },
    options,
  ),
);
const series = mie({ k, layers: [{ radius: 1, conductor: true }] });
const found = (result.farField as unknown as { value: Complex[] }[]).map(({ value }) => value);
const exact = directions.map((direction) => series.farField(direction));
target('error of the far field', vectorError(found, exact), { atMost: TOLERANCE });
target('error straight back, beside the field there', vectorError(found.slice(-1), exact.slice(-1)), {
  atMost: TOLERANCE,
});
