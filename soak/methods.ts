// A method with a tolerance that it may be asked for. A fixed resolution comes with none, so that it ends with exit 0
// and its estimate is put to the test.
import type { Settings } from '@huygens/core';
import type { Random } from './random.ts';

export type Approach = {
  readonly method?: Settings;
  readonly tolerance?: number;
};

const ENGINES: readonly Settings[] = [
  {},
  {},
  { solver: 'lu' },
  { solver: 'gmres' },
  { solver: 'bicgstab' },
  { solver: 'skeletonization' },
  { evaluator: 'fmm' },
];

function digits({ between }: Random, least: number, most: number): number {
  return Number(`1e-${Math.floor(between(least, most + 1))}`);
}

/** Half are automatic. The others take one of these quadratures and formulations, where undefined leaves it open. */
export function onCurves(
  random: Random,
  quadratures: readonly string[],
  formulations: readonly (string | undefined)[] = [undefined],
): Approach {
  const { chance, pick } = random;
  if (chance(0.5)) return { tolerance: digits(random, 2, 13) };
  const [type, formulation] = [pick(quadratures), pick(formulations)];
  const fixed = { kress: { nodes: pick([32, 64, 128]) }, lcn: { panels: pick([12, 24]), order: pick([4, 8, 12]) } }[
    type
  ];
  if (fixed && chance(0.25)) return { method: { formulation, quadrature: { type, ...fixed } } };
  const tolerance = digits(random, 2, fixed ? 12 : 8);
  return { tolerance, method: { formulation, quadrature: type, ...pick(ENGINES) } };
}

export function onSurfaces(random: Random, mostDigits: number): Approach {
  const { chance, pick } = random;
  if (chance(0.15)) return { method: { quadrature: { type: 'lcn', panels: 2, order: pick([3, 4, 5]) } } };
  const method = pick([undefined, undefined, { solver: 'gmres' }, { evaluator: 'fmm' }]);
  return { tolerance: digits(random, 2, mostDigits), method };
}

/** `length` is that of the shapes. A gradient costs a digit. */
export function onCells(random: Random, length: number, gradient: boolean, dimension = 2): Approach {
  const { between, chance, pick } = random;
  const element = pick(dimension === 2 ? [undefined, undefined, 'p1', 'p2', 'p3'] : [undefined, 'p1']);
  if (chance(0.3)) {
    const size = length * (dimension === 2 ? between(0.05, 0.2) : between(0.2, 0.3));
    return { method: { discretization: { type: 'fem', element, size } } };
  }
  const most = (element === 'p1' ? 3 : element === 'p2' ? 5 : 6) - Number(gradient) - 2 * (dimension - 2);
  const solver = pick([undefined, undefined, undefined, 'gmres']);
  const discretization = { type: 'fem', element: most < 2 ? undefined : element };
  return { tolerance: digits(random, 2, Math.max(2, most)), method: { discretization, solver } };
}
