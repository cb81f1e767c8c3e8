// From what is given for each wall to values at nodes.
import type { Workspace } from '@huygens/numerics';
import type { Strengths } from './contracts/evaluator.ts';
import type { PerWall, WallFunction } from './contracts/formulation.ts';
import type { KnownPotential } from './contracts/quadrature.ts';
import type { Points, Values } from './contracts/points.ts';
import { slicePoints } from './points.ts';
import { addScaled, zeroValues } from './values.ts';

/** A function on the walls at points that are listed wall by wall. */
export function onNodes(
  nodes: Points & { readonly wall: Int32Array },
  sample: WallFunction,
  workspace: Workspace,
): Values {
  const { count, wall } = nodes;
  const re = new Float64Array(count);
  let im: Float64Array | undefined;
  for (let start = 0, end = 0; start < count; start = end) {
    while (end < count && wall[end] === wall[start]) end++;
    const part = sample(wall[start], slicePoints(nodes, start, end), workspace);
    re.set(part.re, start);
    if (part.im) (im ??= new Float64Array(count)).set(part.im, start);
  }
  return im ? { re, im } : { re };
}

/** A number for each wall, spread over nodes and multiplied by their weights. Undefined if no wall has one. */
export function perNode(numbers: PerWall, wall: Int32Array, weight?: Float64Array): Values | undefined {
  let values: Values | undefined;
  for (let i = 0; i < wall.length; i++) {
    const number = numbers[wall[i]];
    if (!number) continue;
    values ??= zeroValues(
      wall.length,
      numbers.some((other) => other !== undefined && other.im !== 0),
    );
    const factor = weight ? weight[i] : 1;
    values.re[i] = number.re * factor;
    if (values.im) values.im[i] = number.im * factor;
  }
  return values;
}

/** The charge and dipole strengths of some potentials of one kernel, before any weights. */
export function strengthsOf(potentials: readonly KnownPotential[], wall: Int32Array): Strengths {
  const total = (layer: 'single' | 'double'): Values | undefined =>
    potentials.reduce<Values | undefined>((sum, { potential, density }) => {
      const factor = perNode(potential[layer], wall);
      return factor ? addScaled(sum ?? zeroValues(wall.length, false), factor, density) : sum;
    }, undefined);
  return { charge: total('single'), dipole: total('double') };
}
