// The three indirect formulations. They differ only in which layers each wall carries.
import {
  type BoundarySystem,
  describePart,
  type Formulation,
  isRefusal,
  type Kernel,
  type Problem,
  type Refusal,
  type Wall,
} from '@huygens/core';
import { type Complex, complex, magnitude, times } from '@huygens/numerics';
import { impenetrableKernel } from './impenetrable.ts';
import { indirectSystem } from './indirect.ts';
import { completeLaplace, polesInBodies } from './laplace.ts';
import { isDirichlet, isLaplace, isNeumann, onWalls, radiusOf, sideOf } from './walls.ts';

export const RESONANCES = 'this formulation fails at spurious resonances, which cfie does not have';

function withKernel(
  formulate: (problem: Problem, kernel: Kernel) => ReturnType<Formulation['formulate']>,
): Formulation {
  return {
    formulate(problem) {
      const kernel = impenetrableKernel(problem);
      return isRefusal(kernel) ? kernel : formulate(problem, kernel);
    },
  };
}

function refuseArcs({ layout }: Problem, unfit: typeof isDirichlet, needs: string): Refusal | undefined {
  const arc = layout.walls.find((wall) => sideOf(wall) === 0 && unfit(wall.condition!));
  return arc && { refused: `the open arc ${describePart(layout.loops[arc.loop].part)} needs a ${needs} layer` };
}

/** Whether the region's complement, which an indirect equation also solves, can resonate. */
function resonates({ layout }: Problem, { wavenumber }: Kernel): boolean {
  return wavenumber.re !== 0 && layout.walls.some((wall) => sideOf(wall) > 0);
}

/** -iη, with η = k, but at least one over the body's radius, lest the single layer fade at low frequency. */
export function coupling({ wavenumber }: Kernel, radius: number): Complex {
  const size = magnitude(wavenumber);
  return size === 0 ? complex(1 / radius) : times(complex(0, -Math.max(1, 1 / (size * radius))), wavenumber);
}

/**
 * u = (D - iηS) σ, with D's normal pointing into the region (Brakhage and Werner). A curve with no Dirichlet side
 * needs only the single layer unless the equation has waves, and an open arc takes the one layer that can jump as it must.
 */
export function combinedField(eta?: Complex): Formulation {
  return withKernel((problem, kernel) => {
    const { layout } = problem;
    const combined = layout.loops.map(
      ({ walls }) => kernel.wavenumber.re !== 0 || walls.some((wall) => isDirichlet(layout.walls[wall].condition!)),
    );
    const strength = (wall: Wall): Complex =>
      eta ? times(complex(0, -1), eta) : coupling(kernel, radiusOf(layout, wall));
    const system = indirectSystem(problem, kernel, {
      single: onWalls(layout, (wall) => {
        if (sideOf(wall) === 0) return isDirichlet(wall.condition!) ? 1 : undefined;
        return combined[wall.loop] ? strength(wall) : 1;
      }),
      double: onWalls(layout, (wall) => {
        if (sideOf(wall) === 0) return isDirichlet(wall.condition!) ? undefined : 1;
        return combined[wall.loop] ? sideOf(wall) : undefined;
      }),
    });
    return isLaplace(kernel) ? completeLaplace(problem, system) : system;
  });
}

/** u = S σ. */
export const singleLayer: Formulation = withKernel((problem, kernel): BoundarySystem | Refusal => {
  const refusal = refuseArcs(problem, isNeumann, 'double');
  if (refusal) return refusal;
  const system = indirectSystem(problem, kernel, { single: onWalls(problem.layout, () => 1), double: [] });
  if (isLaplace(kernel)) return completeLaplace(problem, system);
  return resonates(problem, kernel) ? { ...system, fragile: RESONANCES } : system;
});

/** u = D σ. */
export const doubleLayer: Formulation = withKernel((problem, kernel): BoundarySystem | Refusal => {
  const refusal = refuseArcs(problem, isDirichlet, 'single');
  if (refusal) return refusal;
  const system = indirectSystem(problem, kernel, {
    single: [],
    double: onWalls(problem.layout, (wall) => sideOf(wall) || 1),
  });
  if (isLaplace(kernel)) return completeLaplace(problem, system, polesInBodies(problem, kernel));
  if (!problem.layout.walls.some((wall) => sideOf(wall) > 0)) return system;
  const fragile = resonates(problem, kernel) ? RESONANCES : 'this formulation loses digits when bodies are small';
  return { ...system, fragile };
});
