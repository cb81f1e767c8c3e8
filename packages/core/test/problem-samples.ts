// One problem in three forms, and what reading it must give.
import type { Problem } from '../src/index.ts';
import { optionsOf } from './reader-fixtures.ts';

export const CLEAN = `parameters:
  size: 2 * half
  half: 0.25
equation: { type: helmholtz, k: 6 + 0.5i }
bodies:
  - name: disc
    shape:
      type: circle
      radius: size
    boundary: sound-soft
incident: { type: plane-wave, angle: 90 deg }
tolerance: 1e-10
method:
  solver: gmres
outputs:
  points: [[3, 1], [-2.5, 2]]
  farField: { count: 360 }
  gradient: true
`;

export const OBJECT = {
  parameters: { size: '2 * half', half: 0.25 },
  equation: { type: 'helmholtz', k: { re: 6, im: 0.5 } },
  bodies: [{ name: 'disc', shape: { type: 'circle', radius: 'size' }, boundary: 'sound-soft' }],
  incident: { type: 'plane-wave', angle: '90 deg' },
  tolerance: 1e-10,
  method: { solver: 'gmres' },
  outputs: {
    points: [
      [3, 1],
      [-2.5, 2],
    ],
    farField: { count: 360 },
    gradient: true,
  },
};

export function summary({ equation, bodies, incident, tolerance, method, outputs }: Problem): unknown {
  return {
    k: optionsOf(equation).k,
    shapes: bodies.map(({ shape }) => optionsOf(shape)),
    incident: incident.map(optionsOf),
    tolerance,
    solver: method.solver?.settings,
    outputs: [...outputs].map(([name, output]) => [name, optionsOf(output)]),
  };
}

export const EXPECTED = {
  k: { re: 6, im: 0.5 },
  shapes: [{ center: [0, 0], radius: 0.5 }],
  incident: [{ angle: Math.PI / 2 }],
  tolerance: 1e-10,
  solver: { restart: 50, side: 'right', preconditioner: { type: 'none' } },
  outputs: [
    [
      'points',
      [
        [3, 1],
        [-2.5, 2],
      ],
    ],
    ['farField', { count: 360 }],
  ],
};

export const JSON_TEXT = JSON.stringify(OBJECT, null, 2);
