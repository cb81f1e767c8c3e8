// The conditions of Nataf (1992) for c u + a·grad u - ν Δu, with the coefficients of each facet put in.
import { type Refusal, type SystemForecast, z } from '@huygens/core';
import { addSparse, magnitude, scaleSparse, type SparseMatrix, type Workspace } from '@huygens/numerics';
import { completion } from './beyond.ts';
import { Face, type Site, unknownsOn } from './face.ts';
import { type Border, interfaces } from './slot.ts';

/** A flow that leaves at less than this fraction of its speed runs along the cut. */
const GRAZING = 1e-6;

function refuseUnlessConvection(name: string, { volume }: SystemForecast): Refusal | undefined {
  if (volume?.kind === 'convection') return undefined;
  return { refused: `the interface ${name} is for convection-diffusion; robin and optimised suit this equation` };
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
  return cut.transport(direction, workspace);
}

/** The Taylor series of the outgoing root in the frequency along the cut, for the equation or for its upwind differences. */
function openMatrix(border: Border, order: number, floor: number | undefined, workspace: Workspace): SparseMatrix {
  const face = new Face(border);
  const matched = border.cells.differences === true;
  const rootAt = (site: Site): { root: number; slope: number } => {
    const [outflow, diffusion, reaction] = [
      face.outflow(site),
      magnitude(site.diffusion),
      Math.max(0, site.reaction.re),
    ];
    const step = matched ? site.depth : 0;
    const spread = diffusion + (Math.abs(outflow) * step) / 2;
    const exact = Math.sqrt(outflow ** 2 + 4 * spread * reaction + (reaction * step) ** 2);
    const root = Math.max(exact, 2 * diffusion * (floor ?? 1 / face.span));
    return { root, slope: (spread + (reaction * step ** 2) / 2) / root };
  };
  // The Neumann row of a difference scheme has half a cell of the terms along the cut, which lower orders take out.
  const halfCell = (site: Site): number => (matched ? site.depth / 2 : 0);
  const curvature = (site: Site): number => {
    const { root, slope } = rootAt(site);
    return matched ? slope : slope * (1 + (speedAt(face, site) ** 2 - face.outflow(site) ** 2) / root ** 2);
  };
  return workspace.scoped((scratch) => {
    const symmetric = face.differential(
      (site) => ({
        mass: (rootAt(site).root - face.outflow(site)) / (2 * magnitude(site.diffusion)),
        stiffness: order === 2 ? curvature(site) : -halfCell(site),
      }),
      scratch,
    );
    const along = carried(face, order > 0 ? (site) => rootAt(site).slope : halfCell, scratch);
    return addSparse(workspace, symmetric, along, { beta: order > 0 ? 1 : -1 });
  });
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
  create: ({ order, floor }) => ({
    assess: (system) =>
      refuseUnlessConvection('open', system) ?? {
        auxiliary: 0,
        matrix: (border, workspace) => openMatrix(border, order, floor, workspace),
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
