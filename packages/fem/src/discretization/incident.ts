// The unknown is w = u - Σ χ U. Each incident field U solves a uniform equation. Where that is the background's, χ = 1
// and w is the scattered field; otherwise χ falls to 0 round the source, and w is the field less its singularity.
import {
  addScaled,
  along,
  type Bounds,
  type Condition,
  constantValues,
  type Data,
  type Equation,
  type IncidentField,
  largest,
  type Layout,
  type Mesh,
  type Points,
  pointsFrom,
  type Problem,
  type Refusal,
  type Samples,
  type ScalarForm,
  scaled,
  type Values,
  type Wall,
  zeroValues,
} from '@huygens/core';
import { mediumAtInfinity, sidesOf, widened } from '@huygens/core/internal';
import { complex, magnitude, over, times, type Workspace } from '@huygens/numerics';
import { indicesWhere } from '@huygens/numerics/internal';
import type { Loading, MeshSide, PointLoad, VolumeLoad } from '../assembly/index.ts';
import { reciprocal, valuesOf } from '../assembly/terms.ts';
import { ballsOf, distanceTo, longestSide, smoothStep } from './boxes.ts';
import { reactionAt, sameMedium, scalarFormOf, valueAt, wavenumberAt } from './media.ts';

/** An incident field and how far it is taken out: Infinity for everywhere, and 0 for not at all. */
export interface Share {
  readonly field: IncidentField;
  readonly medium: Equation;
  readonly radius: number;
}

type Sloped = Required<Pick<Samples, 'value' | 'gradient'>>;

/** A diffusion that changes by this share next to a source is taken to jump there. */
const JUMP = 0.25;
/** Along a wall, in the search for its distance from a source. */
const MOST_STEPS = 20_000;

function passesNear({ edge, length }: Wall, at: readonly number[], distance: number): boolean {
  const [px, py] = at.map((x, axis) => x - edge.start[axis]);
  if (Math.hypot(px, py) > length + distance) return false;
  const steps = Math.min(MOST_STEPS, Math.ceil((4 * length) / distance));
  const { x, y } = edge.sample(
    Float64Array.from({ length: steps + 1 }, (_, i) => i / steps),
    'start',
  );
  return x.some((_, i) => Math.hypot(x[i] - px, y[i] - py) < distance);
}

/** Whether a wall or a jump lies this near to a source. Its image there is as sharp as itself, and no rule integrates it. */
function isCrowded(layout: Layout, at: readonly number[], region: number, distance: number): boolean {
  const around = pointsFrom(
    Array.from({ length: 3 ** at.length }, (_, i) =>
      at.map((x, axis) => x + distance * ((Math.floor(i / 3 ** axis) % 3) - 1)),
    ),
  );
  if (layout.locate(around).some((other) => other !== region)) return true;
  // Those points step over a slit or a small body.
  if (layout.walls.some((wall) => passesNear(wall, at, distance))) return true;
  const diffusion = scalarFormOf(layout.regions[region].equation)!.diffusion.sample(around);
  return (
    largest(addScaled(diffusion, -1, constantValues(around.count, valueAt(diffusion, 0)))) > JUMP * largest(diffusion)
  );
}

/** The mesh would resolve no cutoff narrower than `least`, and no image of a source within `clearance` of a wall. */
export function sharesOf({ layout, incident }: Problem, least: number, clearance: number): Share[] | Refusal {
  const [{ bounded, equation: background }] = layout.regions;
  const outer = bounded ? background : mediumAtInfinity(layout);
  // A condition along a wall, or stabilization along streamlines, would need second derivatives of χ U.
  const tangential = sidesOf(layout).some(({ condition }) => condition?.tangential);
  if (tangential && !bounded && incident.some(({ pole }) => !pole)) {
    return { refused: 'a plane wave cannot fall on an impedance of order 2' };
  }
  return incident.map((field) => {
    const medium = field.medium ?? layout.regions[field.region].equation;
    const share = (radius: number): Share => ({ field, medium, radius });
    if (tangential || (field.pole && isCrowded(layout, field.pole.at, field.region, clearance))) return share(0);
    if (!field.pole || (field.region === 0 && outer && sameMedium(medium, outer))) return share(Infinity);
    const wavelength = (2 * Math.PI) / magnitude(wavenumberAt(medium, field.pole.at));
    // A wide cutoff is the smoother, but open space must be meshed to hold it.
    const radius = Math.min(longestSide(layout.bounds), 2 * wavelength) / (bounded ? 1 : 2);
    return share(radius < least || scalarFormOf(medium)!.velocity ? 0 : radius);
  });
}

/** Where the sources lie that are plain point loads. */
export function barePoles(shares: readonly Share[]): (readonly number[])[] {
  return shares.flatMap(({ field: { pole }, radius }) => (pole && radius === 0 ? [pole.at] : []));
}

/** The boxes round the point sources that the mesh must hold. */
export function boxesOf(shares: readonly Share[]): Bounds[] {
  return shares.flatMap(({ field: { pole }, radius }) =>
    pole && radius < Infinity ? widened({ min: pole.at, max: pole.at }, radius) : [],
  );
}

function cutoffAt({ field, radius }: Share, points: Points): Sloped {
  const [value, ...gradient] = [points.position[0], ...points.position].map(() => zeroValues(points.count, false));
  if (radius === Infinity) value.re.fill(1);
  for (let i = 0; radius < Infinity && i < points.count; i++) {
    const { at } = field.pole!;
    const r = distanceTo(at, points, i);
    if (r >= radius) continue;
    const step = smoothStep(1 - r / radius);
    value.re[i] = step.value;
    gradient.forEach(
      ({ re }, axis) => (re[i] = r > 0 ? (step.slope * (at[axis] - points.position[axis][i])) / (radius * r) : 0),
    );
  }
  return { value, gradient };
}

