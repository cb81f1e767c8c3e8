import type { Contribution } from '@huygens/core';
import { evanescentDamping, impedance, optimised, robin, taylor } from './symbols.ts';

export const interfaceConditions: readonly Contribution[] = [robin, impedance, taylor, optimised, evanescentDamping];
