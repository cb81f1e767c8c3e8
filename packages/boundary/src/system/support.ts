// Which walls a trace lives on. Among many bodies, the traces inside one of them are local: they touch few walls.
import type { BoundarySystem, LayerPotential, PerWall, Trace } from '@huygens/core';

/** The greatest share of the walls that counts as few. */
const LOCAL_SHARE = 1 / 4;

const found = new WeakMap<Trace | LayerPotential, number[]>();

function wallsIn(owner: Trace | LayerPotential, lists: readonly PerWall[]): number[] {
  if (!found.has(owner)) {
    const walls = new Set<number>();
    for (const list of lists) list.forEach((number, wall) => number && walls.add(wall));
    found.set(
      owner,
      [...walls].sort((left, right) => left - right),
    );
  }
  return found.get(owner)!;
}

export function wallsOfPotential(potential: LayerPotential): number[] {
  return wallsIn(potential, [potential.single, potential.double]);
}

/** Those of its sources and of its targets, in order. */
export function wallsOfTrace(trace: Trace): number[] {
  const { value, derivative, potential } = trace;
  return wallsIn(trace, [value, derivative, potential.single, potential.double]);
}

export function isLocal(walls: readonly number[], all: number): boolean {
  return walls.length <= LOCAL_SHARE * all;
}

/** The system without the traces that do not act between these walls. */
export function amongWalls(system: BoundarySystem, walls: readonly number[]): BoundarySystem {
  const acts = ({ value, derivative, potential: { single, double } }: Trace): boolean =>
    walls.some((wall) => value[wall] ?? derivative[wall]) && walls.some((wall) => single[wall] ?? double[wall]);
  return {
    ...system,
    densities: system.densities.map((density) => ({ ...density, traces: density.traces.filter(acts) })),
  };
}

/** A system that holds only some local traces, and the walls that they share. */
export interface LocalTerms {
  readonly walls: readonly number[];
  readonly system: BoundarySystem;
}

/** The local traces, grouped by their walls. None if operators are composed, as their order then matters. */
export function localTermsOf(system: BoundarySystem, allWalls: number): LocalTerms[] {
  if (system.densities.some(({ intermediate }) => intermediate)) return [];
  const groups = new Map<string, { walls: number[]; traces: Trace[][] }>();
  system.densities.forEach(({ traces }, equation) => {
    for (const trace of traces) {
      const walls = wallsOfTrace(trace);
      if (!isLocal(walls, allWalls)) continue;
      const key = walls.join();
      if (!groups.has(key)) groups.set(key, { walls, traces: system.densities.map(() => []) });
      groups.get(key)!.traces[equation].push(trace);
    }
  });
  return [...groups.values()].map(({ walls, traces }) => ({
    walls,
    system: {
      ...system,
      constants: [],
      densities: system.densities.map(({ scaling, equationScaling }, equation) => ({
        scaling,
        equationScaling,
        traces: traces[equation],
        local: [],
      })),
    },
  }));
}
