// A plane wave on a sphere, against Mie's series: conductors, coats, dielectrics of any contrast, and metals.
import type { Settings } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { mie, type MieSphere } from '../../validation/mie.ts';
import { type Exact, type Family, largestOf } from '../problem.ts';
import type { Random } from '../random.ts';
import { drawFrame, drawProbing, place, sceneOf, within } from '../scene.ts';
import { sphere } from '../shapes.ts';

function drawPermittivity({ between, pick, spread }: Random): Settings & { re: number; im: number } {
  const kinds = [
    complex(between(1.3, 5)),
    complex(between(1.3, 5), spread(0.01, 2)),
    complex(-between(3, 8), between(0.3, 1)),
    complex(1 + spread(1e-6, 0.1)),
  ];
  return { ...pick(kinds) };
}

function scattering(byVolume: boolean): Family {
  return (random) => {
    const { between, chance, direction, pick, spread } = random;
    const frame = drawFrame(random, 3);
    const { origin: center, length } = frame;
    const k = spread(0.02, 2) / length;
    const outer = { radius: length, epsilon: drawPermittivity(random) };
    const core = { radius: length * between(0.4, 0.7), conductor: true };
    const layers: MieSphere['layers'] = byVolume
      ? [outer]
      : pick([[outer], [outer], [{ ...core, radius: length }], [core, outer]]);
    const [x, y, z] = direction(3);
    const wave = { direction: [x, y, z], polarization: [-y, x, 0].map((part) => part / Math.hypot(x, y)) };
    const series = mie({ k, layers, center, ...wave });

    const balls = layers.map(({ radius }) => place(sphere(), { origin: center, length: radius }, 1));
    // The series cannot tell the sides of an interface apart within the rounding of the coordinates.
    const isClear = (point: readonly number[]): boolean =>
      layers.every(
        ({ radius }) => Math.abs(Math.hypot(...point.map((own, axis) => own - center[axis])) / radius - 1) > 1e-9,
      );
    const deep =
      layers[0].conductor || chance(0.5)
        ? []
        : [
            within(
              frame,
              direction(3).map((part) => 0.5 * part),
            ),
          ];
    const points = [...drawProbing(random, sceneOf(frame, balls)).points.filter(isClear), ...deep];
    const fields = points.map((point) => series.at(point));
    const size = largestOf(fields.map(({ scattered }) => scattered));
    const directions = [wave.direction, direction(3)];
    const exact: Exact[] = [
      { output: 'points', key: 'value', rows: fields.map(({ value }) => value), size },
      { output: 'farField', key: 'value', rows: directions.map((toward) => series.farField(toward)) },
      {
        output: 'crossSections',
        key: 'scattering',
        rows: [series.crossSections.scattering],
        size: series.crossSections.extinction,
      },
    ];
    const formulation = pick([
      undefined,
      undefined,
      ...(layers.at(-1)!.conductor ? ['efie', 'mfie', 'cfie'] : ['muller']),
    ]);
    return {
      file: {
        equation: { type: 'maxwell', k },
        bodies: balls.map(({ options }, index) =>
          layers[index].conductor
            ? { shape: options, boundary: 'conductor' }
            : { shape: options, material: { epsilon: outer.epsilon } },
        ),
        incident: { type: 'plane-wave', ...wave },
        method: byVolume ? { discretization: 'volume' } : { discretization: 'boundary', formulation },
        tolerance: pick([1e-2, 1e-3, byVolume ? 1e-4 : 1e-2]),
        outputs: { points, farField: { directions }, crossSections: true },
      },
      exact,
    };
  };
}

export const maxwellSurfaces = scattering(false);
export const maxwellVolume = scattering(true);
