import { gaussJacobi } from '@huygens/numerics';
import { combine, type ReferenceCell, remembered, type Vector } from './reference.ts';

/** Points in a reference cell, with weights for an integral over it or over one of its facets. */
export interface Rule {
  /** Rules of one name are the same. */
  readonly name: string;
  readonly points: readonly Vector[];
  readonly weights: Vector;
  readonly facet?: number;
  /** Whether points may lie on the cell's boundary, where a coefficient can jump. */
  readonly touches: boolean;
}

/** The degree up to which a rule is exact, or the trapezoidal rule, which lumps a mass matrix. */
export type Exactness = number | 'corners';

/** Weights on the corners of a simplex, and the share of its measure that the point stands for. */
type Entry = readonly [barycentric: Vector, share: number];

function permutations(values: Vector): Vector[] {
  if (values.length < 2) return [values];
  return [...new Set(values)].flatMap((first) =>
    permutations(values.toSpliced(values.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

/** All the points that permute these coordinates and the one that completes them. */
function orbit(share: number, ...leading: number[]): Entry[] {
  const last = leading.reduce((rest, value) => rest - value, 1);
  const repeated = leading.find((value) => Math.abs(value - last) < 1e-12);
  return permutations([...leading, repeated ?? last]).map((point) => [point, share]);
}

/** Symmetric rules by dimension and degree: Dunavant (1985) for triangles, Walkington (2000) for tetrahedra. */
const SYMMETRIC: Readonly<Record<string, () => Entry[]>> = {
  '2 2': () => orbit(1 / 3, 1 / 6, 1 / 6),
  '2 4': () => [
    ...orbit(0.22338158967801147, 0.4459484909159649, 0.4459484909159649),
    ...orbit(0.10995174365532187, 0.09157621350977074, 0.09157621350977074),
  ],
  '2 6': () => [
    ...orbit(0.11678627572637937, 0.24928674517091043, 0.24928674517091043),
    ...orbit(0.05084490637020682, 0.06308901449150223, 0.06308901449150223),
    ...orbit(0.08285107561837357, 0.053145049844816945, 0.3103524510337844),
  ],
  '3 2': () => orbit(1 / 4, ...new Array<number>(3).fill((5 - Math.sqrt(5)) / 20)),
  '3 4': () => [
    ...orbit(0.11268792571801585, ...new Array<number>(3).fill(0.3108859192633006)),
    ...orbit(0.07349304311636196, ...new Array<number>(3).fill(0.09273525031089122)),
    ...orbit(0.042546020777081466, 0.04550370412564965, 0.04550370412564965, 0.45449629587435036),
  ],
};

/** Stroud's conical product: a simplex is a cone over the simplex of one dimension less. */
function conical(dimension: number, degree: number): Entry[] {
  if (dimension === 0) return [[[1], 1]];
  const { nodes, weights } = gaussJacobi(Math.floor(degree / 2) + 1, dimension - 1, 0);
  return conical(dimension - 1, degree).flatMap(([base, share]) =>
    Array.from(nodes, (node, i): Entry => {
      const height = (1 + node) / 2;
      return [
        [...base.map((value) => value * (1 - height)), height],
        (share * weights[i] * dimension) / 2 ** dimension,
      ];
    }),
  );
}

function onSimplex(dimension: number, exactness: Exactness): Entry[] {
  if (exactness === 'corners') return orbit(1 / (dimension + 1), ...new Array<number>(dimension).fill(0));
  return SYMMETRIC[`${dimension} ${exactness}`]?.() ?? conical(dimension, exactness);
}

const rules = new Map<string, Rule>();

/** A rule over the cell, or over one facet as the image of the unit segment or triangle. */
export function ruleOn(cell: ReferenceCell, exactness: Exactness, facet?: number): Rule {
  const name = `${cell.shape} ${exactness} ${facet}`;
  return remembered(rules, name, () => {
    const touches = facet !== undefined || exactness === 'corners';
    if (cell.shape === 'quadrilateral' && facet === undefined) {
      const line = onSimplex(1, exactness);
      const points = line.flatMap(([y]) => line.map(([x]) => [x[1], y[1]]));
      return { name, points, weights: line.flatMap(([, a]) => line.map(([, b]) => a * b)), touches };
    }
    const corners = facet === undefined ? cell.corners : cell.facets[facet].map((corner) => cell.corners[corner]);
    const entries = onSimplex(corners.length - 1, exactness);
    const measure = [1, 1, 1 / 2, 1 / 6][corners.length - 1];
    const points = entries.map(([barycentric]) => combine(barycentric, corners));
    return { name, points, weights: entries.map(([, share]) => share * measure), facet, touches };
  });
}

/** Points at which to sample, with no integral in mind. */
export function ruleAt(name: string, points: readonly Vector[], facet?: number): Rule {
  return { name: `at ${name}`, points, weights: points.map(() => 0), facet, touches: true };
}
