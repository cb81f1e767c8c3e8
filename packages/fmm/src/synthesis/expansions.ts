import type { Expansions, InteractionLists, SeparationRules, SumLayout } from '@huygens/core';
import { Accuracy } from './accuracy.ts';
import { Costs } from './costs.ts';
import { range } from './indices.ts';
import type { Operators } from './operators.ts';
import { passesOver } from './passes.ts';
import { type Level, Peers } from './peers.ts';

/** What it takes to record the transforms and to try them, for each multiply-add of a product of spectra. */
const SPECTRAL_SETUP_SECONDS = 4e-6;

/** In place of the choices that trials and costs make, for experiments. */
export interface Fixed {
  readonly rules: SeparationRules;
  readonly order: number;
  /** As in `Level`. */
  readonly scale?: number;
}

function levelsOf({ tree }: SumLayout, { offsetsUsed, peers }: InteractionLists, separation: number): Level[] {
  const { levelStart, rootHalf } = tree;
  const count = offsetsUsed.length / (levelStart.length - 1);
  return range(levelStart.length - 1).map((depth) => ({
    half: rootHalf / 2 ** depth,
    firstBox: levelStart[depth],
    endBox: levelStart[depth + 1],
    separation,
    offsets: range(count).filter((offset) => offsetsUsed[depth * count + offset]),
    peers,
  }));
}

/** `wavenumber` bounds how fast the kernel oscillates, for forecasts. */
export function taylorExpansions(operators: Operators, wavenumber = 0, fixed?: Fixed): Expansions {
  const costs = new Costs(operators);
  const rulesFor: Expansions['rules'] = (job) => fixed?.rules ?? costs.rules(job);
  return {
    rules: rulesFor,
    forecast: (job, diameter) => costs.forecast(job, wavenumber * diameter),
    secondsPerPair: (job) => costs.secondsPerPair(job),
    fit(job, layout, closest, workspace) {
      const rules = rulesFor(job);
      const trials = workspace.scope();
      const accuracy = fixed ? undefined : new Accuracy(operators, job, rules, layout, closest, trials, costs);
      const { order } = fixed ?? accuracy!;
      const peers = new Peers(operators, order);

      function scaleOf({ firstBox, endBox, offsets, peers: { start } }: Level, depth: number): number | undefined {
        if (!accuracy) return fixed!.scale;
        const { direct, spectral } = peers.seconds(
          (start[endBox] - start[firstBox]) / 2,
          endBox - firstBox,
          offsets.length,
        );
        const fits = peers.spectrumBytes(endBox - firstBox) < workspace.freeBytes / 8;
        const pays = spectral + SPECTRAL_SETUP_SECONDS * peers.operations.spectral < direct;
        return fits && pays ? accuracy.scaleFor(depth) : undefined;
      }

      return {
        topLevel: accuracy?.topLevel ?? 2,
        reach: accuracy?.reach ?? Infinity,
        warning: accuracy?.shortcoming(),
        prepare(lists) {
          const levels = levelsOf(layout, lists, rules.separation).map((level, depth) => ({
            ...level,
            scale: scaleOf(level, depth),
          }));
          trials.release();
          return passesOver({ operators, shape: job, order, layout, lists, levels }, workspace);
        },
      };
    },
  };
}
