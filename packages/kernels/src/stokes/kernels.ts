import type { Centres, CurveBehaviour, Interactions, Kernel, KernelFamily } from '@huygens/core';
import { complex, type Workspace } from '@huygens/numerics';
import { fillEntries } from '../job.ts';
import { stokesExpansions } from './expansions.ts';

const AXES = [0, 1];
const PRESSURE = 2;

/** Along a curve, d ⊗ d / r² tends to t ⊗ t, and (d·n(y)) / r² to -κ / 2. */
function behaviourOnCurve(row: number, column: number): CurveBehaviour {
  const diagonal = Number(row === column);
  const [zero, log] = [complex(0), complex(-diagonal / (4 * Math.PI))];
  return {
    singularity(layer, normalX, normalY) {
      const dyad = (row === 0 ? -normalY : normalX) * (column === 0 ? -normalY : normalX);
      if (layer === 'D') return { pole: 0, log: zero, constant: zero, curvature: -dyad / (2 * Math.PI) };
      if (layer === 'S') return { pole: 0, log, constant: complex(dyad / (4 * Math.PI)), curvature: 0 };
      throw new RangeError('The Stokes kernels give no normal derivative on their own curve.');
    },
    isSmooth: (layer) => layer === 'D',
    doubleLayerShape: [diagonal, diagonal * (1 - 2 * row), 1 - diagonal],
  };
}

/**
 * The kernels of -μΔu + grad p = 0 and div u = 0 in the plane. The rows are the two components of the velocity, and
 * the pressure. A charge is a force over the viscosity. A dipole is a stresslet, whose layer is D ± I/2 on a curve.
 */
export function stokes2d(viscosity = 1): KernelFamily {
  const expansions = stokesExpansions(viscosity);
  const kernels: Kernel[][] = [];
  const family = { kernels, components: AXES.length };
  for (const row of [...AXES, PRESSURE]) {
    kernels[row] = AXES.map((column): Kernel => {
      const factor = complex(row === PRESSURE ? viscosity : 1);
      const formula = { family: 'stokes', wavenumber: complex(0), factor, row, column } as const;
      const fill = (interactions: Interactions, workspace: Workspace, centres?: Centres): void => {
        if (interactions.complex) throw new RangeError('The Stokes kernels fill real entries only.');
        if (row === PRESSURE && interactions.targets.derivative)
          throw new RangeError('The Stokes kernels give no derivative of the pressure.');
        fillEntries(formula, interactions, workspace, centres);
      };
      return {
        name: 'stokes',
        dimension: 2,
        complex: false,
        wavenumber: complex(0),
        member: { family, row, column },
        expansions,
        onCurve: row === PRESSURE ? undefined : behaviourOnCurve(row, column),
        fill,
        fillExpanded: (interactions, centres, workspace) => fill(interactions, workspace, centres),
      };
    });
  }
  return family;
}
