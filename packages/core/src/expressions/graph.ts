// Every expression, complex ones and derivatives too, becomes a graph of operations on real numbers.
import type { Step } from './steps.ts';

export type Operation = (a: number, b: number, c: number) => number;

/** A truth value that keeps NaN, so that a fault in a condition is not lost. */
function truth(holds: boolean, a: number, b: number): number {
  return Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds);
}

const PRIMITIVES = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  pow: (a, b) => a ** b,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log1p: Math.log1p,
  log10: Math.log10,
  log2: Math.log2,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  // Adding zero turns -0 into 0: the negative real axis always belongs to the upper side of the cut.
  atan2: (a, b) => Math.atan2(a + 0, b + 0),
  hypot: (a, b) => Math.hypot(a, b),
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  ceil: Math.ceil,
  less: (a, b) => truth(a < b, a, b),
  equal: (a, b) => truth(a === b, a, b),
  select: (a, b, c) => (Number.isNaN(a) ? NaN : a !== 0 ? b : c),
} satisfies Record<string, Operation>;

export type Primitive = keyof typeof PRIMITIVES;

/** The index of a node. Operands come before the nodes that use them. */
export type Term = number;

/** A real operation that is no primitive, with its rule of differentiation. */
export interface Special {
  /** The same for equal operations. */
  readonly name: string;
  readonly apply: Operation;
  readonly bessel: Step['bessel'];
  slope(graph: Graph, operands: readonly Term[], slopes: readonly Term[]): Term;
}

export interface GraphNode {
  readonly op: Primitive | 'constant' | 'input' | 'special';
  readonly operands: readonly Term[];
  /** A constant's value, or an input's index. */
  readonly value: number;
  readonly special?: Special;
}

export function operationOf({ op, special }: GraphNode): Operation {
  return special ? special.apply : PRIMITIVES[op as Primitive];
}

/** Shares equal terms and folds finite constants. Faulty constants stay as nodes, so that they can be explained. */
export class Graph {
  readonly nodes: GraphNode[] = [];
  private readonly constants = new Map<number, Term>();
  /** For each term, the operations whose latest operand it is. */
  private readonly users: Term[][] = [];
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  constant(value: number): Term {
    let term = this.constants.get(value);
    if (term === undefined) {
      term = this.append({ op: 'constant', operands: [], value: value + 0, special: undefined });
      this.constants.set(value, term);
    }
    return term;
  }

  /** A new term at each call. */
  input(index: number): Term {
    return this.append({ op: 'input', operands: [], value: index, special: undefined });
  }

  valueOf(term: Term): number | undefined {
    const { op, value } = this.nodes[term];
    return op === 'constant' ? value : undefined;
  }

  apply(operation: Primitive | Special, ...operands: Term[]): Term {
    const { nodes } = this;
    const special = typeof operation === 'string' ? undefined : operation;
    const op = typeof operation === 'string' ? operation : 'special';
    const a = operands[0];
    const b = operands[1] ?? a;
    const c = operands[2] ?? a;
    const node: GraphNode = { op, operands, value: 0, special };
    if (nodes[a].op === 'constant' && nodes[b].op === 'constant' && nodes[c].op === 'constant') {
      const value = operationOf(node)(nodes[a].value, nodes[b].value, nodes[c].value);
      if (Number.isFinite(value)) return this.constant(value);
    }
    const users = this.users[Math.max(a, b, c)];
    for (let i = 0; i < users.length; i++) {
      const { op: otherOp, operands: others, special: otherSpecial } = nodes[users[i]];
      const same = otherOp === op && otherSpecial?.name === special?.name;
      if (same && others[0] === a && (others[1] ?? a) === b && (others[2] ?? a) === c) return users[i];
    }
    users.push(nodes.length);
    return this.append(node);
  }

  add(a: Term, b: Term): Term {
    return a === this.zero ? b : b === this.zero ? a : this.apply('add', a, b);
  }

  subtract(a: Term, b: Term): Term {
    return b === this.zero ? a : a === this.zero ? this.negate(b) : this.apply('subtract', a, b);
  }

  /** A product with the constant zero is zero, whatever the other factor. */
  multiply(a: Term, b: Term): Term {
    if (a === this.zero || b === this.zero) return this.zero;
    return a === this.one ? b : b === this.one ? a : this.apply('multiply', a, b);
  }

  divide(a: Term, b: Term): Term {
    return b === this.one || (a === this.zero && b !== this.zero) ? a : this.apply('divide', a, b);
  }

  negate(a: Term): Term {
    return this.apply('negate', a);
  }

  scale(factor: number, a: Term): Term {
    return this.multiply(this.constant(factor), a);
  }

  square(a: Term): Term {
    return this.multiply(a, a);
  }

  power(base: Term, exponent: Term): Term {
    const n = this.valueOf(exponent);
    if (n === 0) return this.one;
    if (n === 1) return base;
    if (n === 2) return this.square(base);
    if (this.valueOf(base) === undefined) {
      if (n === 3) return this.multiply(this.square(base), base);
      if (n === 4) return this.square(this.square(base));
    }
    return this.apply('pow', base, exponent);
  }

  select(condition: Term, ifTrue: Term, ifFalse: Term): Term {
    const holds = this.valueOf(condition);
    if (holds !== undefined) return holds !== 0 ? ifTrue : ifFalse;
    return ifTrue === this.zero && ifFalse === this.zero ? this.zero : this.apply('select', condition, ifTrue, ifFalse);
  }

  /** The terms that the given ones need, themselves included, operands first. */
  needed(outputs: readonly Term[]): Term[] {
    const marked = new Uint8Array(this.nodes.length);
    for (const term of outputs) marked[term] = 1;
    const terms: Term[] = [];
    for (let term = marked.length - 1; term >= 0; term--) {
      if (!marked[term]) continue;
      terms.push(term);
      for (const operand of this.nodes[term].operands) marked[operand] = 1;
    }
    return terms.reverse();
  }

  private append(node: GraphNode): Term {
    this.users.push([]);
    return this.nodes.push(node) - 1;
  }
}
