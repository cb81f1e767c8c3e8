// The cheapest evaluator and solver for one mesh.
import {
  type Capability,
  type Catalogue,
  type Choice,
  type Cost,
  diameterOf,
  type Evaluator,
  evaluators,
  isRefusal,
} from '@huygens/core';
import { candidates, MOST_BYTES, type Objection, type RankedSolver, rankSolvers } from '@huygens/core/internal';
import { magnitude } from '@huygens/numerics';
import { modesOf } from './basis.ts';
import type { Mesh } from './mesh.ts';
import { findNear, PAIR, reachFor, type Table } from './near.ts';
import type { Resolution } from './resolution.ts';
import type { Scatterers } from './scatterers.ts';
import { secondsOfRow, TENSOR } from './weights.ts';

/** Up to this many pairs of a node and a cell, an evaluator that stores its matrix may keep the weights of them all. */
const MOST_STORED_PAIRS = 300_000;
/** The mesh, the results of sums, and copies of the field. */
export const BYTES_PER_NODE = 2000;
const SECONDS_PER_NODE = 4e-7;
const SECONDS_PER_MODE = 5e-9;
const SECONDS_PER_PAIR = 6e-8;
const SECONDS_PER_ENTRY = 2e-8;
/** Three components share one pass of a sum. */
const PASSES = 3.7;

export interface Tolerances {
  readonly weights: number;
  readonly sum: number;
  readonly solver: number;
}

/**
 * The error of the weights is multiplied by the contrast, and falls with the order so that no two orders share it. A weak
 * scatterer's field is small beside the incident one, by which residuals are measured.
 */
export function tolerancesOf(aim: number, order: number, { contrast, first }: Resolution): Tolerances {
  const within = (tolerance: number): number => Math.min(1e-3, Math.max(1e-14, tolerance));
  const margin = Math.max(3, contrast) * Math.min(30, Math.SQRT2 ** Math.max(0, order - first));
  return {
    weights: within(aim / (7 * margin)),
    sum: Math.max(1e-14, Math.min(1e-2, aim / 5)),
    solver: within((aim / 20) * Math.min(1, contrast)),
  };
}

export interface Work {
  readonly scatterers: Scatterers;
  readonly resolution: Resolution;
  readonly mesh: Mesh;
  readonly tolerances: Tolerances;
}

export interface Engine extends RankedSolver {
  readonly evaluator: Choice<Evaluator>;
  readonly tables: readonly Table[];
  /** Whether the tables hold every pair, so that nothing is left to sum. */
  readonly stored: boolean;
}

interface Operator extends Cost {
  readonly applySeconds: number;
  readonly tables: readonly Table[];
  readonly stored: boolean;
  readonly offers: readonly Capability[];
}

function nearPart({ scatterers, mesh, tolerances }: Work, stored: boolean): Operator {
  const { order, nodes, groups } = mesh;
  const tables = findNear(mesh, nodes, stored ? () => Infinity : reachFor(2 * order + 2, tolerances.weights));
  const modes = groups.map(({ model }) => modesOf(model, order).length);
  const cost = { seconds: 0, bytes: BYTES_PER_NODE * nodes.count, applySeconds: SECONDS_PER_NODE * nodes.count };
  for (const { form, group, targets, pairs } of tables) {
    const waves = form.size * magnitude(scatterers.kernel.wavenumber);
    for (const at of targets) cost.seconds += secondsOfRow(form, at, order, waves, tolerances.weights);
    cost.bytes += 8 * TENSOR * modes[group] * (targets.length + 2) + 16 * pairs.length;
    cost.applySeconds += (pairs.length / PAIR) * (SECONDS_PER_PAIR + SECONDS_PER_MODE * modes[group]);
  }
  return { ...cost, tables, stored, offers: [] };
}

/** The fastest that fits in memory, if any does. */
export function chooseEngine(work: Work, catalogue: Catalogue, objections: Objection[]): Engine | undefined {
  const { scatterers, resolution, mesh, tolerances } = work;
  const { problem, kernel } = scatterers;
  const { count } = mesh.nodes;
  const [size, diameter] = [3 * count, diameterOf(problem.layout.bounds)];
  const parts = new Map<boolean, Operator>();
  const near = (stored: boolean): Operator =>
    parts.get(stored) ?? parts.set(stored, nearPart(work, stored)).get(stored)!;
  const operatorsOf = (choice: Choice<Evaluator>): Operator[] => {
    const evaluator = choice.create();
    const sum = evaluator.assess({
      kernel,
      sources: count,
      targets: count,
      diameter,
      tolerance: tolerances.sum,
      hessian: true,
    });
    if (isRefusal(sum)) {
      objections.push({ slot: evaluators.name, type: choice.type, reason: sum.refused });
      return [];
    }
    const summed = {
      ...near(false),
      seconds: near(false).seconds + sum.seconds,
      bytes: near(false).bytes + 3 * sum.bytes,
      applySeconds: near(false).applySeconds + PASSES * sum.applySeconds,
    };
    if (!evaluator.storesMatrix || count * mesh.cells.length > MOST_STORED_PAIRS) return [summed];
    const { seconds, bytes } = near(true);
    const matrix = { seconds: seconds + SECONDS_PER_ENTRY * size ** 2, bytes: bytes + 16 * size ** 2 };
    return [summed, near(true), { ...near(true), ...matrix, offers: ['matrix'] }];
  };

  const wavelengths = (diameter * magnitude(kernel.wavenumber)) / (2 * Math.PI);
  // The spectrum lies along the segment from 1 to ε, which passes near 0 for a metal.
  const spread = Math.sqrt(1 + resolution.contrast) * (resolution.metallic ? 5 : 1) + resolution.phase;
  const iterations = Math.ceil(Math.min(size, (-Math.log(tolerances.solver) * spread) / 2));
  const forecast = { size, complex: true, iterations, wavelengths, tolerance: tolerances.solver };
  const rankFor = (rightHandSides: number): Engine[] =>
    candidates(problem, catalogue, evaluators).flatMap((evaluator) =>
      operatorsOf(evaluator).flatMap(({ tables, stored, offers, applySeconds, ...cost }) => {
        const system = { ...forecast, offers, applySeconds, rightHandSides };
        return rankSolvers(problem, catalogue, { ...cost, system, maker: 'the volume equation' }, objections)
          .filter(({ approach }) => offers.every((offer) => approach.needs.includes(offer)))
          .map((solver) => ({ ...solver, evaluator, tables, stored }));
      }),
    );
  const kept = (problem.rightHandSides ?? 1) > 1 ? rankFor(problem.rightHandSides!).filter(canKeep) : [];
  return (kept.length > 0 ? kept : rankFor(1)).sort((a, b) => a.seconds - b.seconds)[0];
}

/** Whether its operator and solver can stay in memory for further problems, beside those of the other orders. */
export function canKeep({ bytes }: Cost): boolean {
  return bytes <= 0.3 * MOST_BYTES;
}
