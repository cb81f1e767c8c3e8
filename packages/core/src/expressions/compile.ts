// Expressions as constants, data and curves.
import type { Complex } from '@huygens/numerics';
import type { Data } from '../contracts/physics.ts';
import type { Points } from '../contracts/points.ts';
import { InputError, type KeyPath } from '../errors.ts';
import { quote } from '../problem/wording.ts';
import type { Bivariate, Parametric } from '../registry/fields.ts';
import { placed } from '../registry/faults.ts';
import { constantData } from '../values.ts';
import { differentiate } from './derivative.ts';
import type { Graph, Term } from './graph.ts';
import { lower, type Parameters, SPACE_VARIABLES } from './lower.ts';
import { firstNonFinite, Program, trace } from './program.ts';

const short = (value: number): string => String(Number(value.toPrecision(6)));

export function describePoint({ position }: Points, index: number): string {
  return `(${position.map((axis) => short(axis[index])).join(', ')})`;
}

/** `subject` and `place` make a sentence: "The expression ... has no finite value at ...". */
function notFinite(
  graph: Graph,
  term: Term,
  inputs: number[],
  subject: string,
  place: string,
  key?: KeyPath,
): InputError {
  const { node, operands = [] } = trace(graph, term, inputs).fault ?? {};
  const [a, b] = operands;
  const name = node?.special?.name.split(' ')[0] ?? node?.op;
  let reason = 'it overflows';
  let mend = 'Change the expression, or keep its singular points away from where it is used.';
  if ((name === 'divide' && b === 0) || (name === 'pow' && a === 0)) reason = 'it divides by zero';
  else if (name === 'input') reason = 'the point itself is not finite';
  else if (node?.special) reason = `${name} is infinite or not real at ${short(a)}`;
  else if (name === 'pow' && a < 0 && !Number.isInteger(b)) {
    reason = `it raises the negative number ${short(a)} to the power ${short(b)}`;
    mend = 'Use abs(...) or cbrt(...); for the complex power, add 0i to the base.';
  } else if (name !== undefined && /^(sqrt|log.*|asin|acos|acosh|atanh)$/.test(name)) {
    reason = `it takes ${name} of ${short(a)}`;
    if (a !== 0)
      mend = `Keep the argument in the real domain of ${name}; for the complex value, add 0i to the argument.`;
  }
  return placed(new InputError(`${subject} has no finite value${place}: ${reason}.`, { mend, key }));
}

function constantOf(graph: Graph, term: Term | undefined, text: string): number {
  if (term === undefined) return 0;
  const value = graph.valueOf(term) ?? trace(graph, term, []).value;
  if (Number.isFinite(value)) return value;
  throw notFinite(graph, term, [], quote(text), '');
}

export function evaluateConstant(text: string, parameters: Parameters): Complex {
  const { graph, re, im } = lower(text, [], parameters);
  return { re: constantOf(graph, re, text), im: constantOf(graph, im, text) };
}

/** The arrays of x, y, z, nx, ny and nz, where the points have them. */
export function coordinatesOf({ position, residue, normal }: Points): (Float64Array | undefined)[] {
  const place = residue ? position.map((axis, k) => axis.map((value, i) => value + residue[k][i])) : position;
  return [place[0], place[1], place[2], normal?.[0], normal?.[1], normal?.[2]];
}

export function lacksVariable(text: string, name: string, dimension: number, key: KeyPath): InputError {
  const planar = dimension === 2 && name.endsWith('z');
  const reason = planar
    ? 'the problem is two-dimensional'
    : 'it is needed away from the boundary, where there is no normal';
  const mend = planar ? 'Use x and y, and nx and ny for the normal.' : 'Use only the position here.';
  return placed(new InputError(`${quote(text)} uses ${name}, but ${reason}.`, { mend, key }));
}

export function compileData(text: string, parameters: Parameters, key: KeyPath): { data: Data; variables: string[] } {
  const { graph, re, im } = lower(text, SPACE_VARIABLES, parameters);
  const outputs = im === undefined || im === graph.zero ? [re] : [re, im];
  const program = new Program(graph, outputs);
  const variables = program.inputs.map((index) => SPACE_VARIABLES[index]);
  if (variables.length === 0) {
    return { data: constantData({ re: constantOf(graph, re, text), im: constantOf(graph, im, text) }), variables };
  }
  const sample: Data['sample'] = (points) => {
    const inputs = coordinatesOf(points);
    const missing = program.inputs.find((index) => !inputs[index]);
    if (missing !== undefined) throw lacksVariable(text, SPACE_VARIABLES[missing], points.position.length, key);
    const parts = program.run(inputs, points.count);
    parts.forEach((part, k) => {
      const at = firstNonFinite(part);
      if (at < 0) return;
      const point = inputs.map((axis) => axis?.[at] ?? 0);
      throw notFinite(graph, outputs[k], point, quote(text), ` at ${describePoint(points, at)}`, key);
    });
    return parts.length > 1 ? { re: parts[0], im: parts[1] } : { re: parts[0] };
  };
  return { data: { complex: outputs.length > 1, sample }, variables };
}

/** A real expression with two derivatives: `derive` gives each, with what messages call it. */
function compileReal(
  text: string,
  variables: readonly string[],
  parameters: Parameters,
  key: KeyPath,
  derive: (graph: Graph, value: Term) => [string, Term][],
): (...inputs: Float64Array[]) => Float64Array[] {
  const { graph, re, im } = lower(text, variables, parameters);
  if (im !== undefined && im !== graph.zero) {
    throw new InputError(`${quote(text)} is complex, and a real function of ${variables.join(' and ')} is needed.`, {
      mend: 'Take re(...) or im(...) of it.',
    });
  }
  const outputs: [string, Term][] = [['', re], ...derive(graph, re)];
  const program = new Program(
    graph,
    outputs.map(([, term]) => term),
  );
  return (...inputs) => {
    const parts = program.run(inputs, inputs[0].length);
    parts.forEach((part, k) => {
      const at = firstNonFinite(part);
      if (at < 0) return;
      const point = inputs.map((input) => input[at]);
      const place = variables.map((name, i) => `${name} = ${short(point[i])}`).join(', ');
      throw notFinite(graph, outputs[k][1], point, outputs[k][0] + quote(text), ` at ${place}`, key);
    });
    return parts;
  };
}

export function compileParametric(text: string, parameters: Parameters, key: KeyPath): Parametric {
  const run = compileReal(text, ['t'], parameters, key, (graph, value) => {
    const slope = differentiate(graph, value);
    return [
      ['The derivative of ', slope],
      ['The second derivative of ', differentiate(graph, slope)],
    ];
  });
  return (t) => {
    const [value, first, second] = run(t);
    return { value, first, second };
  };
}

export function compileBivariate(text: string, parameters: Parameters, key: KeyPath): Bivariate {
  const variables = ['u', 'v'];
  const run = compileReal(text, variables, parameters, key, (graph, value) =>
    variables.map((name, input) => [`The derivative in ${name} of `, differentiate(graph, value, input)]),
  );
  return (u, v) => {
    const [value, du, dv] = run(u, v);
    return { value, du, dv };
  };
}
