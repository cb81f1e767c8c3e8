import type { Expansions } from '@huygens/core';
import type { Complex } from '@huygens/numerics';
import { Basis } from './basis.ts';
import { forecast, rulesFor, secondsPerPair } from './costs.ts';
import { buildLevels } from './levels.ts';
import { Accuracy, levelOrders } from './orders.ts';
import { jetOrderOf, passesOver } from './passes.ts';

/**
 * Expansions in cylindrical waves for G = (i/4) H0(kr): Helmholtz's kernel, Yukawa's for k = iλ, and Laplace's for
 * k = 0. The last two are real.
 */
export function cylindricalExpansions(wavenumber: Complex, isComplex: boolean): Expansions {
  const waves = { wavenumber, planes: isComplex ? 2 : 1 } as const;
  return {
    rules: (job) => rulesFor(waves, job),
    forecast: (job, diameter) => forecast(waves, job, diameter),
    secondsPerPair: (job) => secondsPerPair(waves, job),
    fit(job, layout, closest, workspace) {
      const basis = new Basis(wavenumber, waves.planes, workspace);
      const rules = rulesFor(waves, job);
      const accuracy = new Accuracy(basis, job, rules, wavenumber.im > 0 ? closest() : 0);
      const orders = levelOrders(layout.tree, accuracy);
      return {
        topLevel: orders.findLastIndex((order) => order === undefined) + 1,
        reach: accuracy.reach,
        prepare(lists) {
          const { separation } = rules;
          const setting = { basis, accuracy, orders, tree: layout.tree, lists, separation, jetOrder: jetOrderOf(job) };
          const levels = buildLevels(setting, workspace);
          basis.finish();
          return passesOver(basis, job, layout, lists, levels);
        },
      };
    },
  };
}
