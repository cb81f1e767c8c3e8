import { type Curve, InputError, shapes, z } from '@huygens/core';
import { knotPoints, type ShapeEdge } from '../edges/edge.ts';
import { formulaCurve, type Formulas } from '../edges/formula.ts';
import { showNumber, showPoint } from '../messages.ts';
import { coincidence, distance, extentOf } from '../precision.ts';
import { closedCurve, openCurve, sideName } from './curves.ts';
import { placed, placementOptions } from './placement.ts';

/** How the ends of a run of edges miss each other, or nothing if they meet. */
function describeGap(edges: readonly ShapeEdge[]): string | undefined {
  const extent = extentOf(edges.flatMap(knotPoints));
  const { start } = edges[0];
  const { end } = edges[edges.length - 1];
  const gap = distance(start, end);
  if (gap <= coincidence(extent)) return undefined;
  const [first, last] = [start, end].map((point) => showPoint(point, extent.size));
  return `it starts at ${first} and ends at ${last}, ${showNumber(gap, 3)} away`;
}

function numbered(edges: readonly ShapeEdge[]): readonly ShapeEdge[] {
  return edges.length > 1 ? edges.map((edge, index) => ({ ...edge, name: sideName(index) })) : edges;
}

function closedFormulas(formulas: Formulas, range: readonly number[]): Curve {
  const { edges, wraps } = formulaCurve(formulas, range);
  const gap = describeGap(edges);
  if (gap) {
    throw new InputError(`The curve does not close: ${gap}.`, {
      mend: 'Make x and y return to their first values as t runs over its range (0 to 2π by default), or use an `arc`.',
    });
  }
  return closedCurve(numbered(edges), edges.length === 1 && wraps());
}

function openFormulas(formulas: Formulas, range: readonly number[]): Curve {
  const { edges } = formulaCurve(formulas, range);
  if (!describeGap(edges)) {
    throw new InputError('The arc closes: it ends where it starts.', {
      key: ['range'],
      mend: 'Shorten its range, or use a `curve` for a closed shape.',
    });
  }
  return openCurve(numbered(edges));
}

export const curve = shapes.provide('curve', {
  summary: 'A closed curve given by formulas in t. It may have corners.',
  options: (fields) =>
    z.strictObject({
      x: fields.parametric().describe('x as an expression in t.'),
      y: fields.parametric().describe('y as an expression in t.'),
      range: fields.vector(2).optional().describe('The first and last values of t; 0 and 2π if left out.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(closedFormulas(options, options.range ?? [0, 2 * Math.PI]), options),
});

export const arc = shapes.provide('arc', {
  summary: 'An open curve given by formulas in t: a screen with no thickness.',
  options: (fields) =>
    z.strictObject({
      x: fields.parametric().describe('x as an expression in t.'),
      y: fields.parametric().describe('y as an expression in t.'),
      range: fields.vector(2).describe('The first and last values of t. The normal points to the right of the way.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(openFormulas(options, options.range), options),
});
