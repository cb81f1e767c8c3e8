// A problem as the volume equation sees it: cells in a uniform background, each with a contrast χ = ε / ε_b - 1.
import {
  addScaled,
  constantValues,
  type Data,
  type ElectromagneticMedium,
  gatherPoints,
  type Kernel,
  type Problem,
  scaled,
  type Values,
  zeroValues,
} from '@huygens/core';
import { magnitude, over } from '@huygens/numerics';
import { AXES, type Cell, CellMaker, type Vector } from './cells.ts';
import { Mesh } from './mesh.ts';
import { primitiveOf } from './obstacles.ts';
import { shifted } from './vectors.ts';

const SURVEY_ORDER = 6;

export class Scatterers {
  readonly kernel: Kernel;
  readonly background: ElectromagneticMedium;
  /** Cells and nodes are placed from here, so that a distant origin costs no digits. */
  readonly origin: Vector;
  /** Each as one cell. */
  readonly bodies: readonly Cell[];
  /** For each body, a few values of ε / ε_b from all over it. */
  readonly ratios: readonly Values[];
  readonly varies: boolean;
  readonly permittivities: readonly Data[];

  constructor(readonly problem: Problem) {
    const { equation, layout, bodies } = problem;
    this.kernel = equation.kernel(3) as Kernel;
    this.background = equation.electromagnetic!;
    this.origin = AXES.map((k) => (layout.bounds.min[k] + layout.bounds.max[k]) / 2);
    this.permittivities = bodies.map(({ material }) => material!.electromagnetic!.epsilon);
    this.varies = this.permittivities.some(({ constant }) => !constant);
    const maker = new CellMaker();
    this.bodies = bodies.map((part, body) => {
      const { centre, ...rest } = primitiveOf(part)!;
      return maker.make({ ...rest, centre: centre.map((at, k) => at - this.origin[k]) }, body);
    });
    this.ratios = this.bodies.map((cell) => {
      const contrast = this.contrastOn(new Mesh([cell], this.permittivities[cell.body].constant ? 1 : SURVEY_ORDER));
      return { ...contrast, re: contrast.re.map((value) => value + 1) };
    });
  }

  /** The largest |k| in a body or round it. */
  wavenumberIn(body: number): number {
    const { re, im } = this.ratios[body];
    const ratio = re.reduce((most, value, i) => Math.max(most, Math.hypot(value, im?.[i] ?? 0)), 1);
    return magnitude(this.kernel.wavenumber) * Math.sqrt(ratio);
  }

  permittivityOn({ nodes, cellOf }: Mesh): Values {
    const members = new Map<number, number[]>();
    cellOf.forEach(({ body }, node) => members.get(body)?.push(node) ?? members.set(body, [node]));
    const all = zeroValues(nodes.count, true);
    for (const [body, own] of members) {
      const { re, im } = this.permittivities[body].sample(shifted(gatherPoints(nodes, own), this.origin, 1));
      own.forEach((node, i) => {
        all.re[node] = re[i];
        all.im![node] = im?.[i] ?? 0;
      });
    }
    return all;
  }

  contrastOn(mesh: Mesh): Values {
    const [around, { count }] = [this.background.epsilon.constant!, mesh.nodes];
    const excess = addScaled(this.permittivityOn(mesh), -1, constantValues(count, around));
    return scaled(over(1, around), excess);
  }
}
