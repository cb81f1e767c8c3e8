// What a system will cost to build and to solve, before it is built.
import {
  type BoundarySystem,
  type Capability,
  type Cost,
  diameterOf,
  type Evaluator,
  isRefusal,
  type Layout,
  type QuadraturePlan,
  type Reduction,
  type Refusal,
  type SystemForecast,
  type Trace,
} from '@huygens/core';
import { magnitude } from '@huygens/numerics';
import { observersOf } from '../system/observers.ts';
import { STORED_NODES } from '../system/patches.ts';
import { isLocal, localTermsOf, wallsOfTrace } from '../system/support.ts';

export const SECONDS_PER_ENTRY = { real: 4e-9, complex: 11e-9 };
export const STORED_BYTES_PER_SECOND = 1.5e10;
export const GEMM_FLOPS = 2e10;
/** Copying densities in and out of each sum. */
const SECONDS_PER_NODE = 6e-8;
const SECONDS_PER_PATCH_TERM = 1e-4;
const STIFF_STEPS = 4;

export interface Workload {
  readonly layout: Layout;
  readonly system: BoundarySystem;
  readonly quadrature: QuadraturePlan;
  /** At this resolution, which may be a later one than the plan's. */
  readonly nodes: number;
  readonly solverTolerance: number;
  readonly sumTolerance: number;
  /** Krylov steps that a coarser resolution took, over those that were forecast for it. */
  readonly surprise?: number;
  readonly rightHandSides?: number;
}

function hasCorners({ vertices }: Layout): boolean {
  return vertices.some(({ ends }) => ends.length > 1);
}

/** The unknowns, and those with the intermediate densities, if nodes are spread evenly over the walls. */
export function sizesOf({ system, layout, quadrature, nodes, solverTolerance }: Workload): {
  size: number;
  total: number;
} {
  const reduced = system.reduction?.forecast(nodes, solverTolerance).size;
  if (reduced !== undefined) return { size: reduced, total: reduced };
  const counts = system.densities.map(({ scaling }) =>
    Math.round((nodes * scaling.filter(Boolean).length) / (layout.walls.length || 1)),
  );
  const sum = (all: boolean): number =>
    counts.reduce(
      (size, count, index) => size + (all || !system.densities[index].intermediate ? count : 0),
      system.constants.length,
    );
  return { size: sum(hasCorners(layout) && !quadrature.periodic), total: sum(true) };
}

/** Krylov steps for each digit: they grow with the size in wavelengths, and with how much boundary a wave meets. */
function stepsPerDigit(wavelengths: number, crowding: number): number {
  const crowded = Math.max(1, crowding / 3);
  return 1.2 * crowded ** 0.85 + 0.45 * Math.sqrt(wavelengths) * crowded ** 2;
}

/** A reduced system has no geometry that a solver could use. */
function forecastReduced(
  reduction: Reduction,
  { nodes, solverTolerance: tolerance, surprise = 1 }: Workload,
): Cost & { system: SystemForecast } {
  const { seconds, bytes, ...system } = reduction.forecast(nodes, tolerance);
  const iterations = Math.ceil(Math.min(system.size, surprise * system.iterations));
  return { seconds, bytes, system: { ...system, iterations, wavelengths: 0, rightHandSides: 1, tolerance } };
}

