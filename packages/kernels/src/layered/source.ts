// A point source among layers.
import {
  constantValues,
  deinterleave,
  type IncidentField,
  type Kernel,
  type Layout,
  type Points,
  pointsFrom,
  scaled,
  type Stack,
  type Values,
} from '@huygens/core';
import { layerAt, levelSlack, runsOfMatrix } from '@huygens/core/internal';
import { type Complex, over, type Workspace } from '@huygens/numerics';
import { layeredKernel } from './kernel.ts';

export function sourceInLayers(
  stack: Stack,
  layout: Layout,
  at: readonly number[],
  amplitude: Complex,
): Omit<IncidentField, 'region'> {
  const slack = levelSlack(layout) + 4 * Number.EPSILON * Math.abs(at[2]);
  const kernel = layeredKernel(stack, slack, 0);
  const charge = over(amplitude, stack.epsilon[layerAt(stack, at[2], slack)]);
  const sources = { ...pointsFrom([at]), charge: constantValues(1, 1) };
  /** The value, or the derivative along an axis. */
  const part = (fill: Kernel['fill'], { count, position }: Points, workspace: Workspace, axis?: number): Values =>
    workspace.scoped((scratch) => {
      const normal = position.map((_, other) => new Float64Array(count).fill(Number(other === axis)));
      const targets = {
        count,
        position,
        normal,
        [axis === undefined ? 'value' : 'derivative']: constantValues(count, 1),
      };
      const out = scratch.float64(count);
      fill(
        { targets, sources, runs: runsOfMatrix({ rows: count, columns: 1, stride: 1 }), out, complex: false },
        scratch,
      );
      return scaled(charge, deinterleave(out, false, count));
    });
  const meetsImage = stack.levels.some(
    (level, i) => Math.abs(at[2] - level) <= slack && stack.epsilon[i] !== stack.epsilon[i + 1],
  );
  return {
    complex: charge.im !== 0,
    pole: { at, charge: amplitude },
    reaction: (workspace) => (meetsImage ? undefined : part(kernel.fillRegular, sources, workspace)),
    sample(points, gradient, workspace) {
      const value = part(kernel.fill, points, workspace);
      return gradient
        ? { value, gradient: at.map((_, axis) => part(kernel.fill, points, workspace, axis)) }
        : { value };
    },
  };
}
