import type { Graph, Primitive, Term } from './graph.ts';

/** f'(a), given a and f(a). */
type Derivative = (g: Graph, a: Term, f: Term) => Term;

const reciprocal = (g: Graph, a: Term): Term => g.divide(g.one, a);
const oneLessSquare = (g: Graph, a: Term): Term => g.multiply(g.subtract(g.one, a), g.add(g.one, a));

const DERIVATIVES: Partial<Record<Primitive, Derivative>> = {
  sqrt: (g, _, f) => g.divide(g.constant(0.5), f),
  cbrt: (g, _, f) => reciprocal(g, g.scale(3, g.square(f))),
  exp: (_g, _, f) => f,
  expm1: (g, a) => g.apply('exp', a),
  log: reciprocal,
  log1p: (g, a) => reciprocal(g, g.add(g.one, a)),
  log10: (g, a) => g.divide(g.constant(Math.LOG10E), a),
  log2: (g, a) => g.divide(g.constant(Math.LOG2E), a),
  sin: (g, a) => g.apply('cos', a),
  cos: (g, a) => g.negate(g.apply('sin', a)),
  tan: (g, _, f) => g.add(g.one, g.square(f)),
  asin: (g, a) => reciprocal(g, g.apply('sqrt', oneLessSquare(g, a))),
  acos: (g, a) => g.divide(g.constant(-1), g.apply('sqrt', oneLessSquare(g, a))),
  atan: (g, a) => reciprocal(g, g.add(g.one, g.square(a))),
  sinh: (g, a) => g.apply('cosh', a),
  cosh: (g, a) => g.apply('sinh', a),
  // Unlike 1/cosh², this and its own derivative stay finite on a steep step.
  tanh: (g, _, f) => oneLessSquare(g, f),
  asinh: (g, a) => reciprocal(g, g.apply('hypot', g.one, a)),
  acosh: (g, a) => reciprocal(g, g.apply('sqrt', g.negate(oneLessSquare(g, a)))),
  atanh: (g, a) => reciprocal(g, oneLessSquare(g, a)),
};

function slopeOf(g: Graph, f: Term, slopes: readonly Term[]): Term {
  const { op, operands, special } = g.nodes[f];
  if (slopes.every((slope) => slope === g.zero)) return g.zero;
  if (special) return special.slope(g, operands, slopes);
  const [a, b] = operands;
  const [da, db, dc] = slopes;
  switch (op) {
    case 'add':
      return g.add(da, db);
    case 'subtract':
      return g.subtract(da, db);
    case 'negate':
      return g.negate(da);
    case 'multiply':
      return g.add(g.multiply(da, b), g.multiply(a, db));
    case 'divide':
      return g.divide(g.subtract(da, g.multiply(f, db)), b);
    case 'pow': {
      const inBase = g.multiply(g.multiply(b, g.power(a, g.subtract(b, g.one))), da);
      return g.add(inBase, g.multiply(g.multiply(f, g.apply('log', a)), db));
    }
    case 'atan2': {
      const r = g.apply('hypot', a, b);
      return g.divide(g.subtract(g.multiply(g.divide(b, r), da), g.multiply(g.divide(a, r), db)), r);
    }
    case 'hypot':
      return g.add(g.multiply(g.divide(a, f), da), g.multiply(g.divide(b, f), db));
    case 'abs':
      // At a zero, the derivative from the right.
      return g.multiply(g.apply('sign', g.select(a, a, da)), da);
    case 'select':
      return g.select(a, db, dc);
    case 'sign':
    case 'floor':
    case 'ceil':
    case 'less':
    case 'equal':
      return g.zero;
    default:
      return g.multiply((DERIVATIVES[op as Primitive] as Derivative)(g, a, f), da);
  }
}

/** The exact derivative in one of the graph's inputs, by forward differentiation. */
export function differentiate(graph: Graph, output: Term, input = 0): Term {
  const slopes: Term[] = [];
  for (const term of graph.needed([output])) {
    const { op, value, operands } = graph.nodes[term];
    const ofOperands = operands.map((operand) => slopes[operand]);
    slopes[term] = op === 'input' && value === input ? graph.one : slopeOf(graph, term, ofOperands);
  }
  return slopes[output];
}
