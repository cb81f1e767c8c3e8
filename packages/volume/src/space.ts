// Vector fields that are polynomials in each cell.
import type { Points, Strengths } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { Basis, evaluateModes } from './basis.ts';
import { AXES, referenceOf } from './cells.ts';
import { type Mesh, VECTOR } from './mesh.ts';
import { gaugeOf } from './rules.ts';
import { timesEach, toValues } from './vectors.ts';

/** For each group: cell by cell, and component by component, the complex coefficient of each mode. */
export type Polynomials = readonly Float64Array[];

/** A method that is given a workspace leaves its result there. */
export class Space {
  readonly bases: readonly Basis[];

  constructor(
    readonly mesh: Mesh,
    workspace: Workspace,
  ) {
    this.bases = mesh.groups.map(({ model }) => new Basis(model, mesh.order, workspace));
  }

  fit(vectors: Float64Array, workspace: Workspace): Polynomials {
    return this.mesh.groups.map(({ first, end }, group) =>
      this.bases[group].fit(vectors.subarray(VECTOR * first, VECTOR * end), workspace),
    );
  }

  atNodes(polynomials: Polynomials, workspace: Workspace): Float64Array {
    const vectors = workspace.float64(VECTOR * this.mesh.nodes.count);
    this.mesh.groups.forEach(({ first }, group) =>
      vectors.set(this.bases[group].expand(polynomials[group], workspace), VECTOR * first),
    );
    return vectors;
  }

  /** The charges of the plain rule, for each component. */
  strengths(polynomials: Polynomials, workspace: Workspace): Strengths[] {
    const { weight, nodes } = this.mesh;
    const { re, im } = toValues(timesEach({ re: weight }, this.atNodes(polynomials, workspace)));
    const cut = (all: Float64Array, axis: number): Float64Array =>
      all.subarray(axis * nodes.count, (axis + 1) * nodes.count);
    return AXES.map((axis) => ({ charge: { re: cut(re, axis), im: cut(im!, axis) } }));
  }

  /** With the components along each cell's own frame. */
  inFrames(polynomials: Polynomials, workspace: Workspace): Polynomials {
    return polynomials.map((given, group) => {
      const turned = workspace.float64(given.length);
      const length = 2 * this.bases[group].modes.length;
      this.mesh.groups[group].cells.forEach(({ frame }, cell) => {
        const from = 3 * length * cell;
        frame.forEach(([x, y, z], axis) => {
          for (let at = from; at < from + length; at++)
            turned[at + axis * length] = x * given[at] + y * given[at + length] + z * given[at + 2 * length];
        });
      });
      return turned;
    });
  }

  /** The polynomials of the same cells at a lower order, in this space. */
  raise(polynomials: Polynomials, from: Space, workspace: Workspace): Polynomials {
    return polynomials.map((given, group) => {
      const { modes } = this.bases[group];
      const indices = new Map(modes.map((degrees, index) => [degrees.join(), index]));
      const places = from.bases[group].modes.map((degrees) => indices.get(degrees.join())!);
      const raised = workspace.float64((given.length / places.length) * modes.length);
      for (let i = 0; 2 * i < given.length; i++) {
        const to = 2 * (Math.floor(i / places.length) * modes.length + places[i % places.length]);
        raised[to] = given[2 * i];
        raised[to + 1] = given[2 * i + 1];
      }
      return raised;
    });
  }

  /** At points of one body. */
  evaluate(polynomials: Polynomials, body: number, { count, position: [x, y, z] }: Points): Float64Array {
    const { groups, order } = this.mesh;
    const group = groups.findIndex(({ cells }) => cells.some((cell) => cell.body === body));
    const [{ cells, model }, { modes }, all] = [groups[group], this.bases[group], polynomials[group]];
    const own = [...cells.keys()].filter((cell) => cells[cell].body === body);
    const [vectors, values] = [new Float64Array(VECTOR * count), new Float64Array(modes.length)];
    for (let i = 0; i < count; i++) {
      const places = own.map((cell) => referenceOf(cells[cell], x[i], y[i], z[i]));
      const gauges = places.map((at) => gaugeOf(model, at[0], at[1], at[2]));
      const best = gauges.reduce((least, gauge, index) => (gauge < gauges[least] ? index : least), 0);
      evaluateModes(modes, order, places[best], values);
      for (let axis = 0, at = VECTOR * modes.length * own[best]; axis < 3; axis++) {
        let [re, im] = [0, 0];
        for (let mode = 0; mode < modes.length; mode++, at += 2) {
          re += values[mode] * all[at];
          im += values[mode] * all[at + 1];
        }
        vectors[VECTOR * i + 2 * axis] = re;
        vectors[VECTOR * i + 2 * axis + 1] = im;
      }
    }
    return vectors;
  }
}
