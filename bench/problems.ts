import type { ProblemInput, Result } from '@huygens/core';
import type { Complex } from '@huygens/numerics';

export const KITE = { type: 'curve', x: 'cos(t) + 0.65 * cos(2 * t) - 0.65', y: '1.5 * sin(t)' } as const;
export const ELL = {
  type: 'polygon',
  vertices: [
    [-1, -1],
    [1, -1],
    [1, 0],
    [0, 0],
    [0, 1],
    [-1, 1],
  ],
};
export const POINTS = [
  [3, 1],
  [-2.5, 2],
  [0.5, -4],
];
export const ANGLE = 0.3;

export function scattering(
  shape: NonNullable<ProblemInput['domain']>['shape'],
  boundary: string,
  k: number,
  tolerance: number,
  method: ProblemInput['method'] = {},
): ProblemInput {
  return {
    equation: { type: 'helmholtz', k },
    bodies: [{ shape, boundary }],
    incident: { type: 'plane-wave', angle: ANGLE },
    tolerance,
    method,
    outputs: { points: POINTS },
  };
}

export function scatteredOf(result: Result): Complex[] {
  return (result.points as unknown as { scattered: Complex }[]).map(({ scattered }) => scattered);
}

export function distance(found: readonly Complex[], wanted: readonly Complex[]): number {
  const gaps = found.map(({ re, im }, index) => Math.hypot(re - wanted[index].re, im - wanted[index].im));
  return Math.max(...gaps) / Math.max(...wanted.map(({ re, im }) => Math.hypot(re, im)));
}

export function milliseconds(seconds: number): string {
  return `${Number((1000 * seconds).toPrecision(3))} ms`;
}
