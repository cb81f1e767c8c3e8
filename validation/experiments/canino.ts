import type { Experiment } from '../experiment.ts';

export const caninoExperiments: Experiment[] = [];
