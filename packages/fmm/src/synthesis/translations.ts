// Binds a kernel's programs to points, boxes and one vector of strengths: those of a tree, or those of a trial.
import type { Axes, Points } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { By, type Columns, type Job, packed, type Places, separate } from './machine.ts';
import type { Operators, Shape } from './operators.ts';

export interface Scene {
  readonly sources: Points;
  /** Their centres, if they have any. */
  readonly targets: Points;
  readonly offset?: Axes;
  readonly boxes: Places;
  readonly halves: Float64Array;
}

/** One vector's part of the arrays of `SumVectors`. */
export interface Vector {
  readonly strengths: Float64Array;
  readonly sums: Float64Array;
}

function sourceColumns(
  { sources }: Pick<Scene, 'sources'>,
  { strengths }: Vector,
  shape: Shape,
): Record<string, Columns> {
  const kinds = Number(shape.charges) + Number(shape.dipoles);
  const kind = (row: number): Columns => packed(By.from, strengths, 1, (part) => (part * kinds + row) * sources.count);
  return { charge: kind(0), dipole: kind(kinds - 1), normal: separate(By.from, sources.normal) };
}

function sumColumns({ targets }: Pick<Scene, 'targets'>, { sums }: Vector): Columns {
  return packed(By.to, sums, 1, (row) => row * targets.count);
}

/** From sources to targets. */
export function directJob(
  operators: Operators,
  shape: Shape,
  scene: Omit<Scene, 'boxes' | 'halves'>,
  vector: Vector,
): Job {
  return {
    program: operators.direct(shape),
    to: scene.targets,
    from: scene.sources,
    inputs: { ...sourceColumns(scene, vector, shape), offset: separate(By.to, scene.offset) },
    outputs: sumColumns(scene, vector),
    skipsCoincident: shape.centreOrder === undefined,
  };
}

export class Translations {
  readonly multipoles: Float64Array;
  readonly locals: Float64Array;
  private readonly size: number;

  constructor(
    private readonly operators: Operators,
    private readonly order: number,
    private readonly shape: Shape,
    private readonly scene: Scene,
    private readonly vector: Vector,
    workspace: Workspace,
  ) {
    this.size = operators.size(order);
    this.multipoles = workspace.float64(this.size * scene.halves.length);
    this.locals = workspace.float64(this.size * scene.halves.length);
  }

  formMultipoles(): Job {
    return { ...this.fromSources(this.multipoles), program: this.operators.formMultipole(this.order, this.shape) };
  }

  formLocals(): Job {
    return { ...this.fromSources(this.locals), program: this.operators.formLocal(this.order, this.shape) };
  }

  shiftMultipoles(): Job {
    return { ...this.betweenBoxes(this.multipoles, By.to), program: this.operators.shiftMultipole(this.order) };
  }

  shiftLocals(): Job {
    return { ...this.betweenBoxes(this.locals, By.from), program: this.operators.shiftLocal(this.order) };
  }

  evaluateMultipoles(): Job {
    return { ...this.toTargets(this.multipoles), program: this.operators.evaluateMultipole(this.order, this.shape) };
  }

  evaluateLocals(): Job {
    return { ...this.toTargets(this.locals), program: this.operators.evaluateLocal(this.order, this.shape) };
  }

  private fromSources(expansions: Float64Array): Omit<Job, 'program'> {
    const { scene, vector, shape, size } = this;
    const inputs = { ...sourceColumns(scene, vector, shape), half: separate(By.to, [scene.halves]) };
    return { to: scene.boxes, from: scene.sources, inputs, outputs: packed(By.to, expansions, size) };
  }

  private betweenBoxes(expansions: Float64Array, parent: number): Omit<Job, 'program'> {
    const { boxes, halves } = this.scene;
    const inputs = { expansion: packed(By.from, expansions, this.size), half: separate(parent, [halves]) };
    return { to: boxes, from: boxes, inputs, outputs: packed(By.to, expansions, this.size) };
  }

  private toTargets(expansions: Float64Array): Omit<Job, 'program'> {
    const { scene, vector, size } = this;
    const inputs = {
      expansion: packed(By.from, expansions, size),
      half: separate(By.from, [scene.halves]),
      offset: separate(By.to, scene.offset),
    };
    return { to: scene.targets, from: scene.boxes, inputs, outputs: sumColumns(scene, vector) };
  }
}
