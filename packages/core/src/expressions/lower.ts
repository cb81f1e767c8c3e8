// From the parser's tree to a graph. Only the node types, names and functions listed here get through.
import type { Complex } from '@huygens/numerics';
import { InputError } from '../errors.ts';
import { LIMITS } from '../problem/limits.ts';
import { listOf, nearest, quote } from '../problem/wording.ts';
import { select, type Value } from './complex-terms.ts';
import { type Callable, FUNCTIONS, OPERATORS, OTHER_SPELLINGS, realTerm } from './functions.ts';
import { Graph, type Term } from './graph.ts';
import { type OperatorSyntax, parseExpression, type Syntax, tooDeep } from './syntax.ts';

/** A problem's named constants. */
export interface Parameters {
  keys(): Iterable<string>;
  get(name: string): Complex | undefined;
}

const CONSTANTS: ReadonlyMap<string, Complex> = new Map(
  Object.entries({
    pi: { re: Math.PI, im: 0 },
    tau: { re: 2 * Math.PI, im: 0 },
    e: { re: Math.E, im: 0 },
    i: { re: 0, im: 1 },
    j: { re: 0, im: 1 },
    deg: { re: Math.PI / 180, im: 0 },
    rad: { re: 1, im: 0 },
  }),
);
const UNITS: ReadonlyMap<string, string> = new Map(
  Object.entries({ deg: 'deg', degree: 'deg', degrees: 'deg', rad: 'rad', radian: 'rad', radians: 'rad' }),
);
const PHYSICAL_UNIT = /^(?:[kcmuµμn]m|[kMGT]?Hz|dB|ft|inch)$/;
export const SPACE_VARIABLES = ['x', 'y', 'z', 'nx', 'ny', 'nz'];
const KEYWORDS = ['and', 'or', 'xor', 'not', 'to', 'in', 'true', 'false', 'null', 'undefined', 'NaN', 'Infinity'];

/** Whether a parameter may not have this name. `tau` and `j` give way to parameters. */
export function isReserved(name: string): boolean {
  if (name === 'tau' || name === 'j') return false;
  return CONSTANTS.has(name) || FUNCTIONS.has(name) || [...SPACE_VARIABLES, 't', ...KEYWORDS].includes(name);
}

const isOperator = (node: Syntax, fn: string): node is OperatorSyntax => node.type === 'Operator' && node.fn === fn;
const isUnit = (node: Syntax): boolean => node.type === 'Symbol' && UNITS.has(node.name.toLowerCase());

class Lowering {
  readonly graph = new Graph();
  private readonly inputs: Term[] = [];
  /** How each built-in name was spelt. */
  private readonly spellings = new Map<string, string>();

  constructor(
    private readonly text: string,
    private readonly variables: readonly string[],
    private readonly parameters: Parameters,
  ) {}

  lower(node: Syntax, depth: number): Value {
    // A bracket and the operators around it take up to four levels.
    if (depth > 4 * LIMITS.expressionNesting) throw tooDeep();
    const { graph } = this;
    const inner = (child: Syntax): Value => this.lower(child, depth + 1);
    switch (node.type) {
      case 'Constant':
        if (typeof node.value === 'number' && Number.isFinite(node.value)) return { re: graph.constant(node.value) };
        throw new InputError(`${quote(this.text)} holds a value that is not a finite number.`, {
          mend: 'Write decimal numbers below 1e308.',
        });
      case 'Symbol':
        return this.symbol(node.name);
      case 'Parenthesis':
        return inner(node.content);
      case 'Operator':
        return this.chain(node, inner);
      case 'Function': {
        if (node.fn.type !== 'Symbol') break;
        return this.callable(node.fn.name, node.args.length).build(graph, node.args.map(inner), node.fn.name);
      }
      case 'Conditional':
        return select(graph, realTerm(graph, inner(node.condition), '"?"'), inner(node.ifTrue), inner(node.ifFalse));
      case 'Relational': {
        const args = node.args.map(inner);
        return node.comparisons
          .map((fn, i) => this.operate(fn, 'A comparison', args.slice(i, i + 2)))
          .reduce((a, b) => this.operate('and', 'A comparison', [a, b]));
      }
    }
    throw new InputError(`${quote(this.text)} is not a formula: it has an assignment, a range or a property.`, {
      mend: 'Write only the value, such as 2 * sin(t). Named constants go under "parameters"; "==" compares.',
    });
  }

  /** Long sums lean left, so that side is walked by a loop. */
  private chain(top: OperatorSyntax, inner: (child: Syntax) => Value): Value {
    const spine: OperatorSyntax[] = [];
    let leaf: Syntax = top;
    for (; leaf.type === 'Operator'; leaf = leaf.args[0]) spine.push(leaf);
    return spine.reduceRight((left, node) => {
      this.refuseAmbiguity(node);
      return this.operate(node.fn, `"${node.op}"`, node.args.length > 1 ? [left, inner(node.args[1])] : [left]);
    }, inner(leaf));
  }

