import type { Kernel, LayerPotential, PerWall } from '@huygens/core';
import type { DiscreteTrace } from './discretize.ts';

/** A sum of potentials of one kernel, which one pass of an evaluator gives. */
export interface Emitter {
  readonly kernel: Kernel;
  readonly potentials: readonly LayerPotential[];
}

/** The traces of one equation that take the same combination of value and derivative from one kernel. */
export interface Observer {
  readonly equation: number;
  readonly value: PerWall;
  readonly derivative: PerWall;
  readonly emitter: Emitter;
}

function isSame(
  { value, derivative }: Pick<Observer, 'value' | 'derivative'>,
  other: Pick<Observer, 'value' | 'derivative'>,
): boolean {
  const equal = (left: PerWall, right: PerWall): boolean => left === right || (left.length === 0 && right.length === 0);
  return equal(value, other.value) && equal(derivative, other.derivative);
}

/** Observers of the same potentials share their emitter. */
export function observersOf(traces: readonly Pick<DiscreteTrace, 'equation' | 'trace'>[]): Observer[] {
  const groups: (Omit<Observer, 'emitter'> & { potentials: LayerPotential[] })[] = [];
  for (const { equation, trace } of traces) {
    const { potential, value, derivative } = trace;
    const group = groups.find(
      (other) => other.equation === equation && other.potentials[0].kernel === potential.kernel && isSame(other, trace),
    );
    if (group) group.potentials.push(potential);
    else groups.push({ equation, value, derivative, potentials: [potential] });
  }
  const emitters: Emitter[] = [];
  return groups.map(({ potentials, ...observer }) => {
    let emitter = emitters.find(
      (other) =>
        other.potentials.length === potentials.length &&
        other.potentials.every((potential, index) => potential === potentials[index]),
    );
    if (!emitter) emitters.push((emitter = { kernel: potentials[0].kernel, potentials }));
    return { ...observer, emitter };
  });
}
