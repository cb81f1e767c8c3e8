// Equations in plane layers, as a problem gives them.
import { constantData, type Data, type Equation, type Fields, InputError, type Stack, z } from '@huygens/core';
import { layerAt } from '@huygens/core/internal';
import { complex } from '@huygens/numerics';
import { type Medium, mediumOf, YUKAWA } from '../physics/scalar.ts';
import { WAVENUMBERS } from '../radial-kernel.ts';
import { layeredKernel } from './kernel.ts';

const MOST_LAYERS = 1000;

export interface LayerOptions {
  readonly below?: number;
  readonly epsilon: number;
  readonly lambda?: number;
}

export function layersOption(fields: Fields, screened: boolean): z.ZodType<LayerOptions[] | undefined> {
  const common = {
    below: fields.real().optional().describe('The height z of its top. The last layer has none.'),
    epsilon: fields.real({ above: 0 }).prefault(1).describe('Its ε.'),
  };
  const lambda = fields.real({ min: 0, max: WAVENUMBERS.most }).prefault(0).describe('Its λ; 0 for no screening.');
  return z
    .array(screened ? z.strictObject({ ...common, lambda }) : z.strictObject(common))
    .min(1)
    .max(MOST_LAYERS)
    .optional()
    .describe('In 3D: plane layers across z, from the bottom up, in place of the other coefficients.');
}

function checkLevels(layers: readonly LayerOptions[]): void {
  layers.forEach(({ below }, index) => {
    const key = ['layers', index, 'below'];
    if (index === layers.length - 1) {
      if (below === undefined) return;
      throw new InputError('The last layer fills all space above the others, and so has no "below".', {
        key,
        mend: 'Remove it, or add the layer that lies above.',
      });
    }
    if (below === undefined) {
      throw new InputError('Every layer but the last needs "below", the height of its top.', {
        key: key.slice(0, 2),
        mend: 'Add it. Layers are listed from the bottom up.',
      });
    }
    if (index > 0 && !(below > layers[index - 1].below!)) {
      throw new InputError(`The layer ends at ${below}, which is not above its start at ${layers[index - 1].below}.`, {
        key,
        mend: 'List the layers from the bottom up, with "below" increasing.',
      });
    }
  });
}

/** Without the interfaces at which nothing changes. */
function merged({ levels, epsilon, lambda }: Stack): Stack {
  const starts = (_: number, i: number): boolean => epsilon[i] !== epsilon[i - 1] || lambda[i] !== lambda[i - 1];
  return {
    levels: levels.filter((level, i) => starts(level, i + 1)),
    epsilon: epsilon.filter(starts),
    lambda: lambda.filter(starts),
  };
}

function uniform(type: string, epsilon: Data, lambda: Data): Equation {
  return { ...mediumOf(YUKAWA, { epsilon, lambda }), type };
}

function stackOf(material: Equation): Stack | undefined {
  if (material.layers) return material.layers;
  const { given } = material as Medium<'epsilon' | 'lambda'>;
  const [epsilon, lambda] = [given.epsilon, given.lambda].map(({ constant }) =>
    constant?.im === 0 ? constant.re : NaN,
  );
  return epsilon > 0 && lambda >= 0 ? { levels: [], epsilon: [epsilon], lambda: [lambda] } : undefined;
}

/** `inner` between two heights, and `outer` elsewhere. */
function spliced(outer: Stack, inner: Stack, [low, high]: readonly number[], slack: number): Stack {
  const levels = [...outer.levels, ...inner.levels, low, high]
    .filter(Number.isFinite)
    .sort((a, b) => a - b)
    .filter((level, index, all) => !(level - all[index - 1] <= slack));
  const column = (name: 'epsilon' | 'lambda'): number[] =>
    [-Infinity, ...levels].map((start) => {
      const stack = start >= low - slack && start < high - slack ? inner : outer;
      return stack[name][layerAt(stack, start, slack)];
    });
  return { levels, epsilon: column('epsilon'), lambda: column('lambda') };
}

function stackedMedium(type: string, given: Stack): Equation {
  const stack = merged(given);
  return {
    type,
    layers: {
      ...stack,
      kernel: (slack, tolerance) => layeredKernel(stack, slack, tolerance),
      withSlab(material, heights, slack) {
        const inner = stackOf(material);
        return inner && stackedMedium(type, spliced(stack, inner, heights, slack));
      },
    },
    kernel: () => ({ refused: "its layers have no free-space Green's function" }),
    conductivity: complex(1),
    sourceStrength: complex(1),
    checkDimension(dimension) {
      if (dimension === 3) return;
      throw new InputError('Layers lie across z, and this problem is in 2D.', {
        key: ['equation'],
        mend: 'Use shapes in 3D. In 2D, give each layer as a rectangle with a material, or epsilon as an expression in y.',
      });
    },
  };
}

/** `beside` holds the options that layers replace. */
export function layeredMedium(
  type: string,
  layers: readonly LayerOptions[],
  beside: Readonly<Record<string, Data | undefined>>,
): Equation {
  const rival = Object.keys(beside).find((name) => beside[name]);
  if (rival) {
    throw new InputError(`Both layers and ${rival} are given.`, {
      key: [rival],
      mend: rival === 'source' ? 'Layers take point sources only.' : `Give ${rival} in each layer instead.`,
    });
  }
  checkLevels(layers);
  return stackedMedium(type, {
    levels: layers.slice(0, -1).map(({ below }) => below!),
    epsilon: layers.map(({ epsilon }) => epsilon),
    lambda: layers.map(({ lambda = 0 }) => (lambda < WAVENUMBERS.least ? 0 : lambda)),
  });
}

/** A material in a layered background keeps the layers of what it does not set. */
export function materialAmong({ type, layers }: Equation, set: { epsilon?: Data; lambda?: Data }): Equation {
  const isEven = (values: readonly number[]): boolean => values.every((value) => value === values[0]);
  const [epsilon, lambda] = (['epsilon', 'lambda'] as const).map(
    (name) => set[name] ?? (isEven(layers![name]) ? constantData(layers![name][0]) : undefined),
  );
  if (epsilon && lambda) return uniform(type, epsilon, lambda);
  const filled = (name: 'epsilon' | 'lambda'): readonly number[] => {
    if (!set[name]) return layers![name];
    const { re, im } = set[name].constant ?? complex(NaN);
    if (im === 0 && (re > 0 || (re === 0 && name === 'lambda'))) return layers![name].map(() => re);
    throw new InputError(`The material keeps the layers of the background, so ${name} must be a positive number.`, {
      key: [name],
      mend: 'Give it both epsilon and lambda, and it is the same throughout.',
    });
  };
  return stackedMedium(type, { levels: layers!.levels, epsilon: filled('epsilon'), lambda: filled('lambda') });
}
