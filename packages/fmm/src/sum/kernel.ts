// The kernel that a sum file names or writes out.
import { type Dimension, type Equation, InputError, isInputError, isRefusal, type Kernel } from '@huygens/core';
import { loadParser } from '@huygens/core/internal';
import { complex, type Complex } from '@huygens/numerics';
import type { Parameters } from '../synthesis/formula.ts';
import { formulaKernel } from '../synthesis/kernel.ts';
import type { SumKeys } from './command.ts';

function refusal(cause: string): InputError {
  return new InputError(`There is no kernel to sum: ${cause}.`, {
    key: ['kernel'],
    mend: 'Name another equation, or write the kernel out: { formula: exp(-r) / r }.',
  });
}

function kernelIn(equation: Equation, dimension: Dimension): Kernel {
  if (equation.vector) throw refusal(`the field of ${equation.type} is a vector`);
  if (equation.source) throw refusal('the equation has a source of its own');
  const kernel = equation.kernel(dimension);
  if (isRefusal(kernel)) throw refusal(kernel.refused);
  return kernel.member?.family.green ?? kernel;
}

/** The sum is that of the kernel, times the factor. */
export async function kernelFor(
  given: SumKeys['kernel'],
  dimension: Dimension,
  parameters: Parameters,
): Promise<{ kernel: Kernel; factor: Complex }> {
  if ('create' in given) {
    const equation = given.create();
    return { kernel: kernelIn(equation, dimension), factor: equation.sourceStrength };
  }
  await loadParser();
  try {
    return { kernel: formulaKernel({ ...given, dimension, parameters }), factor: complex(1) };
  } catch (error) {
    if (isInputError(error)) error.key = ['kernel', ...(error.key ?? [])];
    throw error;
  }
}
