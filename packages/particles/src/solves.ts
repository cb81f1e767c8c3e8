// Boundary value problems round the particles, posed to whatever methods are registered.
import {
  type Approximation,
  type Choice,
  type CommandSetting,
  type Condition,
  type Context,
  discretizations,
  type Equation,
  type Field,
  type Guess,
  InputError,
  isRefusal,
  type Layout,
  layouts,
  type MethodRecord,
  type Part,
  type Problem,
  quadratures,
  type Refinement,
  type Refusal,
  shapes,
  solvers,
} from '@huygens/core';
import type { Neighbours } from './contact.ts';
import { type Model, moved, type Species, type Vector } from './model.ts';

/** What each level of refinement multiplies the nodes by, and divides the tolerance by. */
const MORE_NODES = 1.25;
const TIGHTER = 4;
const MOST_LEVELS = 6;
/** The share of the tolerance that a check must meet, which leaves room for the steps until the next. */
const MARGIN = 0.5;
const FIRST = { resolution: 0, solver: 0 };

export type Method = Readonly<Record<string, Choice<unknown, never> | undefined>>;

/** A solve that did not succeed. It ends the run, with what there is so far. */
export class SolveFailure extends Error {}

/** What a solve leaves to the next. */
export interface Legacy {
  readonly guess?: Guess;
  readonly level: number;
  /** The estimate of the last check. */
  readonly error: number;
  readonly unknowns: number;
  readonly iterations: number;
  readonly method: MethodRecord;
}

export interface Scene {
  readonly at: Vector;
  readonly neighbours: readonly Neighbours[];
}

export interface Question<Answer> {
  readonly equation: Equation;
  readonly formulation?: Choice<unknown, never>;
  condition(particle: number): Condition;
  /** How many nodes a particle needs when no other is near. */
  nodes(species: Species): number;
  measure(field: Field, context: Context): Promise<Answer> | Answer;
  /** The vector that the tolerance governs, and the relative size of a change in it. */
  governed(answer: Answer): Vector;
  relative(change: Vector, answer: Answer): number;
}

function accepted<T extends object>(answer: T | Refusal): T {
  if (isRefusal(answer))
    throw new InputError(`The particles cannot be solved for: ${answer.refused}.`, {
      key: ['method'],
      mend: 'Name another method.',
    });
  return answer;
}

export async function nextOf(refinement: Refinement): Promise<Approximation> {
  const approximation = await refinement.next(FIRST);
  if (isRefusal(approximation)) throw new SolveFailure(approximation.refused);
  if (approximation.failure) throw new SolveFailure(approximation.failure);
  return approximation;
}

export class Solves {
  private readonly method: Method;
  /** Whether the file fixes the nodes. */
  private readonly fixed: boolean;

  constructor(
    readonly model: Model,
    readonly setting: CommandSetting,
    { quadrature, evaluator, solver }: Method,
  ) {
    solver ??= setting.choose(solvers, { type: 'gmres', preconditioner: 'none' });
    this.method = { quadrature, evaluator, solver };
    this.fixed = (quadrature?.settings.nodes ?? quadrature?.settings.panels) !== undefined;
  }

  partOf({ long, short }: Species, [x, y, angle]: Vector, key: Part['key'], boundary: Condition): Part {
    const ellipse = { type: 'ellipse', axes: [long, short], rotate: angle, translate: [x, y] };
    return { key, shape: this.setting.choose(shapes, ellipse).create(), boundary, sides: new Map() };
  }

  start(
    posed: Pick<Problem, 'equation' | 'bodies' | 'tolerance' | 'method'>,
    context: Context,
    guess?: Guess,
  ): Refinement {
    const { catalogue, choose } = this.setting;
    const arrangement = { ...posed, dimension: 2 as const };
    let layout: Layout | Refusal = { refused: 'no layout is registered' };
    for (const builder of catalogue.defaults(layouts))
      if (isRefusal(layout)) layout = builder.create().build(arrangement);
    const problem = {
      ...arrangement,
      layout: accepted(layout),
      incident: [],
      toleranceStated: true,
      outputs: new Map(),
    };
    const plan = accepted(choose(discretizations, 'boundary').create().plan(problem, catalogue, context));
    return plan.start(context, guess && { guess: () => guess });
  }

  /** With `check` it also solves on more nodes, and raises the level until the two agree. */
  async answer<Answer>(
    question: Question<Answer>,
    scene: Scene,
    earlier: Legacy | undefined,
    check: boolean,
    outer: Context,
  ): Promise<{ answer: Answer; legacy: Legacy }> {
    const { species, tolerance } = this.model;
    const bodies = species.map((kind, particle) =>
      this.partOf(
        kind,
        scene.at.slice(3 * particle, 3 * particle + 3),
        ['particles', particle],
        question.condition(particle),
      ),
    );
    let { guess, level = 0, error = 0 } = earlier ?? {};
    for (; ; level++) {
      const workspace = outer.workspace.scope();
      try {
        const context = { ...outer, workspace };
        const method = {
          ...this.method,
          formulation: question.formulation,
          quadrature: this.quadrature(question, scene, level),
        };
        // A solve keeps its residual 100 times below its tolerance, and 10 times is enough here.
        const aim = Math.max(Math.min(10 * tolerance, 1e-3) / TIGHTER ** level, 1e-14);
        const refinement = this.start({ equation: question.equation, bodies, tolerance: aim, method }, context, guess);
        const { field, unknowns, iterations = 0, floor = 0, method: used } = await nextOf(refinement);
        const answer = await question.measure(field, context);
        guess = field.guess?.();
        // No refinement lowers, or shows, the tolerances that the file fixes.
        const least = Math.max(floor, Number(this.method.solver!.settings.tolerance ?? 0));
        if (check) {
          let finer = await nextOf(refinement);
          while (!finer.confirms) finer = await nextOf(refinement);
          const change = moved(
            question.governed(answer),
            -1,
            question.governed(await question.measure(finer.field, context)),
          );
          error = Math.max(question.relative(change, answer), least);
        }
        if (!check || error <= Math.max(MARGIN * tolerance, least) || this.fixed || level >= MOST_LEVELS)
          return { answer, legacy: { guess, level, error, unknowns, iterations, method: used } };
      } finally {
        workspace.release();
      }
    }
  }

  /** Panels follow the tolerance and the gaps by themselves. Equally spaced nodes are counted here. */
  private quadrature(question: Question<unknown>, { neighbours }: Scene, level: number): Choice<unknown, never> {
    const { quadrature } = this.method;
    if (quadrature && (this.fixed || quadrature.type !== 'kress')) return quadrature;
    const { species, tolerance } = this.model;
    const counts = species.map((kind) => question.nodes(kind));
    const crowd = (own: number, other: number, gap: number): void => {
      // Between two circles, Fourier modes fall at the rate of the bipolar coordinate.
      const [a, b] = [species[own].long, species[other].short];
      const distance = a + b + gap;
      const rate = Math.acosh((distance ** 2 + a * a - b * b) / (2 * a * distance));
      counts[own] = Math.max(counts[own], 6 - Math.log(tolerance) / rate);
    };
    for (const { first, second, gap } of neighbours) {
      crowd(first, second, gap);
      crowd(second, first, gap);
    }
    const nodes = counts.map((count) => 4 * Math.ceil((count * MORE_NODES ** level) / 4));
    return this.setting.choose(quadratures, { type: 'kress', nodes });
  }
}
