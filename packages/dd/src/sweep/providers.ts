import {
  type Choice,
  type Fields,
  isRefusal,
  preconditioners,
  type Settings,
  type SystemForecast,
  z,
} from '@huygens/core';
import { type Complex, complex, magnitude, times } from '@huygens/numerics';
import { type Partitioner, partitions } from '../decomposition/partition.ts';
import { written } from '../options.ts';
import type { Face, Site } from '../transmission/face.ts';
import { type InterfaceCondition, interfaces, type Transmission } from '../transmission/slot.ts';
import { differential } from '../transmission/symbols.ts';
import { JACOBI, orders } from './orders.ts';
import { approachOf, type Demands, localSolverField, type Options, onCells, transmissionFor } from './plan.ts';
import { robinRobin } from './robin-robin.ts';
import { inVolume, onInterface } from './sweeps.ts';

function onStrips<Own extends z.ZodRawShape>(
  fields: Fields,
  own: Own,
): z.ZodType<Options & z.output<z.ZodObject<Own>>> {
  const schema = z.strictObject({
    strips: fields
      .integer({ min: 1, max: 1e6 })
      .optional()
      .describe('How many, of equal width, along the longest axis. By default each is about 40 nodes wide.'),
    partition: fields.choice(partitions).optional().describe('Other parts that follow one another, such as rings.'),
    ...own,
    localSolver: localSolverField(fields),
  }) as z.ZodType as z.ZodType<Options & z.output<z.ZodObject<Own>>>;
  return schema.refine(({ strips, partition }) => strips === undefined || partition === undefined, {
    message: 'strips and partition both say how to cut the mesh.',
    path: ['strips'],
    params: { mend: 'Leave strips out, and give the partition a count.' },
  });
}

function interfaceField(fields: Fields, forWaves: string): z.ZodType<Choice<InterfaceCondition> | undefined> {
  return fields
    .choice(interfaces)
    .optional()
    .describe(
      `The condition on the cuts. By default ${forWaves} for waves, open for convection, and otherwise optimized.`,
    );
}

/** A wave that the cuts do not reflect is carried through all the strips by one sweep. Diffusion is not. */
function stepsPerDigit(
  { volume }: SystemForecast,
  { auxiliary }: Transmission,
  sweeps: number,
): Demands['stepsPerDigit'] {
  if (sweeps < 2) return (inRow) => 5 + 1.5 * inRow;
  return volume?.kind === 'waves' && auxiliary > 0 ? (inRow) => 1.2 + 0.03 * inRow : (inRow) => 2.5 + 0.4 * inRow;
}

export const sweep = preconditioners.provide('sweep', {
  summary: 'Carries the data of the cuts along a chain of strips, and back.',
  options: (fields) =>
    onStrips(fields, {
      variant: fields.choice(orders).prefault('symmetric-gauss-seidel').describe('The order of the solves.'),
      interface: interfaceField(fields, 'pml'),
      unknowns: z
        .enum(['volume', 'interface'])
        .prefault('volume')
        .describe('Whether the solver iterates on the field, or on the data of the cuts alone.'),
      overlap: fields
        .integer({ min: 0, max: 1000 })
        .optional()
        .describe('The layers of cells by which each strip grows. By default 1 on the field, and 0 on the cuts.'),
    }),
  create: (options, catalogue) =>
    onCells((system) => {
      const condition = transmissionFor(options.interface, 'pml', system, catalogue);
      if (isRefusal(condition)) return condition;
      const { transmission } = condition;
      const { variant, unknowns, overlap = unknowns === 'volume' ? 1 : 0 } = options;
      const [order, condensed] = [variant.create(), unknowns === 'interface'];
      const sweeps = order.stages(2).flat().length;
      if (transmission.deferred && (sweeps > 0 || !condensed)) {
        return {
          refused:
            'a deferred interface needs both sides of a cut at once: set variant: jacobi and unknowns: interface',
        };
      }
      const demands: Demands = {
        chain: true,
        overlap,
        auxiliary: transmission.auxiliary,
        problems: 1,
        solves: sweeps + (order.primed || condensed ? 1 : 0),
        settings: { variant: written(variant), interface: condition.settings, unknowns, overlap },
        stepsPerDigit: stepsPerDigit(system, transmission, sweeps),
        prepare: async (network, solver) =>
          (condensed ? onInterface : inVolume)(
            network,
            await network.family({ transmission, solver, condensed }),
            order,
          ),
      };
      return approachOf(options, demands, system, catalogue);
    }),
});

