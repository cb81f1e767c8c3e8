import { addScaled, type Nodes, type Samples, type Values } from '@huygens/core';
import type { Complex } from '@huygens/numerics';

export function addSamples(a: Samples, b: Samples): Samples {
  return {
    value: addScaled(a.value, 1, b.value),
    gradient: a.gradient?.map((part, axis) => addScaled(part, 1, b.gradient![axis])),
    companions: a.companions?.map((part, index) => addScaled(part, 1, b.companions![index])),
  };
}

/** By the smooth rule, over all nodes or some consecutive ones. */
export function integral(
  { weight, count }: Pick<Nodes, 'weight' | 'count'>,
  { re, im }: Values,
  start = 0,
  end = count,
): Complex {
  const sum = { re: 0, im: 0 };
  for (let node = start; node < end; node++) {
    sum.re += weight[node] * re[node];
    if (im) sum.im += weight[node] * im[node];
  }
  return sum;
}
