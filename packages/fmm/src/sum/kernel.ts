// The kernel that a sum file names or writes out.
import {
  type Dimension,
  type Equation,
  InputError,
  isInputError,
  isRefusal,
  type Kernel,
  loadParser,
} from '@huygens/core';
import { complex, type Complex, magnitude } from '@huygens/numerics';
import type { Parameters } from '../synthesis/formula.ts';
import { formulaKernel } from '../synthesis/kernel.ts';
import type { SumKeys } from './command.ts';

/** The equations whose operator is Δ + k², for some k. */
const RADIAL = ['laplace', 'helmholtz', 'yukawa'];

function refusal(cause: string): InputError {
  return new InputError(`There is no kernel to sum: ${cause}.`, {
    key: ['kernel'],
    mend: 'Name another equation, or write the kernel out: { formula: exp(-r) / r }.',
  });
}

async function kernelIn(equation: Equation, dimension: Dimension): Promise<Kernel> {
  if (equation.vector) throw refusal(`the field of ${equation.type} is a vector`);
  if (equation.source) throw refusal('the equation has a source of its own');
  const [own, planar] = [equation.kernel(dimension), equation.kernel(2)];
  if (!isRefusal(own)) return own.member?.family.green ?? own;
  if (isRefusal(planar) || !RADIAL.includes(equation.type)) throw refusal(own.refused);
  await loadParser();
  const k = planar.wavenumber;
  const formula = magnitude(k) === 0 ? '1 / (4 pi r)' : 'exp(i k r) / (4 pi r)';
  return formulaKernel({ name: equation.type, dimension, formula, pde: 'laplacian(u) + k^2 u', parameters: { k } });
}

/** The sum is that of the kernel, times the factor. */
export async function kernelFor(
  given: SumKeys['kernel'],
  dimension: Dimension,
  parameters: Parameters,
): Promise<{ kernel: Kernel; factor: Complex }> {
  if ('create' in given) {
    const equation = given.create();
    return { kernel: await kernelIn(equation, dimension), factor: equation.sourceStrength };
  }
  await loadParser();
  try {
    return { kernel: formulaKernel({ ...given, dimension, parameters }), factor: complex(1) };
  } catch (error) {
    if (isInputError(error)) error.key = ['kernel', ...(error.key ?? [])];
    throw error;
  }
}