/** The cost of the operator with this evaluator, and what a solver is told of it. */
export function forecastOperator(work: Workload, evaluator: Evaluator): (Cost & { system: SystemForecast }) | Refusal {
  const { layout, system, quadrature, nodes, solverTolerance, sumTolerance } = work;
  if (system.reduction && !evaluator.storesMatrix) return { refused: 'this formulation factors stored matrices' };
  if (system.reduction) return forecastReduced(system.reduction, work);
  const { size, total } = sizesOf(work);
  const all = system.densities.flatMap((density) => density.traces);
  const shareOf = (trace: Trace): number => wallsOfTrace(trace).length / layout.walls.length;
  const patches = localTermsOf(system, layout.walls.length);
  const traces = patches.length > 0 ? all.filter((trace) => !isLocal(wallsOfTrace(trace), layout.walls.length)) : all;
  const shares = all.reduce((sum, trace) => sum + shareOf(trace), 0);
  const growth = nodes / (quadrature.nodes || 1);
  const diameter = diameterOf(layout.bounds);
  const entryBytes = system.complex ? 16 : 8;
  const {
    entryFactor = 1,
    sources = quadrature.nodes,
    targets = quadrature.nodes,
    expansionOrder,
  } = quadrature.smooth ?? {};
  const entrySeconds =
    entryFactor *
    SECONDS_PER_ENTRY[
      system.complex || traces.some(({ potential }) => magnitude(potential.kernel.wavenumber) > 0) ? 'complex' : 'real'
    ];
  const constants = system.constants.reduce(
    (sum, { walls }) => sum + (walls ? walls.length / layout.walls.length : 1),
    0,
  );
  // A periodic rule is global, so its blocks grow with the square of the nodes.
  const nearGrowth = growth ** (quadrature.periodic ? 2 : 1);
  let nearBytes = traces.length * quadrature.bytes * nearGrowth + constants * nodes * 3 * entryBytes;
  const cost = { seconds: shares * quadrature.seconds * nearGrowth, bytes: 0, applySeconds: 0 };
  for (const patch of patches) {
    const share = patch.walls.length / layout.walls.length;
    const count = patch.system.densities.reduce((sum, density) => sum + density.traces.length, 0);
    const own = share * nodes;
    if (evaluator.storesMatrix || own <= STORED_NODES) {
      cost.seconds += count * (own ** 2 * entrySeconds + SECONDS_PER_PATCH_TERM);
      nearBytes += count * own ** 2 * entryBytes;
    } else {
      // A fast sum costs about as much as a direct one with that many sources.
      cost.applySeconds += own * STORED_NODES * entrySeconds;
      nearBytes += count * share * quadrature.bytes * growth;
    }
  }
  cost.bytes += nearBytes;
  const summed = new Set(traces);
  const terms = system.densities.flatMap(({ traces: own }, equation) =>
    own.filter((trace) => summed.has(trace)).map((trace) => ({ equation, trace })),
  );
  const emitters = [...new Set(observersOf(terms).map(({ emitter }) => emitter))];
  for (const kernel of new Set(emitters.map((emitter) => emitter.kernel))) {
    const sum = evaluator.assess({
      kernel,
      sources: sources * growth,
      targets: targets * growth,
      diameter,
      tolerance: sumTolerance,
      expansionOrder,
    });
    if (isRefusal(sum)) return sum;
    if (evaluator.storesMatrix) continue;
    const passes = emitters.filter((emitter) => emitter.kernel === kernel).length;
    cost.seconds += sum.seconds;
    cost.bytes += sum.bytes;
    cost.applySeconds += passes * (sum.applySeconds + nodes * SECONDS_PER_NODE);
  }
  if (evaluator.storesMatrix) {
    cost.seconds += traces.length * nodes ** 2 * entrySeconds + (entryBytes * (total - size) * size ** 2) / GEMM_FLOPS;
    cost.bytes += entryBytes * total * size * (total > size ? 2 : 1);
  }
  cost.applySeconds += (evaluator.storesMatrix ? entryBytes * size ** 2 : nearBytes) / STORED_BYTES_PER_SECOND;

  const wavelengths =
    (diameter *
      Math.max(
        0,
        ...(traces.length > 0 ? traces : all).map(({ potential }) => Math.abs(potential.kernel.wavenumber.re)),
      )) /
    (2 * Math.PI);
  const lengths = layout.loops.map(({ walls }) => walls.reduce((sum, wall) => sum + layout.walls[wall].length, 0));
  const length = lengths.reduce((sum, part) => sum + part, 0);
  const crowding = length / (diameter || 1);
  const digits = -Math.log10(solverTolerance) * (work.surprise ?? 1) * (system.stiff ? STIFF_STEPS : 1);
  const steps = digits * stepsPerDigit(wavelengths, crowding);
  const illConditioning =
    (system.secondKind ? 0 : 2 * steps + 0.3 * digits * Math.sqrt(nodes)) + (hasCorners(layout) ? 2 * steps : 0);
  const iterations = Math.ceil(Math.min(size, steps + illConditioning));
  const offers: Capability[] = evaluator.storesMatrix ? ['matrix', 'entries'] : ['entries'];
  const entries = {
    entrySeconds: (entrySeconds * traces.length) / system.densities.length ** 2,
    coupled: ((quadrature.bytes * nearGrowth) / entryBytes / nodes) * (size / nodes),
    bodies: lengths.length,
    largestBody: Math.ceil((size * lengths.reduce((most, part) => Math.max(most, part), 0)) / (length || 1)),
    iterationsBetweenBodies: Math.ceil(lengths.length > 1 ? Math.min(size, 0.8 * steps) : 1),
    crowding,
    // Its ranks are as high as where walls fill an area, and its bodies' own blocks save no steps.
    ...(system.stiff && quadrature.periodic && { crowding: size, iterationsBetweenBodies: iterations }),
  };
  return {
    seconds: cost.seconds,
    bytes: cost.bytes,
    system: {
      size,
      complex: system.complex,
      offers,
      entries,
      applySeconds: cost.applySeconds,
      iterations,
      wavelengths,
      rightHandSides: work.rightHandSides ?? 1,
      tolerance: solverTolerance,
    },
  };
}
