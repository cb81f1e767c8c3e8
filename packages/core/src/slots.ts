import type { Command, CommandSetting } from './contracts/command.ts';
import type { Discretization } from './contracts/discretization.ts';
import type { Evaluator } from './contracts/evaluator.ts';
import type { Formulation } from './contracts/formulation.ts';
import type { Layout, LayoutBuilder, Shape } from './contracts/geometry.ts';
import type { Output } from './contracts/output.ts';
import type { Condition, ConditionSetting, Equation, IncidentField } from './contracts/physics.ts';
import type { Problem } from './contracts/problem.ts';
import type { Quadrature } from './contracts/quadrature.ts';
import type { LocalSolver, Preconditioner, Solver } from './contracts/solver.ts';
import { type Catalogue, defineSlot } from './registry/slot.ts';

export interface OutputSetting {
  readonly problem: Omit<Problem, 'outputs'>;
  /** The options of every key under `outputs`, since one may modify another, as `gradient` does. */
  readonly requested: Readonly<Record<string, unknown>>;
}

export const equations = defineSlot<Equation>('equation', { summary: 'The partial differential equation.' });
/** Registered under the name of the equation whose `material` it reads. */
export const materials = defineSlot<Equation, { readonly background: Equation }>('material', {
  summary: 'What a penetrable body sets, for each equation.',
});
export const shapes = defineSlot<Shape>('shape', { summary: 'The shape of the domain or of a body.' });
export const layouts = defineSlot<LayoutBuilder>('layout', { summary: 'Checks shapes and finds the regions.' });
export const conditions = defineSlot<Condition, ConditionSetting>('boundary', { summary: 'A boundary condition.' });
export const incidentFields = defineSlot<IncidentField, { readonly layout: Layout }>('incident', {
  summary: 'A field that falls on the bodies.',
});
/** An output's options are the value of its key, whatever its type. It makes nothing if it only modifies others. */
export const outputs = defineSlot<Output | undefined, OutputSetting>('outputs', { summary: 'What to compute.' });

export const discretizations = defineSlot<Discretization>('discretization', {
  summary: 'How the problem becomes a linear system.',
  method: true,
});
export const formulations = defineSlot<Formulation>('formulation', {
  summary: 'The boundary integral equation.',
  method: true,
});
export const quadratures = defineSlot<Quadrature>('quadrature', {
  summary: 'How singular integrals are computed.',
  method: true,
});
export const evaluators = defineSlot<Evaluator>('evaluator', {
  summary: 'How sums over nodes are taken.',
  method: true,
});
export const solvers = defineSlot<Solver, Catalogue>('solver', { summary: 'The linear solver.', method: true });
export const preconditioners = defineSlot<Preconditioner, Catalogue>('preconditioner', {
  summary: 'An approximate inverse for an iterative solver.',
});
export const localSolvers = defineSlot<LocalSolver>('localSolver', { summary: 'The direct solver on each subdomain.' });

export const commands = defineSlot<Command, CommandSetting>('command', {
  summary: 'What else a file can ask for: huygens NAME FILE.',
});
