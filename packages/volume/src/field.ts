// The fields that a polarization gives: inside the bodies by interpolation, and outside by its integral.
import {
  addScaled,
  along,
  type Axes,
  type Context,
  type Field,
  type FieldRequest,
  largest,
  type Points,
  pointsFrom,
  type Samples,
  scaled,
  type Values,
  zeroValues,
} from '@huygens/core';
import { complex, SpatialIndex, times, type Workspace } from '@huygens/numerics';
import { AXES, distanceFrom, placeOf, referenceOf } from './cells.ts';
import { VECTOR } from './mesh.ts';
import { findNear, reachFor } from './near.ts';
import { addCurl, addElectric, addNearField, planPotential } from './potential.ts';
import { gaugeOf } from './rules.ts';
import type { Scatterers } from './scatterers.ts';
import type { Polynomials, Space } from './space.ts';
import { shifted, timesEach, toValues, toVectors } from './vectors.ts';
import { curlKernel, electricKernel, type Integration } from './weights.ts';

const MOST_PROBES = 24;
/** In units of a cell's size. */
const CLOSE = 0.3;
/** A point of every reference cell, on no plane of symmetry. */
const PROBE = [0.37, 0.31, 0.53];
/** How far outside, in the reference cell, the limit on a surface is taken at the least. */
const LEAST_CLEARANCE = 1e-10;

export interface FieldSetting extends Integration {
  readonly scatterers: Scatterers;
  readonly space: Space;
  readonly contrast: Values;
  readonly evaluator: FieldRequest['evaluator'];
  readonly sumTolerance: number;
  /** Whether it is only an error, which has no incident part. */
  readonly isError: boolean;
}

/** E and H of the incident fields, at points that are placed from the scatterers' origin. */
export function incidentAt({ problem, origin }: Scatterers, points: Points, workspace: Workspace): [Values, Values] {
  const [inSpace, zero] = [shifted(points, origin, 1), zeroValues(3 * points.count, true)];
  const samples = problem.incident.map((field) => field.sample(inSpace, false, workspace));
  const total = (key: 'value' | 'magnetic'): Values => samples.reduce((sum, own) => addScaled(sum, 1, own[key]!), zero);
  return [total('value'), total('magnetic')];
}

export class VolumeField implements Field {
  readonly incidentSize: number;
  readonly farField?: Field['farField'];
  readonly absorbed?: Field['absorbed'];
  /** Whether it has been sampled in a body or close to one. */
  watchedClosely = false;
  /** E less the incident field, at the nodes. */
  private readonly scattered: Float64Array;
  private magnetic?: Float64Array;

  /** `electric` is the total field at the nodes. */
  constructor(
    private readonly setting: FieldSetting,
    readonly electric: Float64Array,
    workspace: Workspace,
  ) {
    const { scatterers, space, isError } = setting;
    const [incident] = this.incident(space.mesh.nodes, workspace);
    this.incidentSize = largest(incident);
    this.scattered = toVectors(incident).map((value, at) => electric[at] - value);
    if (scatterers.kernel.farField)
      this.farField = (directions, context) =>
        Promise.resolve(context.workspace.scoped((own) => this.radiated(directions, own)));
    if (!isError) this.absorbed = (context) => this.losses(context);
  }

  async sample(points: Points, region: number, _gradient: boolean, context: Context): Promise<Samples> {
    const { scatterers, space } = this.setting;
    const { problem, origin } = scatterers;
    if (points.count === 0) return { value: zeroValues(0, true), magnetic: zeroValues(0, true) };
    const targets = shifted(points, origin, -1);
    if (region === 0) {
      const [electric, magnetic] = await this.integrate(this.cleared(targets), true, context);
      return { value: toValues(electric), magnetic: toValues(magnetic) };
    }
    this.watchedClosely = true;
    const body = problem.bodies.indexOf(problem.layout.regions[region].part!);
    const atNodes = [this.scattered, await this.magneticAtNodes(context)];
    const [value, magnetic] = context.workspace.scoped((scratch) =>
      this.incident(targets, scratch).map((incident, i) =>
        addScaled(incident, 1, toValues(space.evaluate(space.fit(atNodes[i], scratch), body, targets))),
      ),
    );
    return { value, magnetic };
  }

  probe({ workspace }: Context): Promise<Values> {
    const { space } = this.setting;
    const chosen = space.mesh.cells.filter((_, i, { length }) => i % Math.ceil(length / MOST_PROBES) === 0);
    const vectors = workspace.scoped((scratch) => {
      const polynomials = space.fit(this.scattered, scratch);
      return chosen.flatMap((cell) => [...space.evaluate(polynomials, cell.body, pointsFrom([placeOf(cell, PROBE)]))]);
    });
    return Promise.resolve(toValues(Float64Array.from(vectors)));
  }

  private incident(points: Points, workspace: Workspace): Values[] {
    const { scatterers, isError } = this.setting;
    return isError ? [0, 1].map(() => zeroValues(3 * points.count, true)) : incidentAt(scatterers, points, workspace);
  }

