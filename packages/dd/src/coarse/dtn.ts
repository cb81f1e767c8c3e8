// Dirichlet-to-Neumann modes: Dolean, Jolivet and Nataf (2015), chapter 4, and Conen (2015), 5.2.
import { largest } from '@huygens/core';
import { denseEigen, factorLu, type Matrix, type SparseMatrix, sparseToDense, subSparse } from '@huygens/numerics';
import { realIfPossible } from '../decomposition/arithmetic.ts';
import { diameterRound } from '../decomposition/partition.ts';
import { Extensions, placesOnCut } from './extension.ts';
import { lowModes, lowModeSeconds } from './pencils.ts';
import {
  type Batch,
  type CoarsePlan,
  coarseSpaces,
  type LocalProblem,
  slowSteps,
  type SubdomainForecast,
} from './slot.ts';

/** By dimension: the most unknowns on a cut for which all modes cost less than a Krylov method takes for a few. */
const MOST_DENSE = { 2: 700, 3: 250 };
/** The Krylov method finds the modes of waves from k down to -(2 FAR_SHIFT + 1) k. */
const FAR_SHIFT = 4;
const DENSE_SECONDS_PER_CUBE = 1e-9;

/** ∫ |diffusion| u v over the cut. */
function massOnCut({ cells, context }: Batch, { subdomain: { piece } }: LocalProblem): SparseMatrix {
  const { re, im } = cells.coefficients(piece.cut.inside).diffusion;
  return piece.cut.mass({ re: re.map((part, facet) => Math.hypot(part, im?.[facet] ?? 0)) }, context.workspace);
}

/** 1 / diameter. Any value serves a subdomain of one node. */
function lowFrequency({ subdomain: { piece } }: LocalProblem): number {
  return 1 / (diameterRound(piece.points) || 1);
}

function largestWavenumber({ cells }: Batch, { subdomain }: LocalProblem): number {
  const { wavenumber } = cells.coefficients(subdomain.cells);
  return wavenumber ? largest({ re: wavenumber.re }) : 0;
}

/** Those with λ < 1 / diameter. */
function slowModes(batch: Batch): Promise<Matrix[]> {
  return lowModes(batch, (problem) => {
    const below = lowFrequency(problem);
    return { a: problem.neumann(), b: massOnCut(batch, problem), shift: -below, below };
  });
}

/** Conen's criterion 5.2.3: those with Re λ < k, and the lowest if there is none. */
async function waveModes(batch: Batch): Promise<Matrix[]> {
  const { workspace } = batch.context;
  const extensions = await Extensions.of(batch);
  const pencils = (await extensions.schurComplements()).map((a, place) => {
    const whole = realIfPossible(workspace, massOnCut(batch, batch.problems[place]));
    const mass = sparseToDense(workspace, subSparse(workspace, whole, extensions.splits[place].cut));
    if (!mass.complex) return { a, mass, symmetric: !a.complex && batch.symmetry !== undefined };
    // A perfectly matched layer stretches the cut.
    factorLu(workspace, mass).solve(a);
    return { a };
  });
  const traces = denseEigen(workspace, pencils).map(({ re, vectors }, place) => {
    const k = largestWavenumber(batch, batch.problems[place]);
    return vectors([...re.keys()].filter((mode) => mode === 0 || re[mode] < k));
  });
  return extensions.extend(traces);
}

/** The same from the sparse pencil. A value far below -k, which a near resonance gives, is out of its reach. */
function waveModesOfLargeCuts(batch: Batch): Promise<Matrix[]> {
  return lowModes(batch, (problem) => {
    const k = largestWavenumber(batch, problem);
    const shift = -FAR_SHIFT * Math.max(k, lowFrequency(problem));
    return { a: problem.neumann(), b: massOnCut(batch, problem), shift, below: k, least: 1 };
  });
}

function forWaves(dimension: 2 | 3, local: SubdomainForecast): CoarsePlan {
  const { cut, wavelengths, factorSeconds, solveSeconds } = local;
  const modes = Math.min(cut, 1 + (dimension === 2 ? 8 * wavelengths : 20 * wavelengths ** 2));
  const denseSeconds = factorSeconds + (cut * solveSeconds) / 4 + DENSE_SECONDS_PER_CUBE * cut ** 3;
  return {
    modes,
    stepsPerDigit: 2 + 3 * wavelengths,
    seconds: cut <= MOST_DENSE[dimension] ? denseSeconds : lowModeSeconds(local, 2 * modes),
    async vectors(batch) {
      const isSmall = (problem: LocalProblem): boolean => placesOnCut(problem).length <= MOST_DENSE[dimension];
      const small = await waveModes({ ...batch, problems: batch.problems.filter(isSmall) });
      const large = await waveModesOfLargeCuts({ ...batch, problems: batch.problems.filter((one) => !isSmall(one)) });
      return batch.problems.map((problem) => (isSmall(problem) ? small : large).shift()!);
    },
  };
}

export const dtn = coarseSpaces.provide('dtn', {
  summary: "The low modes of each subdomain's Dirichlet-to-Neumann map: below k for waves, and else below 1/diameter.",
  create: () => ({
    assess({ volume: { kind, dimension } }, local) {
      if (kind === 'waves') return forWaves(dimension, local);
      const modes = kind === 'elasticity' ? 3 * (dimension - 1) : 1;
      return { modes, stepsPerDigit: slowSteps(local), seconds: lowModeSeconds(local, modes), vectors: slowModes };
    },
  }),
});