  private operate(fn: string, name: string, args: readonly Value[]): Value {
    const operator = OPERATORS.get(fn);
    if (operator) return operator.build(this.graph, args, name);
    throw new InputError(`The operator ${name} in ${quote(this.text)} is not supported.`, {
      mend: 'Use + - * / ^, comparisons, and, or, not, and a ? b : c.',
    });
  }

  /** People and programs disagree on whether a product with no sign binds tighter than what stands before it. */
  private refuseAmbiguity({ fn, implicit, args: [left, right] }: OperatorSyntax): void {
    const refuse = (example: string, first: string, second: string): never => {
      throw new InputError(`${quote(this.text)} is ambiguous: ${example} may mean ${first} or ${second}.`, {
        mend: 'Add brackets, or write the * sign.',
      });
    };
    const quotientTimes = implicit && isOperator(left, 'divide') && !isUnit(right);
    if (quotientTimes || (fn === 'divide' && isOperator(right, 'multiply'))) refuse('a/2b', '(a/2) * b', 'a/(2 * b)');
    const last = implicit && isOperator(left, 'multiply') ? left.args[1] : left;
    const factor = isOperator(last, 'unaryMinus') ? last.args[0] : last;
    const base = implicit && isOperator(factor, 'pow') ? factor.args[0] : undefined;
    if (base?.type === 'Symbol' && base.name === 'e' && right.type === 'Symbol')
      refuse('e^2b', '(e^2) * b', 'e^(2 * b)');
  }

  private constant({ re, im }: Complex): Value {
    return { re: this.graph.constant(re), im: im === 0 ? undefined : this.graph.constant(im) };
  }

  private symbol(written: string): Value {
    const parameter = this.parameters.get(written);
    if (parameter) return this.constant(parameter);
    const name = written.toLowerCase();
    const namesake = name !== written && this.parameters.get(name);
    const constant = CONSTANTS.get(UNITS.get(name) ?? name);
    const index = this.variables.indexOf(name);
    if (namesake || (!constant && index < 0)) throw this.unknownName(written);
    const other = this.spellings.get(name) ?? written;
    if (other !== written && name.length === 1) {
      throw new InputError(`${quote(this.text)} has both ${other} and ${written}, and neither is a parameter.`, {
        mend: `Write ${name} for both if they are the same, or define ${name.toUpperCase()} under "parameters".`,
      });
    }
    this.spellings.set(name, written);
    return constant ? this.constant(constant) : { re: (this.inputs[index] ??= this.graph.input(index)) };
  }

  private unknownName(name: string): InputError {
    if (FUNCTIONS.has(name.toLowerCase())) {
      return new InputError(`The function ${name} in ${quote(this.text)} has no argument.`, {
        mend: `Put its argument in brackets: ${name}(...).`,
      });
    }
    if (PHYSICAL_UNIT.test(name)) {
      return new InputError(`The name ${quote(name)} in ${quote(this.text)} is not known.`, {
        mend: 'If it is a unit, leave it out and keep to one system of units: only angles take one. Otherwise define it under "parameters".',
      });
    }
    const known = [...this.variables, ...this.parameters.keys(), 'pi', 'e', 'i', 'deg'];
    const guess = nearest(name, known);
    const hint = guess === undefined ? 'Define it under "parameters".' : `Did you mean ${quote(guess)}?`;
    return new InputError(`The name ${quote(name)} in ${quote(this.text)} is not known.`, {
      mend: `${hint} The names here are: ${listOf(known)}.`,
    });
  }

  private callable(written: string, count: number): Callable {
    const name = written.toLowerCase();
    const callable = FUNCTIONS.get(OTHER_SPELLINGS.get(name) ?? name);
    if (!callable) {
      const isValue = CONSTANTS.has(name) || this.variables.includes(name) || this.parameters.get(written);
      const guess = nearest(name, [...FUNCTIONS.keys()]);
      const all = `The functions are: ${[...FUNCTIONS.keys()].join(', ')}.`;
      throw new InputError(`${quote(written)} in ${quote(this.text)} is not a known function.`, {
        mend: isValue ? `For a product, write ${written} * (...).` : guess ? `Did you mean ${quote(guess)}?` : all,
      });
    }
    const [least, most] = callable.arity;
    if (count >= least && count <= most) return callable;
    const wanted = least === most ? `${least} argument${least > 1 ? 's' : ''}` : `${least} to ${most} arguments`;
    throw new InputError(`${written} takes ${wanted}, and has ${count} in ${quote(this.text)}.`, {
      mend: 'Separate arguments by commas, and write decimals with a point.',
    });
  }
}

/** Input i of the graph is `variables[i]`. */
export function lower(text: string, variables: readonly string[], parameters: Parameters): Value & { graph: Graph } {
  const syntax = parseExpression(text);
  const lowering = new Lowering(text, variables, parameters);
  return { ...lowering.lower(syntax, 0), graph: lowering.graph };
}