  private polarization(workspace: Workspace): Polynomials {
    return this.setting.space.fit(timesEach(this.setting.contrast, this.electric), workspace);
  }

  /** Moves the points that lie on a body just off it, since the field jumps there. All its cells see the same move. */
  private cleared({ count, position }: Points): Points {
    const { scatterers, tolerance } = this.setting;
    const index = new SpatialIndex({ position });
    const [x, y, z] = position.map((axis) => axis.slice());
    for (const body of scatterers.bodies) {
      const { model, centre, form } = body;
      const rounding = (64 * Number.EPSILON * Math.hypot(...centre)) / (form.size * form.thinnest);
      const least = 1 + Math.max(LEAST_CLEARANCE, rounding, tolerance / 10);
      const found = index.within(2 * form.size * Math.hypot(...form.extent), centre[0], centre[1], centre[2]);
      for (const i of index.found.subarray(0, found)) {
        const at = referenceOf(body, x[i], y[i], z[i]);
        const gauge = gaugeOf(model, at[0], at[1], at[2]);
        if (gauge < least)
          [x[i], y[i], z[i]] = placeOf(
            body,
            at.map((value) => (value * least) / gauge),
          );
      }
    }
    return { count, position: [x, y, z] };
  }

  /** The scattered E, if it is wanted, and H = -ik ε_b curl A. */
  private integrate(targets: Points, withElectric: boolean, context: Context): Promise<Float64Array[]> {
    const { scatterers, space, evaluator, tolerance, sumTolerance } = this.setting;
    const { kernel, background } = scatterers;
    const { nodes, order } = space.mesh;
    return context.workspace.scoped(async (workspace) => {
      const own = { ...context, workspace };
      const polarization = this.polarization(workspace);
      const framed = space.inFrames(polarization, workspace);
      const tables = findNear(space.mesh, targets, reachFor(targets === nodes ? 2 * order : order + 2, tolerance));
      this.watchedClosely ||= tables.some(({ form, targets }) => targets.some((at) => distanceFrom(form, at) < CLOSE));
      const near = { ...this.setting, wavenumber: kernel.wavenumber, corrects: true };
      const request = { kernel, sources: nodes, targets, tolerance: sumTolerance, hessian: withElectric };
      const sum = await planPotential(evaluator(kernel, nodes.count, targets.count), request, own);
      const potential = await sum.apply(space.strengths(polarization, workspace));
      const [electric, curl] = [0, 1].map(() => new Float64Array(VECTOR * targets.count));
      addCurl(potential, curl);
      await addNearField({ ...near, kernel: curlKernel }, tables, framed, curl, own);
      if (withElectric) {
        addElectric(potential, kernel.wavenumber, electric);
        await addNearField({ ...near, kernel: electricKernel }, tables, framed, electric, own);
      }
      const factor = times(complex(0, -1), times(background.k, background.epsilon.constant!));
      return [electric, toVectors(scaled(factor, toValues(curl)))];
    });
  }

  private async magneticAtNodes(context: Context): Promise<Float64Array> {
    return (this.magnetic ??= (await this.integrate(this.setting.space.mesh.nodes, false, context))[1]);
  }

  /** k² (I - dd) times the far field of A. */
  private radiated(directions: Axes, workspace: Workspace): Values {
    const { scatterers, space } = this.setting;
    const { kernel, origin } = scatterers;
    const sources = shifted(space.mesh.nodes, origin, 1);
    const potential = space
      .strengths(this.polarization(workspace), workspace)
      .map(({ charge }) => kernel.farField!(directions, { ...sources, charge }, workspace));
    const [count, radial] = [directions[0].length, along(directions, potential)];
    const value = zeroValues(3 * count, true);
    for (const axis of AXES) {
      const { re, im } = addScaled(potential[axis], { re: directions[axis].map((own) => -own) }, radial);
      value.re.set(re, axis * count);
      value.im!.set(im!, axis * count);
    }
    return scaled(times(kernel.wavenumber, kernel.wavenumber), value);
  }

  /** ∫ Im(kε) |E|² + Im(kμ) |H|² over each body. */
  private async losses(context: Context): Promise<number[]> {
    const { scatterers, space } = this.setting;
    const { k, mu } = scatterers.background;
    const { nodes, weight, cellOf } = space.mesh;
    const losses = scatterers.bodies.map(() => 0);
    const add = (rate: (node: number) => number, field: Float64Array): void =>
      field.forEach((value, at) => {
        const node = Math.floor(at / VECTOR);
        losses[cellOf[node].body] += weight[node] * rate(node) * value * value;
      });
    const electricRate = scaled(k, scatterers.permittivityOn(space.mesh)).im!;
    add((node) => electricRate[node], this.electric);
    const magneticRate = times(k, mu.constant!).im;
    if (magneticRate === 0) return losses;
    const [, incident] = this.incident(nodes, context.workspace);
    add(() => magneticRate, toVectors(addScaled(incident, 1, toValues(await this.magneticAtNodes(context)))));
    return losses;
  }
}
