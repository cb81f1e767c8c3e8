// The Schur system S u = g on the interface: Dolean, Jolivet and Nataf (2015), 6.1 and 7.8.1.
import {
  type Context,
  deinterleave,
  interleave,
  type LinearOperator,
  type LocalSolver,
  type Recast,
} from '@huygens/core';
import { gather } from '@huygens/core/internal';
import { type SparseMatrix, sparseProduct, type Workspace } from '@huygens/numerics';
import { Extensions } from '../coarse/extension.ts';
import { decompose } from '../decomposition/decompose.ts';
import { batchesOf, refuseSingular } from '../decomposition/local-solves.ts';
import type { PartitionPlan } from '../decomposition/partition.ts';
import { spreadSystem } from '../decomposition/system.ts';
import { RankVectors } from '../decomposition/vectors.ts';
import { localProblems } from '../schwarz/local-problems.ts';
import { diagonalSizes, fullSparse, type Scaling, sharedPlaces, skeletonOf } from './skeleton.ts';

export interface Condensation {
  readonly partition: PartitionPlan;
  readonly weights: Scaling;
  readonly solver: LocalSolver;
}

export interface Condensed {
  /** On the interface. */
  readonly vectors: RankVectors;
  /** Sᵢ for each held subdomain, with every entry present. It is real if it can be. */
  readonly complements: readonly SparseMatrix[];
  /** The size of the diagonal of Nᵢ on the interface, against which an entry of Sᵢ is rounding or not. */
  readonly stiffness: readonly Float64Array[];
  readonly recast: Required<Recast>;
}

/** Copies entries between a subdomain's vector and one of some of its places. */
function move(places: Int32Array, all: Float64Array, some: Float64Array, width: number, way: 'pick' | 'put'): void {
  for (let at = 0; at < places.length * width; at++) {
    const there = places[Math.floor(at / width)] * width + (at % width);
    if (way === 'pick') some[at] = all[there];
    else all[there] = some[at];
  }
}

/** Replaces each vector by N_II⁻¹ times it. A real system takes a complex vector as two real ones. */
function solveInside(
  batches: readonly Extensions[],
  loads: Float64Array[],
  complex: boolean,
  scratch: Workspace,
): void {
  let first = 0;
  for (const { splits, factors } of batches) {
    const own = loads.slice(first, (first += splits.length));
    const solves = splits.map(({ neumann, inner }, system) => {
      if (neumann.complex === complex) return { system, vectors: own[system], count: 1 };
      const [{ re, im }, vectors] = [deinterleave(own[system], true, inner.length), scratch.float64(2 * inner.length)];
      vectors.set(re);
      vectors.set(im!, inner.length);
      return { system, vectors, count: 2 };
    });
    factors.solve(solves);
    for (const { system, vectors, count } of solves) {
      const half = vectors.length / 2;
      if (count === 2) interleave({ re: vectors.subarray(0, half), im: vectors.subarray(half) }, true, own[system]);
    }
  }
}

function schurRecast(
  given: LinearOperator,
  whole: RankVectors,
  vectors: RankVectors,
  batches: readonly Extensions[],
  complements: readonly SparseMatrix[],
): Required<Recast> {
  const { workspace, complex, width } = whole;
  const splits = batches.flatMap((batch) => batch.splits);
  const [subdomains, borders] = [whole.decomposition.held, vectors.decomposition.held];
  const [vector, stack, traces] = [whole.vector(), whole.stack(), vectors.stack()];
  const options = { alpha: -1, beta: 1, complexVectors: complex };

  /** N_II⁻¹ (b_I - N_IG u_G) for each subdomain, with u_G in `traces`. It leaves Dᵢ Rᵢ b in `stack`. */
  async function interiors(b: Float64Array, scratch: Workspace): Promise<Float64Array[]> {
    whole.pick(b, vector);
    await whole.restrict(vector, stack);
    whole.weigh(stack);
    const loads = splits.map(({ inner, inwards }, h) => {
      const load = scratch.float64(inner.length * width);
      move(inner, whole.part(stack, subdomains[h]), load, width, 'pick');
      sparseProduct(scratch, inwards, vectors.part(traces, borders[h]), load, options);
      return load;
    });
    solveInside(batches, loads, complex, scratch);
    return loads;
  }

  const neumanns = splits.map(({ neumann }) => neumann);
  return {
    operator: spreadSystem(given, vectors, complements).operator,
    residual: spreadSystem(given, whole, neumanns).residual!,
    reduce: (b, g) =>
      workspace.scoped(async (scratch) => {
        traces.fill(0);
        (await interiors(b, scratch)).forEach((interior, h) => {
          const trace = vectors.part(traces, borders[h]);
          move(splits[h].cut, whole.part(stack, subdomains[h]), trace, width, 'pick');
          sparseProduct(scratch, splits[h].outwards, interior, trace, options);
        });
        await vectors.extend(traces, g);
      }),
    recover: (y, b, x) =>
      workspace.scoped(async (scratch) => {
        await vectors.restrict(y, traces);
        (await interiors(b, scratch)).forEach((interior, h) => {
          const local = whole.part(stack, subdomains[h]);
          move(splits[h].inner, local, interior, width, 'put');
          move(splits[h].cut, local, vectors.part(traces, borders[h]), width, 'put');
        });
        whole.weigh(stack);
        await whole.extend(stack, vector);
        await whole.join(vector, x);
      }),
  };
}

/** Eliminates the inside of each subdomain. */
export async function condense(operator: LinearOperator, method: Condensation, context: Context): Promise<Condensed> {
  const { workspace } = context;
  const [cells, { symmetry, complex }] = [operator.cells!, operator];
  const parts = method.partition.divide(cells, workspace);
  const whole = await decompose(cells, parts, { overlap: 0, weights: 'multiplicity' }, context);
  const problemOf = localProblems(cells, whole);
  const batches: Extensions[] = [];
  const complements: SparseMatrix[] = [];
  for (const subdomains of batchesOf(whole.held, workspace.threads)) {
    const done = complements.length / whole.held.length;
    const checkpoint = (): Promise<void> => context.checkpoint('condensing subdomains', done);
    const problems = subdomains.map((subdomain) => problemOf(subdomain, workspace));
    const batch = { problems, cells, symmetry, solver: method.solver, context: { ...context, checkpoint } };
    const extensions = await Extensions.of(batch, ({ subdomain }) => sharedPlaces(subdomain));
    batches.push(extensions);
    await workspace.scoped(async (scratch) => {
      for (const dense of await extensions.schurComplements(scratch)) complements.push(fullSparse(workspace, dense));
    });
  }
  await refuseSingular(
    batches.map(({ factors }) => factors),
    whole,
    (count) => `The inside of ${count} of the subdomains is singular, so it cannot be eliminated.`,
    'Change the partition, or take the preconditioner schwarz.',
  );

  const stiffness = batches.flatMap(({ splits }) =>
    splits.map(({ neumann, cut }) => gather(diagonalSizes(neumann), cut)),
  );
  // A zero on the diagonal, as a pressure may have, must still take a share.
  const strengths = stiffness.map((sizes) => sizes.map((size) => (method.weights === 'stiffness' && size) || 1));
  const vectors = new RankVectors(await skeletonOf(whole, complements, strengths), complex, workspace);
  const recast = schurRecast(operator, new RankVectors(whole, complex, workspace), vectors, batches, complements);
  return { vectors, complements, stiffness, recast };
}
