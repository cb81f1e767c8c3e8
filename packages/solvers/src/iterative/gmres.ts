import { Arnoldi } from './arnoldi.ts';
import type { Ending, IterativeMethod, Steps } from './method.ts';

const STEPS_BETWEEN_FLOOR_CHECKS = 8;

/** Saad and Schultz (1986), preconditioned on the right, so that it minimises the true residual. */
export const gmres: IterativeMethod = {
  name: 'GMRES',
  keepsBasis: true,
  begin({ space, precondition, restart }) {
    const arnoldi = new Arnoldi(space, restart);
    return async function* ({ r, x, goal, step }): Steps<Ending> {
      const update = async (): Promise<void> => {
        arnoldi.combine(r);
        await precondition(r, x);
      };
      arnoldi.start(r);
      let [exhausted, stopped] = [false, false];
      while (!exhausted && !stopped && arnoldi.steps < restart) {
        await precondition(arnoldi.latest, x);
        exhausted =
          !(await arnoldi.extend(yield x)) ||
          arnoldi.reduction <= goal ||
          (arnoldi.steps % STEPS_BETWEEN_FLOOR_CHECKS === 0 && arnoldi.reduction <= arnoldi.floor() / 4);
        stopped = await step(arnoldi.reduction, update);
      }
      await update();
      return exhausted ? 'exhausted' : 'cut';
    };
  },
};
