// The conditions of Nataf for c u + a·grad u - ν Δu, with the coefficients of each facet put in.
import { type Refusal, type SystemForecast, z } from '@huygens/core';
import {
  addSparse,
  magnitude,
  scaleSparse,
  sparseDiagonal,
  type SparseMatrix,
  type Workspace,
} from '@huygens/numerics';
import { completion } from './beyond.ts';
import { Face, type Site, unknownsOn } from './face.ts';
import { alongCut } from './midpoints.ts';
import { type Border, interfaces } from './slot.ts';

/** A flow that leaves at less than this fraction of its speed runs along the cut. */
const GRAZING = 1e-6;

function refuseUnlessConvection(name: string, { volume }: SystemForecast): Refusal | undefined {
  if (volume?.kind === 'convection') return undefined;
  return { refused: `the interface ${name} is for convection-diffusion; robin and optimized suit this equation` };
}

function speedAt({ beyond: { velocity = [] } }: Face, { facet }: Site): number {
  return Math.hypot(...velocity.map((axis) => axis[facet]));
}

/** ∫ weight (a·∇u) v along the face, for weights that are not negative, so that differences keep their upwind side. */
function carried(face: Face, weight: (site: Site) => number, workspace: Workspace): SparseMatrix {
  const { cut } = face.border.piece;
  const { re: weights } = face.weights(weight);
  const direction = cut.centres.position.map((_, axis) =>
    weights.map((factor, facet) => factor * (face.beyond.velocity?.[axis][facet] ?? 0)),
  );
  return alongCut(face.border).transport(direction, workspace);
}

/** The outgoing root's √(an² + 4νc), and its derivative in the terms along the cut. Differences have a `step`. */
function rootAt(face: Face, site: Site, step: number, floor = 1 / face.span): { root: number; slope: number } {
  const [outflow, diffusion, reaction] = [face.outflow(site), magnitude(site.diffusion), Math.max(0, site.reaction.re)];
  const spread = diffusion + (Math.abs(outflow) * step) / 2;
  const root = Math.max(
    Math.sqrt(outflow ** 2 + 4 * spread * reaction + (reaction * step) ** 2),
    2 * diffusion * floor,
  );
  return { root, slope: (spread + (reaction * step ** 2) / 2) / root };
}

interface Open {
  readonly order: number;
  readonly floor?: number;
}

function constantTerm(face: Face, site: Site, root: number): number {
  return (root - face.outflow(site)) / (2 * magnitude(site.diffusion));
}

/** The Taylor series of the outgoing root in the frequency along the cut. */
function continuous(face: Face, { order, floor }: Open, workspace: Workspace): SparseMatrix {
  const symmetric = face.differential((site) => {
    const { root, slope } = rootAt(face, site, 0, floor);
    const along = speedAt(face, site) ** 2 - face.outflow(site) ** 2;
    return {
      mass: constantTerm(face, site, root),
      stiffness: order === 2 ? slope * (1 + along / root ** 2) : undefined,
    };
  }, workspace);
  if (order === 0) return symmetric;
  return addSparse(
    workspace,
    symmetric,
    carried(face, (site) => rootAt(face, site, 0, floor).slope, workspace),
  );
}

/** The same for the root of the upwind scheme, with the coefficients of each node. */
function matched(face: Face, { order, floor }: Open, workspace: Workspace): SparseMatrix {
  const at = (site: Site): ReturnType<typeof rootAt> => rootAt(face, site, site.depth, floor);
  const lumped = (weight: (site: Site) => number): Float64Array => sparseDiagonal(face.mass(weight, workspace)).re;
  const lengths = lumped(() => 1);
  const slopes = lumped((site) => 1 / at(site).slope).map((sum, node) => sum && lengths[node] / sum);
  // A Neumann row has half a cell of each term along the cut. An order that lacks the term takes that out.
  const removed = lumped((site) => -site.depth / 2).map((sum, node) => sum && sum / lengths[node]);
  return [carried(face, () => 1, workspace), face.stiffness(() => 1, workspace)].reduce(
    (sum, term, lower) =>
      addSparse(workspace, sum, scaleSparse(workspace, term, { left: order > lower ? slopes : removed })),
    face.mass((site) => constantTerm(face, site, at(site).root), workspace),
  );
}

export const open = interfaces.provide('open', {
  summary:
    "Nataf's open boundary conditions for convection-diffusion. On finite differences they are matched to the scheme.",
  options: (fields) =>
    z.strictObject({
      order: fields.integer({ min: 0, max: 2 }).prefault(2).describe('The highest derivative along the cut.'),
      floor: fields
        .real({ above: 0 })
        .optional()
        .describe(
          'The least rate of decay, in units of 1/length, that it assumes where no flow crosses. By default one over the length of the cut.',
        ),
    }),
  create: (options) => ({
    assess: (system) =>
      refuseUnlessConvection('open', system) ?? {
        auxiliary: 0,
        matrix: (border, workspace) =>
          (border.cells.differences ? matched : continuous)(new Face(border), options, workspace),
      },
  }),
});

function characteristicMatrix(border: Border, workspace: Workspace): SparseMatrix {
  const face = new Face(border);
  const leaves = (site: Site): boolean => face.outflow(site) > GRAZING * speedAt(face, site);
  const entering = new Int8Array(border.sides.length);
  for (const site of face.sites) entering[site.facet] = leaves(site) ? 0 : 1;
  const given = new Float64Array(border.piece.unknowns.length);
  for (const place of unknownsOn({ ...border, sides: entering })) given[place] = 1;
  const slowness = (site: Site): number => (leaves(site) ? 1 / face.outflow(site) : 0);
  return workspace.scoped((scratch) => {
    const transported = addSparse(
      scratch,
      face.mass((site) => site.reaction.re * slowness(site), scratch),
      carried(face, (site) => magnitude(site.diffusion) * slowness(site), scratch),
    );
    return addSparse(
      workspace,
      scaleSparse(scratch, completion(border, scratch), { left: given }),
      scaleSparse(scratch, transported, { left: given.map((isGiven) => 1 - isGiven) }),
    );
  });
}

export const characteristic = interfaces.provide('characteristic', {
  summary: 'Values where the flow enters a subdomain, and the equation without diffusion where it leaves.',
  create: () => ({
    assess: (system) =>
      refuseUnlessConvection('characteristic', system) ?? { auxiliary: 0, matrix: characteristicMatrix },
  }),
});
