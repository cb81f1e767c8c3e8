import type { Kernel, LayerPotential, PerWall } from '@huygens/core';
import { firstOfFamily } from '@huygens/core/internal';
import type { DiscreteTrace } from './discretize.ts';

/** A sum of potentials of one kernel or one family, which one pass of an evaluator gives. */
export interface Emitter {
  /** The first of its family. */
  readonly kernel: Kernel;
  readonly potentials: readonly LayerPotential[];
}

/** The traces of one equation that take the same combination of value and derivative from one kernel. */
export interface Observer {
  readonly equation: number;
  /** Of the kernel's family. */
  readonly row: number;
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

/** Whether two potentials differ at most in the row that they take from a family. */
export function isSameSource(one: LayerPotential, other: LayerPotential): boolean {
  const [left, right] = [one.kernel.member, other.kernel.member];
  if (!left || !right) return one === other;
  const sameLayers = one.density === other.density && one.single === other.single && one.double === other.double;
  return sameLayers && left.family === right.family && left.column === right.column;
}

/** Observers of the same potentials share their emitter. */
export function observersOf(traces: readonly Pick<DiscreteTrace, 'equation' | 'trace'>[]): Observer[] {
  const groups: (Omit<Observer, 'emitter'> & { kernel: Kernel; potentials: LayerPotential[] })[] = [];
  for (const { equation, trace } of traces) {
    const { potential, value, derivative } = trace;
    const [kernel, row] = [firstOfFamily(potential.kernel), potential.kernel.member?.row ?? 0];
    const group = groups.find(
      (other) => other.equation === equation && other.kernel === kernel && other.row === row && isSame(other, trace),
    );
    if (group) group.potentials.push(potential);
    else groups.push({ equation, row, value, derivative, kernel, potentials: [potential] });
  }
  const emitters: Emitter[] = [];
  return groups.map(({ kernel, potentials, ...observer }) => {
    let emitter = emitters.find(
      (other) =>
        other.potentials.length === potentials.length &&
        other.potentials.every((potential, index) => isSameSource(potential, potentials[index])),
    );
    if (!emitter) emitters.push((emitter = { kernel, potentials }));
    return { ...observer, emitter };
  });
}
