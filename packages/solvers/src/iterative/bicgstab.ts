import { axpy, complex, type Complex, magnitude, over, scaleVector, times } from '@huygens/numerics';
import type { Ending, IterativeMethod, Steps } from './method.ts';

/** Sleijpen and van der Vorst (1995): a minimising step at a wider angle than this would spoil the next coefficients. */
const LEAST_COSINE = 0.7;

function isUsable(number: Complex): boolean {
  return magnitude(number) > 0 && Number.isFinite(magnitude(number));
}

/** Van der Vorst (1992), preconditioned on the right. A step takes two products, and a breakdown restarts it. */
export const bicgstab: IterativeMethod = {
  name: 'BiCGStab',
  begin({ space, precondition }) {
    const { workspace } = space;
    const [shadow, direction, image, z] = space.vectors(4);
    return async function* ({ r, x, goal, step }): Steps<Ending> {
      const advance = (amount: Complex, product: Float64Array): Promise<number> => {
        axpy(workspace, amount, z, x);
        axpy(workspace, times(-1, amount), product, r);
        return space.norm(r);
      };
      shadow.set(r);
      direction.set(r);
      for (let rho = complex(1); ;) {
        await precondition(direction, z);
        image.set(yield z);
        const alpha = over(rho, await space.dot(shadow, image));
        if (!isUsable(alpha)) return 'exhausted';
        let residual = await advance(alpha, image);
        let omega = complex(0);
        if (residual > goal) {
          await precondition(r, z);
          const product = yield z;
          const [along, size] = [await space.dot(product, r), await space.norm(product)];
          const cosine = magnitude(along) / (size * residual);
          omega = times(along, Math.max(1, LEAST_COSINE / cosine) / size ** 2);
          if (isUsable(omega)) residual = await advance(omega, product);
        }
        const stopped = await step(residual);
        if (residual <= goal || !isUsable(omega)) return 'exhausted';
        if (stopped) return 'cut';
        const next = await space.dot(shadow, r);
        axpy(workspace, times(-1, omega), image, direction);
        scaleVector(workspace, times(over(next, rho), over(alpha, omega)), direction);
        axpy(workspace, 1, r, direction);
        rho = next;
      }
    };
  },
};
