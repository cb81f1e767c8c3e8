import type { CurveBehaviour, Kernel, Layer, Singularity } from '@huygens/core';
import { complex, type Complex, magnitude, plus, times } from '@huygens/numerics';
import { fillEntries, isComplex, type RadialFunction } from './job.ts';
import { sphericalExpansions } from './spherical/expansions.ts';

const EULER_GAMMA = 0.5772156649015329;
const ZERO = { re: 0, im: 0 };
/** Within these, k² and the products of k with any distance stay inside the range of doubles. */
export const WAVENUMBERS = { least: 1e-100, most: 1e100 };

/** The limit of G + log r / 2π at r = 0. For k = iλ it is real. */
function regularPart(k: Complex): Complex {
  if (magnitude(k) === 0) return ZERO;
  const re = -(Math.log(magnitude(k) / 2) + EULER_GAMMA) / (2 * Math.PI);
  return { re, im: Math.atan2(k.re, k.im) / (2 * Math.PI) };
}

/** From the ascending series of H0 and H1 (DLMF 10.8.1), with (x - y)·n(x) = -(x - y)·n(y) = κ r² / 2 + O(r³). */
function behaviourOnCurve(k: Complex): CurveBehaviour {
  const logarithm = -1 / (2 * Math.PI);
  const halfSquare = times(times(k, k), 0.5);
  const double = { pole: 0, log: ZERO, constant: ZERO, curvature: logarithm / 2 };
  const singularities: Record<Layer, Singularity> = {
    S: { pole: 0, log: complex(logarithm), constant: regularPart(k), curvature: 0 },
    D: double,
    "S'": double,
    "D'": {
      pole: 1,
      log: times(halfSquare, logarithm),
      constant: times(halfSquare, plus(regularPart(k), -logarithm / 2)),
      curvature: 0,
    },
  };
  return {
    singularity: (layer) => singularities[layer],
    isSmooth: (layer) => magnitude(k) === 0 && (layer === 'D' || layer === "S'"),
  };
}

/** What the Green's functions of Δ + k² in the plane have in common. */
export function radialKernel(name: string, radial: RadialFunction): Kernel {
  return {
    name,
    dimension: 2,
    complex: isComplex(radial),
    wavenumber: radial.wavenumber,
    isotropic: true,
    onCurve: behaviourOnCurve(radial.wavenumber),
    fill: (interactions, workspace) => fillEntries(radial, interactions, workspace),
    fillExpanded: (interactions, centres, workspace) => fillEntries(radial, interactions, workspace, centres),
  };
}

/** G = exp(ikr) / 4πr, in real arithmetic unless it has `waves`. */
export function sphericalKernel(name: string, wavenumber: Complex, waves: boolean): Kernel {
  const family = waves ? 'spherical' : 'screened';
  const radial: RadialFunction = { family, wavenumber, factor: complex(1 / (4 * Math.PI)) };
  return {
    name,
    dimension: 3,
    complex: waves,
    wavenumber,
    isotropic: true,
    expansions: sphericalExpansions(wavenumber, waves),
    fill: (interactions, workspace) => fillEntries(radial, interactions, workspace),
  };
}
