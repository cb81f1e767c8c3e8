import type { Experiment } from '../experiment.ts';

export const stripExperiments: Experiment[] = [];
