// N-body sums on plain arrays, with no workspace for the caller to manage.
import {
  type Axes,
  InputError,
  type Kernel,
  type Points,
  quietContext,
  type SumRequest,
  type SumResult,
  type Values,
} from '@huygens/core';
import { Workspace } from '@huygens/numerics';
import { checkRequest } from './checks.ts';
import { LEAST_TOLERANCE, whyNoExpansions } from './fast.ts';
import { planTreeSum } from './tree-sum.ts';

/** One number for each source: real, or in real and imaginary parts. */
export type Numbers = ArrayLike<number> | { readonly re: ArrayLike<number>; readonly im?: ArrayLike<number> };

export interface SumStrengths {
  readonly charges?: Numbers;
  readonly dipoles?: Numbers;
}

export interface SumOptions {
  /** One array of coordinates for each axis: `[x, y]`. */
  readonly sources: readonly ArrayLike<number>[];
  /** The sources, if left out. A source that coincides with a target is left out of its sum. */
  readonly targets?: readonly ArrayLike<number>[];
  /** For dipoles: a dipole of strength 1 is the derivative of G along this vector, with respect to the source. */
  readonly directions?: readonly ArrayLike<number>[];
  readonly gradient?: boolean;
  /** Implies the gradient. */
  readonly hessian?: boolean;
  /** Relative to the largest result, from 1e-15 to 0.1; 1e-9 if left out. */
  readonly tolerance?: number;
  /** All cores, if left out. */
  readonly threads?: number;
  /** Is told if the kernel's expansions fail on some boxes, so that the sum is slower. */
  readonly onWarning?: (message: string) => void;
}

export interface PlannedSum {
  apply(strengths: SumStrengths): Promise<SumResult>;
  /** Quicker than one by one: the sets share the kernel's values. */
  applyAll(strengths: readonly SumStrengths[]): Promise<SumResult[]>;
  /** Gives back memory and threads now, and not when the plan is collected. */
  release(): void;
}

function toDoubles(numbers: ArrayLike<number>): Float64Array {
  if (numbers instanceof Float64Array) return numbers;
  if (typeof numbers?.length !== 'number') {
    throw new InputError(`${String(numbers)} stands where an array of numbers belongs.`, {
      mend: 'Give points as one array for each axis, [x, y], and strengths as an array or as { re, im }.',
    });
  }
  return Float64Array.from(numbers, (entry) => (typeof entry === 'number' ? entry : NaN));
}

function toValues(numbers: Numbers | undefined): Values | undefined {
  if (numbers === undefined) return undefined;
  if (typeof numbers !== 'object' || !('re' in numbers)) return { re: toDoubles(numbers) };
  return { re: toDoubles(numbers.re), im: numbers.im && toDoubles(numbers.im) };
}

function toPoints(axes: readonly ArrayLike<number>[], normal?: Axes): Points {
  return { count: axes[0]?.length ?? 0, position: axes.map(toDoubles), normal };
}

async function plan(kernel: Kernel, options: SumOptions, dipoles: boolean): Promise<PlannedSum> {
  const { gradient = false, hessian, tolerance = 1e-9, threads } = options;
  if (!(tolerance >= LEAST_TOLERANCE && tolerance <= 0.1)) {
    throw new InputError(`The tolerance ${tolerance} is out of range.`, { mend: 'Give one from 1e-15 to 0.1.' });
  }
  if (!kernel.expansions) {
    throw new InputError(`The FMM cannot run: ${whyNoExpansions(kernel)}.`, { mend: 'Choose a kernel that has them.' });
  }
  const sources = toPoints(options.sources, options.directions?.map(toDoubles));
  const targets = options.targets ? toPoints(options.targets) : sources;
  const request: SumRequest = { kernel, sources, targets, charges: true, dipoles, gradient, hessian, tolerance };
  checkRequest(request);
  const workspace = Workspace.open({ threads });
  let [running, released] = [0, false];
  try {
    const context = { ...quietContext(workspace), ...(options.onWarning && { warn: options.onWarning }) };
    const sum = await planTreeSum(request, kernel.expansions, context);
    const applyAll = async (sets: readonly SumStrengths[]): Promise<SumResult[]> => {
      if (released) throw new Error('This sum has been released.');
      running++;
      try {
        return await sum.apply(sets.map((set) => ({ charge: toValues(set.charges), dipole: toValues(set.dipoles) })));
      } finally {
        if (--running === 0 && released) workspace.release();
      }
    };
    return {
      applyAll,
      apply: async (strengths) => (await applyAll([strengths]))[0],
      release() {
        released = true;
        if (running === 0) workspace.release();
      },
    };
  } catch (error) {
    workspace.release();
    throw error;
  }
}

/** Builds the tree and the translations once, for any number of sums over the same points. */
export function planSum(kernel: Kernel, options: SumOptions): Promise<PlannedSum> {
  return plan(kernel, options, options.directions !== undefined);
}

/** Σ_j (charge_j + dipole_j direction_j·∇y) G(x_i, y_j) at each target, by the fast multipole method. */
export async function fastSum(kernel: Kernel, options: SumOptions & SumStrengths): Promise<SumResult> {
  const sum = await plan(kernel, options, options.dipoles !== undefined);
  try {
    return await sum.apply(options);
  } finally {
    sum.release();
  }
}
