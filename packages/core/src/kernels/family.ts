// A scalar kernel counts as a family of one, so that systems need no code of their own.
import type { Strengths } from '../contracts/evaluator.ts';
import type { Kernel, KernelFamily } from '../contracts/kernel.ts';
import type { KnownPotential } from '../contracts/quadrature.ts';
import { strengthsOf } from '../on-walls.ts';

export function familyOf(kernel: Kernel): KernelFamily {
  return kernel.member?.family ?? { kernels: [[kernel]], components: 1 };
}

/** The kernel that stands for all of its family. */
export function firstOfFamily(kernel: Kernel): Kernel {
  return kernel.member?.family.kernels[0][0] ?? kernel;
}

/** The rows that a sum gives: the components, and with a gradient the companions too. */
export function summedRows(kernel: Kernel, gradient: boolean): KernelFamily['kernels'] {
  const { kernels, components } = familyOf(kernel);
  return gradient ? kernels : kernels.slice(0, components);
}

/** The strengths of some potentials of one family, a set for each column, before any weights. */
export function strengthsByColumn(potentials: readonly KnownPotential[], wall: Int32Array): Strengths[] {
  return familyOf(potentials[0].potential.kernel).kernels[0].map((_, column) =>
    strengthsOf(
      potentials.filter(({ potential }) => (potential.kernel.member?.column ?? 0) === column),
      wall,
    ),
  );
}
