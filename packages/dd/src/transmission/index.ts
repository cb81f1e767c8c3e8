import type { Contribution } from '@huygens/core';
import { dirichlet, dtn } from './beyond.ts';
import { characteristic, open } from './convection.ts';
import { pade } from './pade.ts';
import { pml } from './pml.ts';
import { evanescentDamping, impedance, optimized, robin, taylor } from './symbols.ts';

export const interfaceConditions: readonly Contribution[] = [
  dirichlet,
  robin,
  impedance,
  taylor,
  optimized,
  evanescentDamping,
  pade,
  pml,
  dtn,
  open,
  characteristic,
];
