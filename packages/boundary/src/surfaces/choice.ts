// The automatic choice in space: the first formulation and quadrature that can run, and the cheapest way to solve.
import {
  type Capability,
  type Catalogue,
  type Choice,
  type Cost,
  diameterOf,
  type Evaluator,
  evaluators,
  type Formulation,
  formulations,
  isRefusal,
  type Kernel,
  type Problem,
  type Quadrature,
  quadratures,
  type Refusal,
  type SurfaceRule,
  type SurfaceSystem,
  type SystemForecast,
} from '@huygens/core';
import { candidates, type Objection, rankSolvers } from '@huygens/core/internal';
import { widthOf, type Workspace } from '@huygens/numerics';
import { canKeep, type Engine } from '../choice/engines.ts';
import { GEMM_FLOPS, SECONDS_PER_ENTRY, STORED_BYTES_PER_SECOND } from '../choice/forecast.ts';
import { solvesOf } from './alone.ts';
import { tolerancesOf } from './equations.ts';
import { isLayered, unknownsOf } from './operator.ts';

/** The factors of terms, the records of nodes, and copies of densities. */
const BYTES_PER_NODE = 300;
const SECONDS_PER_NODE = 1e-7;
/** A single layer with its gradient, summed beside others, against a combined layer by itself. */
const LAYER_WORK = 0.5;

export interface SurfaceWork {
  readonly system: SurfaceSystem;
  readonly rule: SurfaceRule;
  readonly aim: number;
}

export interface SurfaceMethod extends SurfaceWork {
  readonly formulation: Choice<Formulation>;
  readonly quadrature: Choice<Quadrature>;
  readonly fixed: boolean;
  readonly engine: Engine;
}

type Operator = Cost & { readonly applySeconds: number; readonly offers: readonly Capability[] };

/** What an operator is made of, counted in the work of one scalar layer on all the nodes. */
interface Parts {
  /** Of corrections: how many are stored, and what computing them takes. */
  readonly blocks: number;
  readonly integrals: number;
  /** Matrices that are filled. */
  readonly fills: number;
  readonly sums: readonly { readonly kernel: Kernel; readonly count: number; readonly work: number }[];
}

function scalarParts({ system: { densities }, rule }: SurfaceWork): Parts {
  const terms = densities.map(({ traces }) => traces.flatMap(({ potentials }) => potentials));
  const blocks = terms.reduce((sum, potentials) => sum + new Set(potentials.map(({ density }) => density)).size, 0);
  const shared = new Set(densities.flatMap(({ traces }) => traces.map(({ potentials }) => potentials)));
  const sums = [...shared].map(([{ kernel }]) => ({ kernel, count: rule.nodes.count, work: 1 }));
  return { blocks, integrals: Math.sqrt(blocks), fills: terms.flat().length, sums };
}

function vectorParts({ system: { densities, fields }, rule }: SurfaceWork): Parts {
  const sums = fields.map((layers, region) => ({
    kernel: layers[0].kernel,
    count: rule.layersOf(region).nodes.count,
    work: LAYER_WORK * layers.length,
  }));
  const total = (power: number): number =>
    sums.reduce((sum, { count }) => sum + (count / rule.nodes.count) ** power, 0);
  return { blocks: 4 * total(1), integrals: 1.5 * total(1), fills: (4 + densities.length ** 2) * total(2), sums };
}

/** The operator as smooth sums, and as a matrix if the evaluator stores one. */
function operatorsOf(work: SurfaceWork, evaluator: Evaluator, diameter: number): Operator[] | Refusal {
  const { system, rule, aim } = work;
  const { nearTolerance, sumTolerance } = tolerancesOf(aim);
  const { count } = rule.nodes;
  const { blocks, integrals, fills, sums } = (system.vector ? vectorParts : scalarParts)(work);
  const one = rule.cost(nearTolerance);
  const near = { seconds: integrals * one.seconds, bytes: blocks * (one.bytes + BYTES_PER_NODE * count) };
  const summed = { ...near, applySeconds: near.bytes / STORED_BYTES_PER_SECOND, offers: [] };
  for (const { kernel, count: points, work: factor } of sums) {
    const sum = evaluator.assess({ kernel, sources: points, targets: points, diameter, tolerance: sumTolerance });
    if (isRefusal(sum)) return sum;
    summed.seconds += sum.seconds;
    summed.bytes += factor * sum.bytes;
    summed.applySeconds += factor * (sum.applySeconds + SECONDS_PER_NODE * points);
  }
  if (!evaluator.storesMatrix) return [summed];
  const [size, total] = [unknownsOf(system) * count, system.densities.length * count];
  const entryBytes = 8 * widthOf(system.complex);
  const layered = sums.flatMap(({ kernel }) => kernel.layered?.entrySeconds ?? []);
  const plain = 1.5 * fills * SECONDS_PER_ENTRY[system.complex ? 'complex' : 'real'];
  const filling = count ** 2 * layered.reduce((sum, seconds) => sum + seconds, plain);
  return [
    ...(isLayered(system) ? [] : [summed]),
    {
      seconds: near.seconds + filling + (entryBytes * (total - size) * size ** 2) / GEMM_FLOPS,
      bytes: near.bytes + entryBytes * size * (2 * total - size),
      applySeconds: (entryBytes * size ** 2) / STORED_BYTES_PER_SECOND,
      offers: ['matrix'],
    },
  ];
}

