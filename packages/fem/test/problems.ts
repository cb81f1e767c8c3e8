// Small finite element problems for tests and experiments, with no problem file.
import {
  type Condition,
  constantData,
  type Data,
  type ElasticForm,
  type Mesh,
  type ScalarForm,
  zeroValues,
} from '@huygens/core';
import { complex, type Scalar, type Workspace } from '@huygens/numerics';
import { discretize, type Load, type Loading, type Space, type Statement, type System } from '../src/assembly/index.ts';
import { evenLines, meshOfGrid, type Pattern } from '../src/mesh/grid.ts';

/** A number, or a function of x, y, z (0 in the plane) and, on a side, the outward normal. */
export type Given = Scalar | Data | ((x: number, y: number, z: number, normal: readonly number[]) => Scalar);

/** A rectangle or a box with no layout. The sides across an axis are 2 axis and, at its high end, 2 axis + 1. */
export function gridMesh(
  min: readonly number[],
  max: readonly number[],
  counts: readonly number[],
  pattern: Pattern = 'parallel',
): Mesh {
  const tiles = counts.flatMap((count, axis) =>
    [0, count].map((line, high) => ({
      side: 2 * axis + high,
      from: counts.map(() => 0).with(axis, line),
      to: counts.with(axis, line),
    })),
  );
  const lines = counts.map((count, axis) => evenLines(min[axis], max[axis], count));
  return meshOfGrid({ lines, tiles, regionAt: () => 0 }, pattern);
}

export function data(given: Given): Data {
  if (typeof given !== 'function') return typeof given === 'object' && 'sample' in given ? given : constantData(given);
  const isComplex = typeof given(0.3, 0.4, 0.5, [1, 0, 0]) !== 'number';
  return {
    complex: isComplex,
    sample({ count, position: [x, y, z], normal = [] }) {
      const values = zeroValues(count, isComplex);
      for (let i = 0; i < count; i++) {
        const { re, im } = complex(
          given(
            x[i],
            y[i],
            z?.[i] ?? 0,
            normal.map((axis) => axis[i]),
          ),
        );
        values.re[i] = re;
        if (values.im) values.im[i] = im;
      }
      return values;
    },
  };
}

function condition(type: string, value: Given, derivative: number, given: Given | readonly Given[]): Condition {
  const components = Array.isArray(given) ? (given as Given[]).map(data) : undefined;
  return {
    type,
    value: data(value),
    derivative: complex(derivative),
    data: data(components ? 0 : (given as Given)),
    components,
  };
}

export function dirichlet(value: Given | readonly Given[] = 0): Condition {
  return condition('dirichlet', 1, 0, value);
}

/** du/dn, or the traction. */
export function neumann(value: Given | readonly Given[] = 0): Condition {
  return condition('neumann', 0, 1, value);
}

/** du/dn + alpha u = value. */
export function robin(alpha: Given, value: Given | readonly Given[] = 0): Condition {
  return condition('robin', alpha, 1, value);
}

/** du/dn - i k u = value, and at order 2 with -(i/2k) u_tt on the left. */
export function absorbing(k: number, value: Given = 0, order: 1 | 2 = 1): Condition {
  return { ...robin(complex(0, -k), value), tangential: order === 2 ? complex(0, -1 / (2 * k)) : undefined };
}

export type GivenForm =
  | { diffusion?: Given; reaction?: Given; wavenumber?: Given; velocity?: readonly Given[] }
  | { young: Given; poisson: Given; force?: readonly Given[] };

export function formOf(given: GivenForm): ScalarForm | ElasticForm {
  if ('young' in given) {
    return { kind: 'elastic', young: data(given.young), poisson: data(given.poisson), force: given.force?.map(data) };
  }
  const [reaction, wavenumber] = [given.reaction, given.wavenumber].map((one) => (one === undefined ? one : data(one)));
  return {
    kind: 'scalar',
    diffusion: data(given.diffusion ?? 1),
    reaction,
    wavenumber,
    velocity: given.velocity?.map(data),
  };
}

const SIDES = {
  2: ['left', 'right', 'bottom', 'top'],
  3: ['left', 'right', 'front', 'back', 'bottom', 'top'],
} as const;

export interface GridProblem extends Partial<Omit<Statement, 'media' | 'sides'>> {
  /** Along each axis of the box from `min` (the origin) to `max` (all ones). A `mesh` takes the grid's place. */
  readonly cells: readonly number[];
  readonly min?: readonly number[];
  readonly max?: readonly number[];
  readonly pattern?: Pattern;
  readonly form?: GivenForm;
  readonly source?: Given;
  /** A side that is not named takes `all`, which is du/dn = 0 if left out. */
  readonly conditions?: Partial<Record<(typeof SIDES)[3][number] | 'all', Condition>>;
  readonly loading?: Loading;
}

export interface Discretized {
  readonly operator: System['operator'];
  readonly load: Load;
  readonly space: Space;
  readonly system: System;
}

export function onGrid(workspace: Workspace, problem: GridProblem): Discretized {
  const { cells, min = cells.map(() => 0), max = cells.map(() => 1), element = 'p1', conditions = {} } = problem;
  const pattern = element === 'q1' || element === 'upwind' ? 'quadrilateral' : problem.pattern;
  const mesh = problem.mesh ?? gridMesh(min, max, cells, pattern);
  const source = problem.source === undefined ? undefined : data(problem.source);
  const media = [{ form: formOf(problem.form ?? {}), source }];
  const sides = SIDES[cells.length as 2 | 3].map((name) => {
    return { inside: 0, condition: conditions[name] ?? conditions.all ?? neumann() };
  });
  const system = discretize({ ...problem, mesh, element, media, sides }, workspace);
  return { operator: system.operator, load: system.load(problem.loading), space: system.space, system };
}
