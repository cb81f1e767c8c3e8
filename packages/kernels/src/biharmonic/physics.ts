// The equations of the fourth order, and the clamped wall.
import { conditions, constantData, type Contribution, type Equation, equations, InputError, z } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { biharmonic2d } from './kernels.ts';

function equationOf(type: string, lambda: number): Equation {
  const [[kernel]] = biharmonic2d(lambda).kernels;
  return {
    type,
    kernel: (dimension) => (dimension === 2 ? kernel : { refused: `the kernel of ${type} is only available in 2D` }),
    conductivity: complex(1),
    sourceStrength: complex(1),
    fourthOrder: true,
    checkCondition(condition, key) {
      if (condition.slope) return;
      const message = `The equation ${type} needs both u and du/dn on each wall, and ${condition.type} does not give them.`;
      throw new InputError(message, { key, mend: 'Use { type: clamped, value, slope }.' });
    },
  };
}

const biharmonic = equations.provide('biharmonic', {
  summary: 'Δ²u = 0 in 2D: the deflection of a thin plate, or the stream function of Stokes flow.',
  create: () => equationOf('biharmonic', 0),
});

const modifiedBiharmonic = equations.provide('modified-biharmonic', {
  summary: 'Δ(Δ - λ²)u = 0 in 2D: a plate under tension, or an implicit time step of a stream function.',
  options: (fields) =>
    z.strictObject({ lambda: fields.real({ above: 0 }).describe('λ: one over the width of the layers at the walls.') }),
  create: ({ lambda }) => equationOf('modified-biharmonic', lambda),
});

const clamped = conditions.provide('clamped', {
  summary: 'u = value and du/dn = slope, with n pointing out of the shape. For the equations of the fourth order.',
  options: (fields) =>
    z.strictObject({
      value: fields.data().prefault(0).describe('u on the wall.'),
      slope: fields.data().prefault(0).describe('du/dn on the wall.'),
    }),
  create({ value, slope }, { equation }) {
    if (!equation.fourthOrder) {
      throw new InputError(`The condition clamped gives both u and du/dn, and ${equation.type} takes only one.`, {
        mend: 'Use dirichlet or neumann, or the equation biharmonic or modified-biharmonic.',
      });
    }
    return { type: 'clamped', value: constantData(1), derivative: complex(0), data: value, slope };
  },
});

export const biharmonicContributions: readonly Contribution[] = [biharmonic, modifiedBiharmonic, clamped];
