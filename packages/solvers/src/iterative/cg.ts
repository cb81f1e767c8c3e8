import { axpy, scaleVector } from '@huygens/numerics';
import type { Ending, IterativeMethod, Steps } from './method.ts';

/** A form that fails to be positive after the residual has fallen this far has only met rounding. */
const NEAR_ROUNDING = 1e-3;

const INDEFINITE: Ending = {
  how: 'broke down',
  mend: 'the system or its preconditioner is not positive definite; use gmres',
};

/** Hestenes and Stiefel's conjugate gradients (1952), preconditioned. */
export const cg: IterativeMethod = {
  name: 'CG',
  begin({ space, precondition }) {
    const { workspace } = space;
    const [z, direction] = space.vectors(2);
    return async function* ({ r, x, goal, step }): Steps<Ending> {
      for (let before = Infinity, residual = 1; ;) {
        await precondition(r, z);
        const energy = (await space.dot(r, z)).re;
        scaleVector(workspace, energy / before, direction);
        axpy(workspace, 1, z, direction);
        const product = yield direction;
        const curvature = (await space.dot(direction, product)).re;
        if (!(energy > 0 && curvature > 0)) return residual < NEAR_ROUNDING ? 'exhausted' : INDEFINITE;
        axpy(workspace, energy / curvature, direction, x);
        axpy(workspace, -energy / curvature, product, r);
        [before, residual] = [energy, await space.norm(r)];
        const stopped = await step(residual);
        if (residual <= goal) return 'exhausted';
        if (stopped) return 'cut';
      }
    };
  },
};
