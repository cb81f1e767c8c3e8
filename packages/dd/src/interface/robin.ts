// Robin-to-Robin maps and their interface system: Section 4 of Jerez-Hanckes, Pérez-Arancibia and Turc (2017).
// A subdomain receives F = q + T u on each face, where q is its outward flux and T the face's transmission operator.
// It sends back S F = q - T' u, where T' is the operator of the opposite face, which then receives -S F.
import type { Context, LinearOperator, Refusal } from '@huygens/core';
import { copyMatrix, gemm, gemv, type Matrix, subMatrix, type Workspace } from '@huygens/numerics';
import { identity, solveEach } from './matrices.ts';
import { type Face, onFace, onPart, type Partition } from './partition.ts';

/** ofValue × u = ofFlux × q holds for the Cauchy data of a subdomain's solutions, and for no others. */
export interface CauchyRelation {
  readonly ofValue: Matrix;
  readonly ofFlux: Matrix;
}

export type Transmission = ReadonlyMap<Face, Matrix>;

/** Complex vectors over all faces. */
export interface CauchyData {
  readonly value: Float64Array;
  readonly flux: Float64Array;
}

/** A linear system whose solution gives the Robin data F on all faces. */
export interface InterfaceSystem {
  readonly operator: LinearOperator;
  readonly data: Float64Array;
  /** In the workspace. */
  robinData(x: Float64Array): Float64Array;
}

function rowsOn(matrix: Matrix, { first, count }: Face): Matrix {
  return subMatrix(matrix, first, 0, count, matrix.columns);
}

export function complexOperator(
  size: number,
  apply: (x: Float64Array, y: Float64Array) => void,
  matrix?: Matrix,
): LinearOperator {
  return {
    size,
    complex: true,
    matrix,
    apply(x, y, count) {
      for (let start = 0; start < 2 * size * count; start += 2 * size)
        apply(x.subarray(start, start + 2 * size), y.subarray(start, start + 2 * size));
      return Promise.resolve();
    },
  };
}

export class RobinMaps {
  private constructor(
    readonly partition: Partition,
    private readonly transmission: Transmission,
    /** For each subdomain, F -> u and S. */
    private readonly toValue: readonly Matrix[],
    readonly toRobin: readonly Matrix[],
    private readonly workspace: Workspace,
  ) {}

  /** Solves each subdomain's Robin problem for all data, as in (5.3). It uses up the relations. */
  static async of(
    partition: Partition,
    relations: readonly CauchyRelation[],
    transmission: Transmission,
    context: Context,
  ): Promise<RobinMaps | Refusal> {
    const { workspace } = context;
    const { parts } = partition;
    for (const [subdomain, { ofValue, ofFlux }] of relations.entries()) {
      for (const face of parts[subdomain].faces) {
        const columns = (matrix: Matrix): Matrix => subMatrix(matrix, 0, face.first, matrix.rows, face.count);
        gemm(workspace, columns(ofFlux), transmission.get(face)!, columns(ofValue), { beta: 1 });
        await context.checkpoint('imposing Robin conditions', face.place / partition.size);
      }
    }
    const systems = relations.map(({ ofValue, ofFlux }) => ({ a: ofValue, b: ofFlux }));
    if (!(await solveEach(systems, 'factoring subdomains', context)))
      return { refused: "a subdomain's Robin problem is singular to working precision; try formulation second-kind" };
    const toRobin = systems.map(({ a, b }, subdomain) => {
      workspace.scoped((scratch) => copyMatrix(scratch, identity(scratch, a.rows), a));
      for (const face of parts[subdomain].faces) {
        for (const side of [face, face.opposite])
          gemm(workspace, transmission.get(side)!, rowsOn(b, face), rowsOn(a, face), { alpha: -1, beta: 1 });
      }
      return a;
    });
    const toValue = systems.map(({ b }) => b);
    return new RobinMaps(partition, transmission, toValue, toRobin, workspace);
  }

  /** The right-hand side, from the Cauchy data of each subdomain's incident field. The total field is continuous. */
  dataFrom({ value, flux }: CauchyData): Float64Array {
    const { workspace } = this;
    const data = workspace.float64(2 * this.partition.size);
    for (const [face, operator] of this.transmission) {
      workspace.scoped((scratch) => {
        const [own, across] = [onFace(value, face), onFace(value, face.opposite)];
        const [leaving, entering] = [onFace(flux, face), onFace(flux, face.opposite)];
        onFace(data, face).set(leaving.map((entry, at) => -entry - entering[at]));
        const jump = scratch.copy(across.map((entry, at) => entry - own[at]));
        gemv(scratch, operator, jump, onFace(data, face), { beta: 1 });
      });
    }
    return data;
  }

  /** (I + X S) F = data, (4.3), where X exchanges opposite faces. */
  system(data: Float64Array, stored: boolean): InterfaceSystem {
    const { partition, toRobin, workspace } = this;
    const blocks = partition.parts.flatMap((part, subdomain) =>
      part.faces.map((face) => ({ part, receiver: face.opposite, block: rowsOn(toRobin[subdomain], face) })),
    );
    const matrix = stored ? identity(workspace, partition.size) : undefined;
    for (const { part, receiver, block } of matrix ? blocks : [])
      copyMatrix(workspace, block, subMatrix(matrix!, receiver.place, part.place, block.rows, block.columns));
    const apply = (x: Float64Array, y: Float64Array): void => {
      y.set(x);
      for (const { part, receiver, block } of blocks)
        gemv(workspace, block, onPart(x, part), onFace(y, receiver), { beta: 1 });
    };
    return { operator: complexOperator(partition.size, apply, matrix), data, robinData: (x) => x };
  }

  /** The Cauchy data of the subdomains' solutions. */
  cauchyData(robin: Float64Array): CauchyData {
    const { workspace } = this;
    const [value, flux] = [workspace.float64(robin.length), workspace.copy(robin)];
    this.partition.parts.forEach((part, subdomain) =>
      gemv(workspace, this.toValue[subdomain], onPart(robin, part), onPart(value, part)),
    );
    for (const [face, operator] of this.transmission)
      gemv(workspace, operator, onFace(value, face), onFace(flux, face), { alpha: -1, beta: 1 });
    return { value, flux };
  }
}
