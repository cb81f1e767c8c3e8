import { complex, type Complex, type Scalar } from '../complex.ts';
import { binary } from '../generated/dense.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { widthOf } from './matrix.ts';
import { addressOf, productScratch } from './operands.ts';

/** The sum of conj(x) y. */
export function dot(workspace: Workspace, x: Float64Array, y: Float64Array, complexVectors: boolean): Complex {
  const out = productScratch(workspace);
  const length = x.length / widthOf(complexVectors);
  workspace.call(binary, 'innerProduct', length, x, addressOf(workspace, y, x.length), complexVectors, out);
  return { re: out[0], im: out[1] };
}

/** y += alpha x. The vectors are complex if alpha is not real; a real alpha serves both kinds. */
export function axpy(workspace: Workspace, alpha: Scalar, x: Float64Array, y: Float64Array): void {
  const { re, im } = complex(alpha);
  workspace.call(
    binary,
    'addMultiple',
    x.length / widthOf(im !== 0),
    re,
    im,
    x,
    addressOf(workspace, y, x.length),
    im !== 0,
  );
}

/** x = alpha x, with the same rule as `axpy`. */
export function scaleVector(workspace: Workspace, alpha: Scalar, x: Float64Array): void {
  const { re, im } = complex(alpha);
  workspace.call(binary, 'scaleVector', x.length / widthOf(im !== 0), re, im, x, im !== 0);
}

/** The 2-norm of a real or complex vector, safe from overflow and underflow. */
export function norm(workspace: Workspace, x: Float64Array): number {
  return workspace.call(binary, 'norm', x.length, x);
}
