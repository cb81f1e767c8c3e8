import { type Curve, InputError, isInputError, type Parametric, type Point2, shapes, z } from '@huygens/core';
import { knotPoints, reversedEdge, type ShapeEdge, straightEdge } from '../edges/edge.ts';
import { formulaCurve, type FormulaCurve } from '../edges/formula.ts';
import { showNumber, showPoint } from '../messages.ts';
import { coincidence, distance, type Extent, extentOf } from '../precision.ts';
import { closedCurve, sideName } from './curves.ts';
import { placed, placementOptions, pointOf } from './placement.ts';

interface PieceOptions {
  readonly name?: string;
  readonly x?: Parametric;
  readonly y?: Parametric;
  readonly range?: readonly number[];
  readonly from?: readonly number[];
  readonly to?: readonly number[];
}

/** The edges of one piece, with its place in the list. */
interface Run {
  readonly index: number;
  readonly edges: readonly ShapeEdge[];
}

const startOf = ({ edges }: Run): Point2 => edges[0].start;
const endOf = ({ edges }: Run): Point2 => edges[edges.length - 1].end;
const turned = ({ index, edges }: Run): Run => ({ index, edges: edges.map(reversedEdge).reverse() });
const gapTo = (run: Run, point: Point2): number => Math.min(distance(startOf(run), point), distance(endOf(run), point));

function readPiece({ x, y, range, from, to }: PieceOptions, index: number): FormulaCurve {
  const key = ['pieces', index];
  if (from && to && !x && !y && !range)
    return { edges: [straightEdge(pointOf(from), pointOf(to))], wraps: () => false };
  if (!x || !y || !range || from || to) {
    throw new InputError('A piece is either a line or a pair of formulas.', {
      key,
      mend: 'Give it `from` and `to`, or else `x`, `y` and `range`.',
    });
  }
  try {
    return formulaCurve({ x, y }, range);
  } catch (error) {
    if (isInputError(error)) error.key ??= key;
    throw error;
  }
}

/** Turns each run so that it starts where the one before it ends. */
function chained(runs: readonly Run[], extent: Extent): Run[] {
  const tolerance = coincidence(extent);
  const [first, second = first] = runs;
  const backwards = gapTo(second, endOf(first)) > Math.max(tolerance, gapTo(second, startOf(first)));
  const chain = [backwards ? turned(first) : first];
  for (let i = 1; i <= runs.length; i++) {
    const previous = chain[i - 1];
    const tip = endOf(previous);
    let next = i < runs.length ? runs[i] : chain[0];
    if (i < runs.length && distance(startOf(next), tip) > Math.max(tolerance, distance(endOf(next), tip))) {
      next = turned(next);
    }
    const gap = distance(startOf(next), tip);
    if (gap > tolerance) {
      const [from, to] = [tip, startOf(next)].map((point) => showPoint(point, extent.size));
      throw new InputError(
        `The path does not close: there is a gap of ${showNumber(gap, 3)} ` +
          `between pieces[${previous.index}] at ${from} and pieces[${next.index}] at ${to}.`,
        {
          key: ['pieces', i < runs.length ? next.index : previous.index],
          mend: 'List the pieces in order round the shape, and give their ends exactly: sqrt(2) / 2, not 0.7071.',
        },
      );
    }
    if (i < runs.length) chain.push(next);
  }
  return chain;
}

function pathCurve(pieces: readonly PieceOptions[]): Curve {
  const curves = pieces.map(readPiece);
  const extent = extentOf(curves.flatMap(({ edges }) => edges.flatMap(knotPoints)));
  const runs = curves
    .map(({ edges }, index) => ({
      index,
      edges: edges.map((edge) => ({ ...edge, name: sideName(index, pieces[index].name) })),
    }))
    .filter((run) => !run.edges[0].straight || distance(startOf(run), endOf(run)) > coincidence(extent));
  if (runs.length === 0) {
    throw new InputError('The path has no length.', { key: ['pieces'], mend: 'Give pieces that go round a shape.' });
  }
  const edges = chained(runs, extent).flatMap((run) => run.edges);
  return closedCurve(edges, edges.length === 1 && curves[runs[0].index].wraps());
}

export const path = shapes.provide('path', {
  summary: 'A closed outline made of lines and curves, end to end.',
  options: (fields) =>
    z.strictObject({
      pieces: z
        .array(
          z.strictObject({
            name: z.string().min(1).optional().describe('What `sides` calls it; its number, from 1, if left out.'),
            from: fields.vector(2).optional().describe('One end of a line.'),
            to: fields.vector(2).optional().describe('The other end of the line.'),
            x: fields.parametric().optional().describe('x on a curve, as an expression in t.'),
            y: fields.parametric().optional().describe('y on the curve, as an expression in t.'),
            range: fields.vector(2).optional().describe('The first and last values of t.'),
          }),
        )
        .describe('In order round the shape, each in either direction: {from, to} or {x, y, range}.'),
      ...placementOptions(fields),
    }),
  create: (options) => placed(pathCurve(options.pieces), options),
});
