import type { CurveBehaviour, Kernel, KernelFamily, Layer } from '@huygens/core';
import { complex } from '@huygens/numerics';
import { screenedLog } from '@huygens/numerics/internal';
import { fillEntries } from '../job.ts';
import { biharmonicExpansions, type SourceOrders } from './expansions.ts';
import { seriesTable } from './series.ts';

const UNIT = 1 / (8 * Math.PI);
/** Column 0 goes with a jump in u, and column 1 with a jump in du/dn. */
const LAYERS: readonly SourceOrders[] = [
  [0, 3],
  [1, 2],
];
const GREEN: SourceOrders = [0, 1];

/** Along a curve, d·n(y) tends to -κr²/2, and d·n(x) to κr²/2. `log` is the factor of log(λr/2) + γ. */
function behaviourOnCurve(lambda: number, column: number): CurveBehaviour {
  const limits: Partial<Record<Layer, { log?: number; constant?: number; curvature?: number; squared?: number }>> =
    column === 0
      ? { "D'": { log: -(lambda ** 2), constant: -(lambda ** 2) / 4, squared: -6 } }
      : { "S'": { log: -2, constant: 1 }, D: { constant: 2 }, "D'": { curvature: 4 } };
  return {
    singularity(layer) {
      const { log = 0, constant = 0, curvature = 0, squared = 0 } = limits[layer] ?? {};
      return {
        pole: 0,
        log: complex(UNIT * log),
        constant: complex(UNIT * (constant + log * screenedLog(lambda, 1))),
        curvature: UNIT * curvature,
        squaredCurvature: UNIT * squared,
      };
    },
    isSmooth: (layer) => lambda === 0 && (layer === 'D' || layer === "D'"),
  };
}

function kernelOf(lambda: number, [row, column]: SourceOrders): Kernel {
  const wavenumber = complex(0, lambda);
  const formula = {
    family: 'biharmonic',
    wavenumber,
    factor: complex(UNIT),
    row,
    column,
    series: seriesTable,
  } as const;
  return {
    name: lambda > 0 ? 'modified-biharmonic' : 'biharmonic',
    dimension: 2,
    complex: false,
    wavenumber,
    isotropic: true,
    fill(interactions, workspace) {
      const { targets, sources } = interactions;
      if (targets.value?.im ?? targets.derivative?.im)
        throw new RangeError('The biharmonic kernels take real factors at their targets.');
      if (row > 0 && !sources.normal) throw new RangeError('The sources of this kernel need normals.');
      fillEntries(formula, interactions, workspace);
    },
  };
}

/**
 * The layer kernels of Δ(Δ - λ²)u = 0 in the plane, from Farkas (1989) and from Jiang, Kropinski and Quaife (2013). With
 * derivatives at the source, column 0 has the charge G and the dipole -2 G_nnn + (3Δ - λ²) G_n, and column 1 has the
 * charge G_n and the dipole G_tt - G_nn. The Green's function G = -(log(λr/2) + γ + K0(λr)) / 2πλ² vanishes at the
 * source. For λ = 0 it is r² log r / 8π.
 */
export function biharmonic2d(lambda = 0): Required<KernelFamily> {
  if (!(lambda >= 0 && Number.isFinite(lambda)))
    throw new RangeError(`λ must be finite and at least 0, not ${lambda}.`);
  const expansions = biharmonicExpansions(lambda, LAYERS);
  const green = { ...kernelOf(lambda, GREEN), expansions: biharmonicExpansions(lambda, [GREEN]) };
  const kernels: Kernel[][] = [];
  const family = { kernels, components: 1, green };
  kernels[0] = LAYERS.map((orders, column) => ({
    ...kernelOf(lambda, orders),
    member: { family, row: 0, column },
    expansions,
    onCurve: behaviourOnCurve(lambda, column),
  }));
  return family;
}
