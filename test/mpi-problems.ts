// Small problems that ranks can divide, by the name of their method.
import type { ProblemSource } from '@huygens/core';

const shape = { type: 'rectangle', min: [0, 0], max: [2, 1] };
const outputs = {
  points: [
    [0.3, 0.6],
    [1.7, 0.2],
  ],
};

function withMethod(physics: object, preconditioner: object): ProblemSource {
  const discretization = { type: 'fem', element: 'p1', cells: [24, 12] };
  const solver = { type: 'gmres', tolerance: 1e-10, preconditioner };
  return { ...physics, method: { discretization, solver }, outputs } as ProblemSource;
}

const DIFFUSION = {
  equation: { type: 'laplace', source: 1 },
  domain: { shape, boundary: { type: 'dirichlet', value: 1 } },
};
const WAVES = {
  equation: { type: 'helmholtz', k: 4, source: 1 },
  domain: { shape, boundary: { type: 'impedance', value: 1 } },
};

export const DIVISIBLE = {
  'one-level Schwarz': withMethod(DIFFUSION, {
    type: 'schwarz',
    partition: { type: 'graph', count: 7 },
    coarse: 'none',
  }),
  'two-level Schwarz': withMethod(WAVES, {
    type: 'schwarz',
    variant: 'oras',
    partition: { type: 'boxes', count: 8 },
    coarse: 'dtn',
  }),
  'a double sweep': withMethod(WAVES, { type: 'sweep', strips: 4 }),
  balancing: withMethod(DIFFUSION, { type: 'bdd', partition: { type: 'boxes', count: 8 } }),
};
