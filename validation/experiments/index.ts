import type { Experiment } from '../experiment.ts';
import { anandExperiments } from './anand.ts';
import { askhamExperiments } from './askham.ts';
import { bouzianiExperiments } from './bouziani.ts';
import { caninoExperiments } from './canino.ts';
import { cavityExperiments } from './cavity.ts';
import { chenExperiments } from './chen.ts';
import { balancingSpectra } from './dolean-balancing.ts';
import { conenExperiments } from './conen.ts';
import { doleanExperiments } from './dolean.ts';
import { dominguezExperiments } from './dominguez.ts';
import { fernandoExperiments } from './fernando.ts';
import { fiklExperiments } from './fikl.ts';
import { fuExperiments } from './fu.ts';
import { jerezExperiments } from './jerez.ts';
import { kimExperiments } from './kim.ts';
import { conductorExperiments } from './maxwell-spheres.ts';
import { miduraExperiments } from './midura.ts';
import { natafExperiments } from './nataf.ts';
import { perezExperiments } from './perez.ts';
import { sphereExperiments } from './spheres.ts';
import { stripExperiments } from './strips.ts';
import { zinserExperiments } from './zinser.ts';
import { layerExperiments } from './layers.ts';

export const experiments: readonly Experiment[] = [
  ...anandExperiments,
  ...caninoExperiments,
  ...sphereExperiments,
  ...layerExperiments,
  ...conductorExperiments,
  ...zinserExperiments,
  ...conenExperiments,
  ...doleanExperiments,
  ...dominguezExperiments,
  ...fernandoExperiments,
  ...fiklExperiments,
  ...jerezExperiments,
  ...perezExperiments,
  ...stripExperiments,
  ...cavityExperiments,
  ...chenExperiments,
  ...kimExperiments,
  ...bouzianiExperiments,
  ...miduraExperiments,
  ...natafExperiments,
  ...askhamExperiments,
  ...fuExperiments,
  balancingSpectra,
];
