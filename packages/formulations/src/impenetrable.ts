import { describePart, isRefusal, type Kernel, type Problem, type Refusal } from '@huygens/core';
import { isDirichlet, isNeumann, sideOf } from './walls.ts';

/** The kernel of a problem in one material whose walls all carry a condition, or why the problem is not of that kind. */
export function impenetrableKernel({ layout, equation, dimension, bodies }: Problem): Kernel | Refusal {
  const penetrable = bodies.find(({ material }) => material);
  if (penetrable) return { refused: `it is for impenetrable bodies, and ${describePart(penetrable)} has a material` };
  const kernel = equation.kernel(dimension);
  if (isRefusal(kernel)) return kernel;
  if (kernel.member)
    return { refused: `it is for scalar equations of the second order, and ${equation.type} is not one` };
  const arc = layout.walls.find(
    (wall) => sideOf(wall) === 0 && !isDirichlet(wall.condition!) && !isNeumann(wall.condition!),
  );
  if (arc) {
    const name = describePart(layout.loops[arc.loop].part);
    return { refused: `an open arc takes a Dirichlet or a Neumann condition, and ${name} has ${arc.condition!.type}` };
  }
  return kernel;
}