/** Those that fit in memory, the fastest first: for all the problems of a series, if any can be kept that long. */
export function surfaceEngines(
  problem: Problem,
  catalogue: Catalogue,
  work: SurfaceWork,
  objections: Objection[],
): Engine[] {
  const [{ rightHandSides = 1 }, solves] = [problem, solvesOf(problem)];
  const forAll = rightHandSides > 1 ? rank(problem, catalogue, work, rightHandSides * solves, []) : [];
  const kept = forAll.filter((engine) => canKeep(engine));
  return kept.length > 0 ? kept : rank(problem, catalogue, work, solves, objections);
}

function rank(
  problem: Problem,
  catalogue: Catalogue,
  work: SurfaceWork,
  rightHandSides: number,
  objections: Objection[],
): Engine[] {
  const { system, rule, aim } = work;
  const diameter = diameterOf(problem.layout.bounds);
  const size = unknownsOf(system) * rule.nodes.count;
  const { solverTolerance: tolerance } = tolerancesOf(aim);
  const wavelengths =
    (diameter * Math.max(...system.fields.map(([{ kernel }]) => Math.abs(kernel.wavenumber.re)))) / (2 * Math.PI);
  const steps =
    -Math.log10(tolerance) * (2 + Math.sqrt(wavelengths)) * (system.secondKind && !system.hypersingular ? 1 : 5);
  const iterations = Math.ceil(Math.min(size, steps));
  const forecast: Omit<SystemForecast, 'offers' | 'applySeconds'> = {
    size,
    complex: system.complex,
    iterations,
    wavelengths,
    tolerance,
    rightHandSides,
  };
  const engines: Engine[] = [];
  for (const choice of candidates(problem, catalogue, evaluators)) {
    const made = choice.create();
    const operators = operatorsOf(work, made, diameter);
    if (isRefusal(operators)) {
      objections.push({ slot: evaluators.name, type: choice.type, reason: operators.refused });
      continue;
    }
    for (const { offers, applySeconds, ...cost } of operators) {
      const operator = {
        ...cost,
        system: { ...forecast, offers, applySeconds },
        maker: `the evaluator ${choice.type} on surfaces`,
      };
      const ranked = rankSolvers(problem, catalogue, operator, objections).filter(
        ({ approach }) => isLayered(system) || offers.every((offer) => approach.needs.includes(offer)),
      );
      engines.push(...ranked.map((solver) => ({ ...solver, evaluator: { choice, made } })));
    }
  }
  return engines.sort((a, b) => a.seconds - b.seconds);
}

export function searchSurfaces(
  problem: Problem,
  catalogue: Catalogue,
  workspace: Workspace,
  objections: Objection[],
): SurfaceMethod | undefined {
  const { layout, tolerance } = problem;
  const poles = problem.incident.flatMap(({ pole }) => (pole ? [pole.at] : []));
  const planar = { refused: 'it is only for problems in 2D' };
  for (const formulation of candidates(problem, catalogue, formulations)) {
    const system = formulation.create().onSurfaces?.(problem) ?? planar;
    if (isRefusal(system) || (system.fragile && !problem.method.formulation)) {
      if (system !== planar || problem.method.formulation)
        objections.push({
          slot: formulations.name,
          type: formulation.type,
          reason: isRefusal(system) ? system.refused : system.fragile!,
        });
      continue;
    }
    for (const quadrature of candidates(problem, catalogue, quadratures)) {
      const first = quadrature.create().onSurfaces?.({ layout, system, tolerance, poles, workspace }) ?? planar;
      if (isRefusal(first)) {
        if (first !== planar || problem.method.quadrature)
          objections.push({ slot: quadratures.name, type: quadrature.type, reason: first.refused });
        continue;
      }
      const work = { ...first, system, aim: tolerance * (system.share ?? 1) };
      const [engine] = surfaceEngines(problem, catalogue, work, objections);
      if (engine) return { ...work, formulation, quadrature, engine };
    }
    // Another formulation would meet the same obstacle.
    break;
  }
  return undefined;
}
