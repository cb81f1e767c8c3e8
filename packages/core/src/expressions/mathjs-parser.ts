// mathjs's parser alone. It is given bare node classes in place of mathjs's own, which can evaluate themselves and so
// depend on most of the library.
import * as mathjs from 'mathjs/number';
import type { Syntax } from './syntax.ts';

type Parse = (text: string) => Syntax;

class Node {
  get isNode(): boolean {
    return true;
  }
}

/** A class whose constructor's arguments become the given members. */
function nodeClass(type: string, ...members: string[]): unknown {
  const flag = `is${type}Node`;
  return class extends Node {
    [member: string]: unknown;

    constructor(...values: unknown[]) {
      super();
      this.type = type;
      this[flag] = true;
      members.forEach((member, i) => (this[member] = values[i]));
    }
  };
}

/** The parser is only ever called with one string, so nothing needs dispatching on types. */
const typed = Object.assign((_name: string, signatures: { string: Parse }): Parse => signatures.string, {
  addConversion: (): void => undefined,
});

// The package exports its factories, but its declarations leave them out.
export const parse = (mathjs as unknown as { createParse(dependencies: object): Parse }).createParse({
  typed,
  numeric: Number,
  config: { number: 'number' },
  ConstantNode: nodeClass('Constant', 'value'),
  SymbolNode: nodeClass('Symbol', 'name'),
  OperatorNode: nodeClass('Operator', 'op', 'fn', 'args', 'implicit'),
  FunctionNode: nodeClass('Function', 'fn', 'args'),
  ParenthesisNode: nodeClass('Parenthesis', 'content'),
  ConditionalNode: nodeClass('Conditional', 'condition', 'ifTrue', 'ifFalse'),
  RelationalNode: nodeClass('Relational', 'comparisons', 'args'),
  AccessorNode: nodeClass('Accessor'),
  ArrayNode: nodeClass('Array'),
  AssignmentNode: nodeClass('Assignment'),
  BlockNode: nodeClass('Block'),
  FunctionAssignmentNode: nodeClass('Assignment'),
  IndexNode: nodeClass('Index'),
  ObjectNode: nodeClass('Object'),
  RangeNode: nodeClass('Range'),
});
