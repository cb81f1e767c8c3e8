import { axpy } from '@huygens/numerics';
import type { Ending, IterativeMethod, Steps } from './method.ts';

/** A residual that has grown this much above its least is no passing hump. */
const DIVERGED = 1e8;

/** Richardson's iteration, x += relaxation M⁻¹ (b - A x). */
export function stationary(relaxation = 1): IterativeMethod {
  return {
    name: 'The stationary iteration',
    begin({ space, precondition }) {
      const [z] = space.vectors(1);
      return async function* ({ r, x, goal, step }): Steps<Ending> {
        for (let least = 1; ;) {
          await precondition(r, z);
          axpy(space.workspace, relaxation, z, x);
          axpy(space.workspace, -relaxation, yield z, r);
          const residual = await space.norm(r);
          const stopped = await step(residual);
          if (residual <= goal) return 'exhausted';
          if (residual > DIVERGED * least) {
            return { how: 'diverged', mend: 'use gmres with the same preconditioner, or lower the relaxation' };
          }
          if (stopped) return 'cut';
          least = Math.min(least, residual);
        }
      };
    },
  };
}
