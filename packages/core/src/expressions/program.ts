// Runs a graph over whole arrays, one operation at a time on blocks that stay in the cache.
import { type Graph, type GraphNode, operationOf, type Term } from './graph.ts';

const BLOCK = 512;

/** Shared by all programs: a run is synchronous and calls nothing that could start another. */
const registers: Float64Array[] = [];

interface Step {
  readonly node: GraphNode;
  /** Registers. */
  readonly out: number;
  readonly a: number;
  readonly b: number;
  readonly c: number;
}

function execute(step: Step, n: number): void {
  const { node } = step;
  const out = registers[step.out];
  const a = registers[step.a];
  const b = registers[step.b];
  switch (node.op) {
    case 'constant':
      out.fill(node.value, 0, n);
      return;
    case 'add':
      for (let i = 0; i < n; i++) out[i] = a[i] + b[i];
      return;
    case 'subtract':
      for (let i = 0; i < n; i++) out[i] = a[i] - b[i];
      return;
    case 'multiply':
      for (let i = 0; i < n; i++) out[i] = a[i] * b[i];
      return;
    case 'divide':
      for (let i = 0; i < n; i++) out[i] = a[i] / b[i];
      return;
    case 'negate':
      for (let i = 0; i < n; i++) out[i] = -a[i];
      return;
    case 'sqrt':
      for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i]);
      return;
    case 'sin':
      for (let i = 0; i < n; i++) out[i] = Math.sin(a[i]);
      return;
    case 'cos':
      for (let i = 0; i < n; i++) out[i] = Math.cos(a[i]);
      return;
    case 'exp':
      for (let i = 0; i < n; i++) out[i] = Math.exp(a[i]);
      return;
    case 'log':
      for (let i = 0; i < n; i++) out[i] = Math.log(a[i]);
      return;
    default: {
      const operation = operationOf(node);
      const c = registers[step.c];
      for (let i = 0; i < n; i++) out[i] = operation(a[i], b[i], c[i]);
    }
  }
}

export class Program {
  /** The indices of the inputs that it reads. */
  readonly inputs: number[] = [];
  private readonly steps: Step[] = [];
  private readonly results: number[];
  private registerCount = 0;

  constructor(graph: Graph, outputs: readonly Term[]) {
    const terms = graph.needed(outputs);
    const lastUse = new Int32Array(graph.nodes.length);
    for (const term of terms) for (const operand of graph.nodes[term].operands) lastUse[operand] = term;
    for (const term of outputs) lastUse[term] = -1;
    const registerOf = new Int32Array(graph.nodes.length);
    const free: number[] = [];
    for (const term of terms) {
      const node = graph.nodes[term];
      if (node.op === 'input') this.inputs.push(node.value);
      node.operands.forEach((operand, i) => {
        if (lastUse[operand] === term && node.operands.indexOf(operand) === i) free.push(registerOf[operand]);
      });
      registerOf[term] = free.pop() ?? this.registerCount++;
      const [a = 0, b = 0, c = 0] = node.operands.map((operand) => registerOf[operand]);
      this.steps.push({ node, out: registerOf[term], a, b, c });
    }
    this.results = outputs.map((term) => registerOf[term]);
  }

  /** One array for each output. */
  run(inputs: readonly (Float64Array | undefined)[], count: number): Float64Array[] {
    while (registers.length < this.registerCount) registers.push(new Float64Array(BLOCK));
    const outputs = this.results.map(() => new Float64Array(count));
    for (let start = 0; start < count; start += BLOCK) {
      const n = Math.min(BLOCK, count - start);
      for (const step of this.steps) {
        if (step.node.op === 'input') copy(inputs[step.node.value] as Float64Array, start, registers[step.out], 0, n);
        else execute(step, n);
      }
      for (let k = 0; k < outputs.length; k++) copy(registers[this.results[k]], 0, outputs[k], start, n);
    }
    return outputs;
  }
}

function copy(from: Float64Array, start: number, to: Float64Array, offset: number, n: number): void {
  for (let i = 0; i < n; i++) to[offset + i] = from[start + i];
}

/** -1 if all are finite. */
export function firstNonFinite(values: Float64Array): number {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return i;
  return -1;
}

/** Evaluates at one point. Where the value is not finite, `fault` is the operation at which that began. */
export function trace(
  graph: Graph,
  output: Term,
  inputs: readonly number[],
): { value: number; fault?: { node: GraphNode; operands: number[] } } {
  const values: number[] = [];
  for (const term of graph.needed([output])) {
    const node = graph.nodes[term];
    const [a, b, c] = node.operands.map((operand) => values[operand]);
    values[term] =
      node.op === 'constant' ? node.value : node.op === 'input' ? inputs[node.value] : operationOf(node)(a, b, c);
  }
  if (Number.isFinite(values[output])) return { value: values[output] };
  for (let node = graph.nodes[output]; ;) {
    const { op, operands } = node;
    const used = op === 'select' ? [operands[0], operands[values[operands[0]] !== 0 ? 1 : 2]] : operands;
    const earlier = used.find((term) => !Number.isFinite(values[term]));
    if (earlier === undefined) {
      return { value: values[output], fault: { node, operands: operands.map((term) => values[term]) } };
    }
    node = graph.nodes[earlier];
  }
}