export const nonOverlapping = preconditioners.provide('non-overlapping', {
  onlyByName: true,
  summary:
    'Subdomains of any shape that exchange data on their cuts. Nodes where three or more meet are solved for together.',
  options: (fields) =>
    z.strictObject({
      partition: fields.choice<Partitioner, void>(partitions).optional().describe('By default boxes.'),
      interface: interfaceField(fields, 'pade'),
      localSolver: localSolverField(fields),
    }),
  create: (options, catalogue) =>
    onCells((system) => {
      const condition = transmissionFor(options.interface, 'pade', system, catalogue);
      if (isRefusal(condition)) return condition;
      const { transmission } = condition;
      const demands: Demands = {
        chain: false,
        overlap: 0,
        auxiliary: transmission.auxiliary,
        problems: 2,
        solves: 2,
        settings: { interface: condition.settings },
        stepsPerDigit: stepsPerDigit(system, transmission, 0),
        prepare: async (network, solver) =>
          onInterface(network, await network.family({ transmission, solver, condensed: true }), JACOBI),
      };
      return approachOf(options, demands, system, catalogue);
    }),
});

type Parameter = (site: Site, face: Face) => Complex;

const absorbing: Parameter = ({ wavenumber }) => times(complex(0, -1), wavenumber);
// The paper's 0.01 √k (1 - i) and (1 - i)/h², with the length of the cut as the unit.
const small: Parameter = ({ wavenumber }, { span }) =>
  times(complex(1, -1), 0.01 * Math.sqrt(magnitude(wavenumber) / span));
const large: Parameter = ({ spacing }, { span }) => times(complex(1, -1), span / spacing ** 2);

function gammaField(fields: Fields, description: string): z.ZodType<Complex | undefined> {
  return fields
    .complex()
    .refine(({ re, im }) => re >= 0 && im < 0, {
      message: 'With this value a strip can resonate.',
      params: { mend: 'Give it a negative imaginary part, and a real part that is not negative.' },
    })
    .optional()
    .describe(description);
}

export const twoParameter = preconditioners.provide('robin-robin', {
  onlyByName: true,
  summary:
    'A relaxed double sweep for waves, with a small Robin coefficient on one side of each cut and a large one on the other.',
  options: (fields) =>
    onStrips(fields, {
      gamma1: gammaField(
        fields,
        'The coefficient at the far end of a strip. By default 0.01 (1 - i) √(k/L), for a cut of length L.',
      ),
      gamma2: gammaField(fields, 'The coefficient at its near end. By default (1 - i) L/h².'),
      theta: fields.real({ above: 0, max: 1 }).prefault(0.5).describe('The share of the new data that is taken.'),
    }),
  create: (options, catalogue) =>
    onCells((system) => {
      const { gamma1, gamma2, theta } = options;
      const twoSided = (forward: Parameter, backward: Parameter): Transmission =>
        differential(system, (face) => (site) => ({ mass: (site.forward ? forward : backward)(site, face) }));
      const written = (value?: Complex): Settings | undefined => value && { ...value };
      const demands: Demands = {
        chain: true,
        overlap: 0,
        auxiliary: 0,
        problems: 2,
        solves: 4,
        settings: { gamma1: written(gamma1), gamma2: written(gamma2), theta },
        stepsPerDigit: (inRow) => 3 + 0.4 * inRow,
        async prepare(network, solver) {
          const last = network.seams.decomposition.count - 1;
          const recipe = { solver, condensed: true };
          const lower = await network.family(
            { ...recipe, transmission: twoSided(gamma1 ? () => gamma1 : small, absorbing) },
            (strip) => strip < last,
          );
          const upper = await network.family(
            { ...recipe, transmission: twoSided(absorbing, gamma2 ? () => gamma2 : large) },
            (strip) => strip > 0 || last === 0,
          );
          return robinRobin(network, lower, upper, theta);
        },
      };
      return system.volume?.kind === 'waves'
        ? approachOf(options, demands, system, catalogue)
        : { refused: 'it is for waves' };
    }),
});
