// What a mesh will cost, and which solver suits it.
import type { Context, Problem, Side, SystemForecast } from '@huygens/core';
import {
  coefficientsOf,
  describeSize,
  MOST_BYTES,
  type Objection,
  type RankedSolver,
  rankSolvers,
  sidesOf,
} from '@huygens/core/internal';
import { widthOf } from '@huygens/numerics';
import type { ElementName } from '../assembly/index.ts';
import { longestSide } from './boxes.ts';
import { scalarFormOf, sourcesOf } from './media.ts';
import type { Setting } from './setting.ts';
import { densityOf, ORDERS } from './sizes.ts';

/** For one real entry of the matrix: meshing, numbering and assembly together, and one product. */
const SECONDS = { build: 1.5e-7, apply: 1.2e-9 };
/** Krylov steps with no preconditioner, for each node across the mesh. */
const STEPS_PER_NODE = { diffusion: 6, convection: 10, elasticity: 20, waves: 60 };
const SADDLE_STEPS = 10;
/** An iteration that is forecast to be longer than this is not chosen unasked. */
const MOST_STEPS = 5000;
/** A solver that needs the dense matrix is given it up to this size. */
const MOST_DENSE = 12_000;

/** A system, known exactly or by its mesh alone. */
export interface Extent extends Partial<Pick<SystemForecast, 'size' | 'complex' | 'symmetry'>> {
  readonly cells: number;
  readonly element: ElementName;
}

export function unknownsIn({ problem: { dimension, equation }, mixed }: Setting, { cells, element }: Extent): number {
  const components = equation.vector ? dimension + (mixed ? 0.4 : 0) : 1;
  return Math.ceil(cells * densityOf(dimension, element)!.perCell * components);
}

export function isComplex({ layout, incident }: Problem): boolean {
  const data = [
    ...layout.regions.flatMap(({ equation }) => [...coefficientsOf(equation), ...sourcesOf(equation)]),
    ...sidesOf(layout).flatMap(({ condition: c }) => (c ? [c.value, c.data, ...(c.components ?? [])] : [])),
  ];
  const radiates = !layout.regions[0].bounded && scalarFormOf(layout.regions[0].equation)?.wavenumber;
  return Boolean(radiates) || [...incident, ...data].some(({ complex }) => complex);
}

/** The residual that leaves the solver's error well below the tolerance. */
export function residualFor({ tolerance }: Setting): number {
  return Math.max(Math.min(tolerance / 1e4, 1e-9), 1e-13);
}

export function largestWavenumber({ problem, survey }: Setting): number {
  const all = problem.layout.regions.flatMap(({ equation }) => scalarFormOf(equation)?.wavenumber ?? []);
  return all.reduce((most, k) => Math.max(most, survey.rangeOf(k)[1]), 0);
}

/** Whether a coefficient, or the factor of a Robin condition, is known to have the sign that makes the system indefinite. */
function hasWrongSign({ problem: { layout }, survey }: Setting): boolean {
  const forms = layout.regions.flatMap(({ equation }) => scalarFormOf(equation) ?? []);
  const supplies = ({ condition, inside }: Side): boolean =>
    condition !== undefined &&
    (condition.value.constant?.re ?? 0) * condition.derivative.re * (inside === undefined ? 1 : -1) > 0;
  return (
    forms.some(({ diffusion, reaction }) =>
      [diffusion, reaction].some((data) => data && survey.rangeOf(data)[0] < 0),
    ) || sidesOf(layout).some(supplies)
  );
}

function forecastOf(setting: Setting, extent: Extent, ranks?: number): SystemForecast {
  const { problem, open, survey, mixed } = setting;
  const { layout, dimension, equation } = problem;
  const form = scalarFormOf(equation);
  const kind = !form ? 'elasticity' : form.wavenumber ? 'waves' : form.velocity ? 'convection' : 'diffusion';
  const { cells, element, size = unknownsIn(setting, extent), complex = isComplex(problem) } = extent;
  const indefinite = complex || mixed || kind === 'waves' || hasWrongSign(setting);
  const likely = kind === 'convection' ? undefined : indefinite ? 'symmetric' : 'definite';
  const box = open?.stretch ? open.frames[1] : (open?.near ?? layout.bounds);
  const entriesPerRow = densityOf(dimension, element)!.perRow * (equation.vector ? dimension : 1);
  const stiffness = layout.regions
    .flatMap(({ equation: own }) => survey.rangeOf(coefficientsOf(own)[0]))
    .filter((value) => value > 0);
  const contrast =
    stiffness.length > 0 ? stiffness.reduce((a, b) => Math.max(a, b)) / stiffness.reduce((a, b) => Math.min(a, b)) : 1;
  const hardness = Math.sqrt(contrast) * (mixed ? SADDLE_STEPS : 1);
  const iterations = Math.ceil(STEPS_PER_NODE[kind] * hardness * ORDERS[element] * size ** (1 / dimension));
  return {
    size,
    complex,
    offers: ['sparse', 'cells'],
    symmetry: 'symmetry' in extent ? extent.symmetry : likely,
    volume: { dimension, cells, entriesPerRow, extent: box.max.map((high, axis) => high - box.min[axis]), kind },
    ranks,
    applySeconds: SECONDS.apply * size * entriesPerRow * widthOf(complex),
    iterations,
    wavelengths: (largestWavenumber(setting) * longestSide(box)) / (2 * Math.PI),
    rightHandSides: setting.fixed ? (problem.rightHandSides ?? 1) : 1,
    tolerance: residualFor(setting),
  };
}

/** The solvers that can run, among those that `method` leaves open: the fastest first, or the fastest that ranks divide. */
export function solversFor(
  setting: Setting,
  extent: Extent,
  method: Problem['method'],
  { transport }: Pick<Context, 'transport'>,
  objections: Objection[] = [],
): RankedSolver[] {
  const sparse = { ...forecastOf(setting, extent, transport?.size), unnamed: !method.solver };
  const { size, complex } = sparse;
  const system =
    method.solver && size <= MOST_DENSE ? { ...sparse, offers: [...sparse.offers, 'matrix' as const] } : sparse;
  const entries = (size * system.volume!.entriesPerRow) / (transport?.size ?? 1);
  const cost = { seconds: SECONDS.build * entries, bytes: entries * (4 + 8 * widthOf(complex)) };
  // Forecasts for a matrix that cannot even be stored may take very long.
  if (cost.bytes > MOST_BYTES) {
    const needed = { unknowns: size, bytes: cost.bytes };
    objections.push({ slot: 'solver', type: method.solver?.type ?? '', reason: describeSize(needed), size: needed });
    return [];
  }
  const ranked = rankSolvers(
    { method },
    setting.catalogue,
    { ...cost, system, maker: 'a sparse system of this size' },
    objections,
  );
  const viable = ranked.filter(({ approach }) => method.solver ?? (approach.iterations ?? 0) <= MOST_STEPS);
  const shared = transport && viable.find(({ approach }) => approach.distributed);
  return shared ? [shared, ...viable.filter((other) => other !== shared)] : viable;
}

/** That of the solver which comes nearest to fitting in memory, or else the first. */
export function mainObjection(objections: readonly Objection[]): Objection {
  const bytesOf = ({ size }: Objection): number => size?.bytes ?? Infinity;
  return objections.reduce((main, other) => (bytesOf(other) < bytesOf(main) ? other : main));
}
