import {
  addScaled,
  type Axes,
  constantValues,
  type Context,
  type Field,
  gatherPoints,
  type Load,
  type Mesh,
  type Points,
  pointsFrom,
  type Samples,
  scaled,
  type Sources,
  type Values,
  zeroValues,
} from '@huygens/core';
import { fluxLoad, joinedValues } from '@huygens/core/internal';
import type { Complex } from '@huygens/numerics';
import { indicesWhere } from '@huygens/numerics/internal';
import { type FiniteFunction, type Loading, sampleFunction } from '../assembly/index.ts';
import { distanceFrom } from './boxes.ts';
import { equivalentSources } from './exterior.ts';
import type { Subtraction } from './incident.ts';
import { bodyFluxes, bodyForces } from './loads.ts';
import { valueAt } from './media.ts';
import type { Setting } from './setting.ts';

/** Points of one region at which every resolution is compared. */
export interface Probes {
  readonly region: number;
  readonly points: Points;
}

/** A function on the mesh, with what drives it. */
export interface Driven {
  readonly w: FiniteFunction;
  readonly subtraction: Subtraction;
  /** Made for each use, since its samplers hold a workspace. */
  loading(context: Context): Loading;
}

function combined(one: Samples, join: (a: Values, b: Values) => Values, other: Samples): Samples {
  return {
    value: join(one.value, other.value),
    gradient: one.gradient?.map((part, axis) => join(part, other.gradient![axis])),
  };
}

/** The field of a finite element solution: on the mesh near the shapes, and by Green's formula beyond. */
export class MeshField implements Field {
  readonly mesh: Mesh;
  readonly farField?: Field['farField'];
  private sources?: Sources;

  constructor(
    private readonly setting: Setting,
    private readonly driven: Driven,
    private readonly probes: readonly Probes[],
    readonly incidentSize: number,
  ) {
    this.mesh = driven.w.space.mesh;
    if (setting.radiation?.kernel.farField)
      this.farField = (directions, context) => Promise.resolve(this.radiated(directions, context));
  }

  async sample(points: Points, region: number, gradient: boolean, context: Context): Promise<Samples> {
    const own = await this.unknownAt(points, region, gradient, context);
    const rest = this.driven.subtraction.at(points, gradient, context.workspace, region);
    return rest ? combined(own, (a, b) => addScaled(a, 1, b), rest) : own;
  }

  async probe(context: Context): Promise<Values> {
    const parts: Values[] = [];
    for (const { points, region } of this.probes) parts.push((await this.sample(points, region, false, context)).value);
    return joinedValues(parts);
  }

  loads(context: Context): Promise<Load[]> {
    const { problem } = this.setting;
    return Promise.resolve([
      problem.equation.vector
        ? bodyForces(problem, this.driven, context)
        : fluxLoad(bodyFluxes(problem, this.driven, context), problem.layout),
    ]);
  }

  /** What a potential tends to, less any logarithm. Within the band, Green's formula gives just minus that. */
  async levelAtInfinity(context: Context): Promise<Complex> {
    const { open, radiation } = this.setting;
    const centre = pointsFrom([open!.core.min.map((low, axis) => (low + open!.core.max[axis]) / 2)]);
    return valueAt(scaled(-1, (await radiation!.at(this.equivalent(), centre, false, context)).value), 0);
  }

  private equivalent(): Sources {
    return (this.sources ??= equivalentSources(this.driven.w, this.setting.open!));
  }

  private async unknownAt(points: Points, region: number, gradient: boolean, context: Context): Promise<Samples> {
    const { open } = this.setting;
    const onMesh = (some: Points): Samples => sampleFunction(this.driven.w, some, { region, gradient });
    if (!open || region !== 0) return onMesh(points);
    const [near, far] = [true, false].map((wanted) =>
      indicesWhere(points.count, (i) => (distanceFrom(open.near, points, i) === 0) === wanted),
    );
    if (far.length === 0) return onMesh(points);
    const merge = (inner: Values, outer: Values): Values => {
      const all = zeroValues(points.count, Boolean(inner.im ?? outer.im));
      for (const part of ['re', 'im'] as const) {
        inner[part]?.forEach((x, i) => (all[part]![near[i]] = x));
        outer[part]?.forEach((x, i) => (all[part]![far[i]] = x));
      }
      return all;
    };
    return combined(
      onMesh(gatherPoints(points, near)),
      merge,
      await this.outside(gatherPoints(points, far), gradient, context),
    );
  }

  /** In a layered medium nothing is known there, and the near box holds every point of the outputs. */
  private async outside(points: Points, gradient: boolean, context: Context): Promise<Samples> {
    const { open, radiation } = this.setting;
    const unknown = constantValues(points.count, NaN);
    if (!radiation) return { value: unknown, gradient: points.position.map(() => unknown) };
    const samples = await radiation.at(this.equivalent(), points, gradient, context);
    if (open!.stretch) return samples;
    return {
      ...samples,
      value: addScaled(samples.value, 1, constantValues(points.count, await this.levelAtInfinity(context))),
    };
  }

  private radiated(directions: Axes, { workspace }: Context): Values {
    const { kernel } = this.setting.radiation!;
    return this.driven.subtraction.shares.reduce(
      (pattern, { field: { pole, region }, radius }) => {
        if (!pole || region !== 0 || radius === Infinity) return pattern;
        const source = { ...pointsFrom([pole.at]), charge: constantValues(1, pole.charge) };
        return addScaled(pattern, -1, kernel.farField!(directions, source, workspace));
      },
      kernel.farField!(directions, this.equivalent(), workspace),
    );
  }
}
