import type { Experiment } from '../experiment.ts';
import { caninoExperiments } from './canino.ts';
import { stripExperiments } from './strips.ts';

export const experiments: readonly Experiment[] = [...caninoExperiments, ...stripExperiments];
