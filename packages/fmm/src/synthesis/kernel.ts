// A whole kernel from a formula and, if it has one, its PDE.
import {
  type Axes,
  type Centres,
  type Dimension,
  InputError,
  type Interactions,
  isInputError,
  type Kernel,
  RUN,
  type Values,
} from '@huygens/core';
import { complex, widthOf, type Workspace } from '@huygens/numerics';
import { taylorExpansions } from './expansions.ts';
import { Formula, type Parameters } from './formula.ts';
import { By, type Columns, packed, type Places, separate, sweep } from './machine.ts';
import { type Definition, Operators } from './operators.ts';
import { checkPde, readPde } from './pde.ts';

export interface KernelFormula {
  /** The formula itself, if left out. */
  readonly name?: string;
  readonly dimension: Dimension;
  /** G for a source at the origin, in x, y, z and the distance r: `exp(-lambda * r) / (4 * pi * r)`. */
  readonly formula: string;
  /** A PDE with constant coefficients that G satisfies away from the source: `laplacian(u) - lambda^2 u`. */
  readonly pde?: string;
  /** The named constants of both. */
  readonly parameters?: Parameters;
}

function under<Result>(key: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (isInputError(error)) error.key ??= [key];
    throw error;
  }
}

export function define({ dimension, formula: text, pde: equation, parameters }: KernelFormula): Definition {
  if (dimension !== 2 && dimension !== 3) {
    throw new InputError(`A kernel cannot have the dimension ${dimension}.`, {
      key: ['dimension'],
      mend: 'Give 2 or 3.',
    });
  }
  const formula = under('formula', () => new Formula(text, dimension, parameters));
  if (equation === undefined) return { formula };
  const pde = under('pde', () => readPde(equation, dimension, parameters));
  under('pde', () => checkPde(formula, pde));
  return { formula, pde };
}

function fill(operators: Operators, interactions: Interactions, workspace: Workspace, centres?: Centres): void {
  const { targets, sources, runs, logFactors, out } = interactions;
  if (logFactors && !operators.definition.logCoefficient) throw new RangeError('This kernel has no log coefficient.');
  const partsOf = (values?: Values): number => (values ? widthOf(values.im !== undefined) : 0);
  const parts = {
    charge: partsOf(sources.charge),
    dipole: partsOf(sources.dipole),
    value: partsOf(targets.value),
    derivative: partsOf(targets.derivative),
    entry: widthOf(interactions.complex),
  };
  if ((parts.dipole && !sources.normal) || (parts.derivative && !targets.normal))
    throw new RangeError('A normal derivative is asked for at points with no normals.');
  const program = operators.entry({ parts, centreOrder: centres?.order, logarithm: logFactors !== undefined });
  workspace.scoped((scratch) => {
    const adopt = (axes?: Axes): Axes | undefined => axes?.map((axis) => scratch.adopt(axis));
    const placesOf = ({ position, residue }: Places): Places => ({
      position: adopt(position)!,
      residue: adopt(residue),
    });
    const values = (by: number, given?: Values): Columns =>
      separate(
        by,
        [given?.re, given?.im].map((part) => scratch.adopt(part)),
      );
    const inputs = {
      charge: values(By.from, sources.charge),
      dipole: values(By.from, sources.dipole),
      normal: separate(By.from, adopt(sources.dipole && sources.normal)),
      value: values(By.to, targets.value),
      derivative: values(By.to, targets.derivative),
      facing: separate(By.to, adopt(targets.derivative && targets.normal)),
      offset: separate(By.to, adopt(centres?.offset)),
      logFactor: separate(By.factor, [scratch.adopt(logFactors)]),
    };
    const outputs = packed(By.entry, out, parts.entry);
    const job = { program, to: placesOf(targets), from: placesOf(sources), inputs, outputs };
    const pairs = { runs: scratch.adopt(runs), first: 0, end: runs.length / RUN };
    sweep({ ...job, overwrites: true, skipsCoincident: !centres }, pairs, scratch);
  });
}

export function kernelOf(name: string, definition: Definition, wavenumber = complex(0)): Kernel {
  const operators = new Operators(definition);
  const { formula, tensor } = definition;
  return {
    name,
    dimension: formula.dimension as Dimension,
    complex: operators.parts === 2,
    wavenumber,
    isotropic: formula.radial,
    tensor,
    fill: (interactions, workspace) => fill(operators, interactions, workspace),
    fillExpanded: formula.piecewise
      ? undefined
      : (interactions, centres, workspace) => fill(operators, interactions, workspace, centres),
    expansions: taylorExpansions(operators, Math.abs(wavenumber.re)),
  };
}

/** Any function of x - y as a kernel for sums. It throws an InputError if the formula or the PDE is refused. */
export function formulaKernel(given: KernelFormula): Kernel {
  return kernelOf(given.name ?? given.formula, define(given));
}
