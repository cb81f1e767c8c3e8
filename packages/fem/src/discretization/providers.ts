import { type Contribution, discretizations, type Fields, z } from '@huygens/core';
import { onMesh } from './plan.ts';

function cellsOption(fields: Fields): z.ZodType<number[]> {
  return z
    .array(fields.integer({ min: 1 }))
    .min(2)
    .max(3);
}

function layerOption(fields: Fields): z.ZodType<{ distance?: number; thickness?: number; reflection?: number }> {
  return z.strictObject({
    distance: fields.real({ above: 0 }).optional().describe('From the box round the shapes to the layer.'),
    thickness: fields.real({ above: 0 }).optional().describe('About a wavelength if left out.'),
    reflection: fields
      .real({ min: 1e-16, below: 1 })
      .optional()
      .describe('The share of a wave that comes back. It is added to the estimate.'),
  });
}

export const meshDiscretizations: readonly Contribution[] = [
  discretizations.provide('fem', {
    summary:
      'Finite elements, for sources, coefficients that vary, solids and flows. Without cells or a size, the mesh is refined to the tolerance.',
    options: (fields) =>
      z.strictObject({
        element: z
          .enum(['p1', 'p2', 'p3', 'q1', 'cr'])
          .optional()
          .describe(
            'Triangles or tetrahedra of order 1 to 3, bilinear squares, or Crouzeix–Raviart. If left out: p3 when refining in 2D, and otherwise p2.',
          ),
        cells: cellsOption(fields)
          .optional()
          .describe('The squares or cubes of a grid along each axis, for shapes with right angles.'),
        size: fields.real({ above: 0 }).optional().describe('The length of edges, for any shapes.'),
        diagonals: z
          .enum(['parallel', 'alternating'])
          .optional()
          .describe('How the squares of a grid are halved; parallel if left out.'),
        mixed: z
          .boolean()
          .optional()
          .describe(
            "Whether a solid has a pressure beside its displacement. It has, if Poisson's ratio is above 0.45.",
          ),
        stabilized: z
          .boolean()
          .optional()
          .describe('false turns off the stabilization of convection along streamlines.'),
        pml: layerOption(fields).optional().describe('The perfectly matched layer round an open problem.'),
      }),
    create: (options) => onMesh('fem', options),
  }),
  discretizations.provide('finite-difference', {
    summary: 'Five-point differences on a grid in the plane, upwinded where there is a flow.',
    options: (fields) =>
      z.strictObject({ cells: cellsOption(fields).describe('The squares of the grid along each axis.') }),
    create: ({ cells }) => onMesh('finite-difference', { cells, element: 'upwind' }),
  }),
];
