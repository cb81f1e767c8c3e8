import type { Experiment } from '../experiment.ts';
import { anandExperiments } from './anand.ts';
import { caninoExperiments } from './canino.ts';
import { dominguezExperiments } from './dominguez.ts';
import { fiklExperiments } from './fikl.ts';
import { jerezExperiments } from './jerez.ts';
import { perezExperiments } from './perez.ts';
import { stripExperiments } from './strips.ts';

export const experiments: readonly Experiment[] = [
  ...anandExperiments,
  ...caninoExperiments,
  ...dominguezExperiments,
  ...fiklExperiments,
  ...jerezExperiments,
  ...perezExperiments,
  ...stripExperiments,
];
