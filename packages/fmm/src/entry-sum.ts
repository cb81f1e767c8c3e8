// The direct sum for any kernel: blocks of its entries are made, used and overwritten.
import {
  type Axes,
  type Context,
  InputError,
  type Points,
  RUN,
  type Samples,
  slicePoints,
  sliceValues,
  type Strengths,
  type Summation,
  type SumRequest,
  type Targets,
  type Values,
} from '@huygens/core';
import { widthOf, type Workspace } from '@huygens/numerics';
import { checkStrengths } from './checks.ts';
import { binary } from './generated/rows.ts';

/** For each thread: 512 kB of complex entries, which stay in its cache. */
const BLOCK_ENTRIES = 2 ** 15;
const BLOCK_COLUMNS = 2 ** 11;

function adoptAxes(workspace: Workspace, axes: Axes | undefined): Axes | undefined {
  return axes?.map((axis) => workspace.adopt(axis));
}

function adoptPoints(workspace: Workspace, { count, position, residue, normal }: Points): Points {
  return {
    count,
    position: adoptAxes(workspace, position)!,
    residue: adoptAxes(workspace, residue),
    normal: adoptAxes(workspace, normal),
  };
}

function adoptValues(workspace: Workspace, values: Values | undefined): Values | undefined {
  return values && { re: workspace.adopt(values.re), im: workspace.adopt(values.im) };
}

/** Entries made with these strengths, and the vectors that multiply them into the sums of each set. */
interface Pass extends Strengths {
  readonly products: readonly { readonly set: number; readonly vector: Values }[];
}

/** One set goes into the entries. Several share the entries of unit charges and of unit dipoles. */
function passesFor(strengths: readonly Strengths[], ones: Values): Pass[] {
  const productsOf = (kind: keyof Strengths): Pass['products'] =>
    strengths.flatMap(({ [kind]: vector }, set) => (vector ? [{ set, vector }] : []));
  if (strengths.length === 1 && strengths[0].charge && strengths[0].dipole) {
    return [{ ...strengths[0], products: [{ set: 0, vector: ones }] }];
  }
  return [
    { charge: ones, products: productsOf('charge') },
    { dipole: ones, products: productsOf('dipole') },
  ].filter(({ products }) => products.length > 0);
}

async function sumEntries(request: SumRequest, given: readonly Strengths[], context: Context): Promise<Samples[]> {
  const { kernel, centres } = request;
  const { workspace } = context;
  const sources = adoptPoints(workspace, request.sources);
  const targets = adoptPoints(workspace, { ...request.targets, normal: undefined });
  const offset = adoptAxes(workspace, centres?.offset);
  const strengths = given.map(({ charge, dipole }) => ({
    charge: adoptValues(workspace, charge),
    dipole: adoptValues(workspace, dipole),
  }));
  const width = Math.min(sources.count, BLOCK_COLUMNS);
  const height = Math.min(targets.count, Math.ceil((BLOCK_ENTRIES * workspace.threads) / Math.max(width, 1)));
  const ones = { re: workspace.float64(Math.max(sources.count, height)).fill(1) };
  const zeros = workspace.float64(height);
  const passes = passesFor(strengths, ones);
  const isComplex = ({ charge, dipole }: Strengths): boolean => Boolean(kernel.complex || charge?.im || dipole?.im);
  const out = workspace.float64(height * width * widthOf(passes.some(isComplex)));
  const runs = workspace.int32(RUN * height);
  const outputs = request.gradient ? 1 + kernel.dimension : 1;
  const sums = strengths.map((set) =>
    Array.from({ length: outputs }, () => ({
      re: workspace.float64(targets.count),
      im: isComplex(set) ? workspace.float64(targets.count) : undefined,
    })),
  );

  function functional(output: number, top: number, bottom: number): Targets {
    const points = slicePoints(targets, top, bottom);
    const unit = sliceValues(ones, 0, points.count);
    if (output === 0) return { ...points, value: unit };
    const normal = points.position.map((_, axis) => (axis === output - 1 ? unit.re : zeros.subarray(0, points.count)));
    return { ...points, normal, derivative: unit };
  }

  function addBlock(pass: Pass, output: number, top: number, bottom: number, left: number, right: number): void {
    const [rows, columns, complex] = [bottom - top, right - left, isComplex(pass)];
    for (let row = 0; row < rows; row++) {
      runs[RUN * row] = row;
      runs[RUN * row + 2] = columns;
      runs[RUN * row + 3] = row * columns;
    }
    const interactions = {
      targets: functional(output, top, bottom),
      sources: {
        ...slicePoints(sources, left, right),
        charge: pass.charge && sliceValues(pass.charge, left, right),
        dipole: pass.dipole && sliceValues(pass.dipole, left, right),
      },
      runs: runs.subarray(0, RUN * rows),
      out,
      complex,
    };
    if (centres && offset) {
      const some = { order: centres.order, offset: offset.map((axis) => axis.subarray(top, bottom)) };
      kernel.fillExpanded!(interactions, some, workspace);
    } else kernel.fill(interactions, workspace);
    const rowsPerTask = Math.ceil(BLOCK_ENTRIES / columns);
    for (const { set, vector } of pass.products) {
      const x = sliceValues(vector, left, right);
      const y = sliceValues(sums[set][output], top, bottom);
      const shape = [rowsPerTask, rows, columns];
      workspace.parallel(
        binary,
        'addProduct',
        Math.ceil(rows / rowsPerTask),
        ...shape,
        out,
        complex,
        x.re,
        x.im,
        y.re,
        y.im,
      );
    }
  }

  for (let top = 0; top < targets.count && width > 0; top += height) {
    const bottom = Math.min(top + height, targets.count);
    for (let left = 0; left < sources.count; left += width) {
      const right = Math.min(left + width, sources.count);
      for (const pass of passes) {
        for (let output = 0; output < outputs; output++) addBlock(pass, output, top, bottom, left, right);
      }
      await context.checkpoint('direct sum', top / targets.count);
    }
  }
  return sums.map((set) => {
    const [value, ...gradient] = set.map(({ re, im }) =>
      im ? { re: re.slice(), im: im.slice() } : { re: re.slice() },
    );
    return request.gradient ? { value, gradient } : { value };
  });
}

export function planEntrySum(request: SumRequest, context: Context): Summation {
  if (request.centres && !request.kernel.fillExpanded) {
    throw new InputError(`The kernel ${request.kernel.name} has no local expansions.`, {
      mend: 'Choose a quadrature that needs no expansion centres.',
    });
  }
  return {
    async apply(strengths) {
      checkStrengths(request, strengths);
      return context.workspace.scoped((workspace) =>
        sumEntries(request, strengths, {
          workspace,
          checkpoint: (stage, fraction) => context.checkpoint(stage, fraction),
          warn: (message) => context.warn(message),
        }),
      );
    },
  };
}
