// How the error falls with the order, and so which orders are tried.
import { type Bounds, largest, pointsFrom, type Values } from '@huygens/core';
import { SpatialIndex } from '@huygens/numerics';
import { AXES, type Cell, distanceFrom, referenceOf, type Vector } from './cells.ts';
import { Mesh } from './mesh.ts';
import { gainAt } from './near.ts';
import type { Scatterers } from './scatterers.ts';

export const MOST_ORDER = 20;
/** Where the field is smooth the error falls faster than any power, but only in the end. */
const SMOOTH_RATE = 4;
const LEAST_EXPONENT = 0.15;
/** The nodes, in all, of the rule that looks for what a mesh misses of the permittivity. */
const SURVEY_NODES = 2 ** 17;

/** Beside a right-angled edge the field goes as r^(ν - 1), with cos(πν / 2) = |ε - 1| / 2|ε + 1| (Meixner). */
function edgeExponent({ re, im }: Values): number {
  const cosines = re.map((value, i) => Math.hypot(value - 1, im![i]) / (2 * Math.hypot(value + 1, im![i])));
  return Math.max(LEAST_EXPONENT, (2 / Math.PI) * Math.acos(Math.min(1, Math.max(...cosines))));
}

/** What one more degree gains, where a dipole or the image of a close neighbour makes the field all but singular. */
function leastGain({ problem, bodies, origin }: Scatterers): number {
  const poles = problem.incident.flatMap(({ pole }) => (pole ? [pole.at.map((at, k) => at - origin[k])] : []));
  const { position } = pointsFrom(bodies.map(({ centre }) => centre));
  const index = new SpatialIndex({ position, radius: Float64Array.from(bodies, ({ form }) => form.size) });
  let least = Infinity;
  for (const body of bodies) {
    const { model, centre, form } = body;
    const distanceOf = ([x, y, z]: Vector): number => distanceFrom(form, referenceOf(body, x, y, z));
    for (const pole of poles) least = Math.min(least, gainAt(model, distanceOf(pole)));
    if (model !== 'ball') continue;
    for (const other of index.found.subarray(0, index.within(2 * form.size, centre[0], centre[1], centre[2]))) {
      const gap = distanceOf(bodies[other].centre) - bodies[other].form.size / form.size;
      if (other !== body.body) least = Math.min(least, 1 + 1.5 * Math.sqrt(Math.max(0, gap)));
    }
  }
  return least;
}

/** For each cell, the integrals of χ and of χ times each reference coordinate; and the integral of |χ| over all. */
function momentsOf(mesh: Mesh, { re, im }: Values): { moments: Map<Cell, Float64Array>; total: number } {
  const moments = new Map(mesh.cells.map((cell) => [cell, new Float64Array(8)]));
  const [x, y, z] = mesh.nodes.position;
  let total = 0;
  mesh.cellOf.forEach((cell, node) => {
    const [own, weight] = [moments.get(cell)!, mesh.weight[node]];
    [1, ...referenceOf(cell, x[node], y[node], z[node])].forEach((factor, i) => {
      own[2 * i] += weight * factor * re[node];
      own[2 * i + 1] += weight * factor * im![node];
    });
    total += weight * Math.hypot(re[node], im![node]);
  });
  return { moments, total };
}

export class Resolution {
  /** The phase, inside the material, over half the largest cell. */
  readonly phase: number;
  /** The largest |χ|. */
  readonly contrast: number;
  /** Whether Re ε is anywhere opposite to the background's. */
  readonly metallic: boolean;
  /** The least ν of any edge, if there are edges. */
  private readonly exponent?: number;

  constructor(
    private readonly scatterers: Scatterers,
    cells: readonly Cell[],
  ) {
    const { bodies, ratios } = scatterers;
    const most = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));
    this.phase = most(cells.map(({ body, form }) => scatterers.wavenumberIn(body) * form.size));
    this.contrast = most(ratios.map(({ re, im }) => largest({ re: re.map((value) => value - 1), im })));
    this.metallic = ratios.some(({ re }) => re.some((value) => value < 0));
    const edged = bodies.filter(({ model }) => model !== 'ball');
    if (edged.length > 0) this.exponent = -most(edged.map(({ body }) => -edgeExponent(ratios[body])));
  }

  /** Whether the bodies have no edges. */
  get smooth(): boolean {
    return this.exponent === undefined;
  }

  get first(): number {
    return Math.max(3, Math.ceil(1.2 * this.phase + 2));
  }

  /** Two more at least: the modes of one more degree may all have a parity that the field lacks. */
  after(order: number): number {
    return order + Math.max(2, this.exponent ? Math.round(0.28 * order) : 0);
  }

  /** A forecast of the order that meets the tolerance. It may exceed the highest. */
  get needed(): number {
    const { tolerance, outputs, layout } = this.scatterers.problem;
    const among = ({ min, max }: Bounds): boolean =>
      AXES.every((k) => min[k] <= layout.bounds.max[k] && max[k] >= layout.bounds.min[k]);
    const isFar = outputs.size > 0 && ![...outputs.values()].some(({ bounds }) => bounds && among(bounds));
    const digits = -Math.log(tolerance) * (isFar ? 0.5 : 1);
    const smooth = Math.max(this.first, this.first - 2 + digits / 2, digits / Math.log(leastGain(this.scatterers)));
    if (!this.exponent) return smooth;
    // At the edges of a metal, cells have resonances of their own, which move with the order.
    if (this.metallic) return Infinity;
    const size = (isFar ? 0.1 : 10) * (this.contrast / (2 + this.contrast)) ** 2;
    return Math.max(smooth, (size / tolerance) ** (1 / (4 * this.exponent)));
  }

  /**
   * The share of the error at one order that is left at a higher one, at worst. Nodes crowd an edge as the square of
   * the order, so far fields converge as its power -4ν, and fields at points a little more slowly.
   */
  remaining(from: number, to: number): number {
    return (from / to) ** (this.exponent ? 3 * this.exponent : SMOOTH_RATE);
  }

  /** The share of the contrast that a mesh misses, as it does where that jumps or has a narrow peak. */
  missed(mesh: Mesh, contrast: Values): number {
    if (!this.scatterers.varies) return 0;
    const survey = new Mesh(
      mesh.cells,
      Math.max(mesh.order + 3, Math.floor(Math.cbrt(SURVEY_NODES / mesh.cells.length))),
    );
    const [own, fine] = [momentsOf(mesh, contrast), momentsOf(survey, this.scatterers.contrastOn(survey))];
    let missed = 0;
    for (const [cell, moments] of fine.moments)
      missed += Math.hypot(...own.moments.get(cell)!.map((value, i) => value - moments[i]));
    return missed && Math.min(1, missed / fine.total);
  }
}