function sum(terms: readonly Values[], count: number): Values {
  return terms.reduce((total, term) => addScaled(total, 1, term), zeroValues(count, false));
}

/** What is taken out of the field, and the loads that it leaves. */
export class Subtraction {
  private readonly taken: readonly Share[];

  constructor(
    private readonly problem: Problem,
    readonly shares: readonly Share[],
  ) {
    this.taken = shares.filter(({ radius }) => radius > 0);
  }

  /** Σ χ U, less the incident fields of the region if it is given. Nothing if they cancel. */
  at(points: Points, gradient: boolean, workspace: Workspace, region?: number): Samples | undefined {
    const terms = this.shares.flatMap((share) => {
      const own = Number(share.field.region === region);
      if (share.radius === (own ? Infinity : 0)) return [];
      const { value: u, gradient: slopes } = share.field.sample(points, gradient, workspace);
      const cutoff = cutoffAt(share, points);
      const factor = { re: cutoff.value.re.map((part) => part - own) };
      const product = slopes?.map((slope, axis) => addScaled(scaled(factor, slope), cutoff.gradient[axis], u));
      return [[scaled(factor, u), ...(product ?? [])]];
    });
    if (terms.length === 0) return undefined;
    const [value, ...slopes] = terms[0].map((_, part) =>
      sum(
        terms.map((term) => term[part]),
        points.count,
      ),
    );
    return gradient ? { value, gradient: slopes } : { value };
  }

  /** Σ χ diffusion dU/dn, with the diffusion of the medium of each U. */
  flux(points: Points, workspace: Workspace): Values {
    const terms = this.taken.map((share) => {
      const slope = along(points.normal!, share.field.sample(points, true, workspace).gradient!);
      return scaled(scalarFormOf(share.medium)!.diffusion.constant!, scaled(cutoffAt(share, points).value, slope));
    });
    return sum(terms, points.count);
  }

  /** The condition on w, for one on the total field beside this equation. */
  shifted(condition: Condition, equation: Equation, workspace: Workspace): Condition {
    if (this.taken.length === 0) return condition;
    const { value, derivative, data } = condition;
    const sample: Data['sample'] = (points) => {
      const rest = addScaled(
        data.sample(points),
        scaled(-1, value.sample(points)),
        this.at(points, false, workspace)!.value,
      );
      if (magnitude(derivative) === 0) return rest;
      const inverse = valuesOf(reciprocal(scalarFormOf(equation)!.diffusion.sample(points)), points.count);
      return addScaled(rest, scaled(times(-1, derivative), inverse), this.flux(points, workspace));
    };
    return { ...condition, data: { complex: data.complex, sample } };
  }

  loading(mesh: Mesh, workspace: Workspace): Loading {
    const { layout } = this.problem;
    const sides = sidesOf(layout).map((side): MeshSide => {
      const { condition, outside, inside } = side;
      if (!condition) return side;
      return { ...side, condition: this.shifted(condition, layout.regions[outside ?? inside!].equation, workspace) };
    });
    const points = this.shares.flatMap(({ field: { pole, region }, medium, radius }): PointLoad[] =>
      pole && radius === 0 ? [{ at: pole.at, region, amplitude: over(pole.charge, medium.sourceStrength) }] : [],
    );
    return { sides, points, volume: this.taken.flatMap((share) => this.volumeLoad(share, mesh, workspace) ?? []) };
  }

  /** With a and c the diffusion and reaction, and a₀ and c₀ those of U: -(a - a₀)∇(χU)·∇v - (c - c₀) χ U v + a₀ (v ∇U - U ∇v)·∇χ. */
  private volumeLoad(share: Share, mesh: Mesh, workspace: Workspace): VolumeLoad | undefined {
    const { field, medium, radius } = share;
    const { regions } = this.problem.layout;
    const differs = regions.map(({ equation }) => !sameMedium(equation, medium));
    if (radius === Infinity && !differs.includes(true)) return undefined;
    const balls = radius < Infinity ? ballsOf(mesh) : undefined;
    const cells = indicesWhere(mesh.count, (cell) =>
      balls ? distanceTo(field.pole!.at, balls, cell) < radius + 1.2 * balls.radius[cell] : differs[mesh.region[cell]],
    );
    const uniform = scalarFormOf(medium)!;
    const sample: VolumeLoad['sample'] = (points, region) => {
      const form = regions[region].equation.form as ScalarForm;
      const { value: u, gradient: slopes } = field.sample(points, true, workspace) as Sloped;
      const cutoff = cutoffAt(share, points);
      const diffusion = form.diffusion.sample(points);
      const lack = scaled(cutoff.value, addScaled(uniform.diffusion.sample(points), -1, diffusion));
      const reaction = scaled(cutoff.value, addScaled(reactionAt(uniform, points), -1, reactionAt(form, points)));
      const outward = along(
        cutoff.gradient.map(({ re }) => re),
        slopes,
      );
      const carried = scaled(complex(-1), scaled(diffusion, u));
      return {
        value: addScaled(scaled(reaction, u), uniform.diffusion.constant!, outward),
        gradient: slopes.map((slope, axis) => addScaled(scaled(lack, slope), cutoff.gradient[axis], carried)),
      };
    };
    return { cells, sample };
  }
}
