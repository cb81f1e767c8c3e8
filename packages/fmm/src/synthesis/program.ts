// From a tape to the code that plays it: what no output needs is dropped, sums are merged, and rows are used again.
import { type Instruction, OPERATIONS, type Port, type Ray, type Tape, type Term } from './tape.ts';

export const ROW_BYTES = 128;

export interface Program {
  readonly code: Int32Array;
  /** Where the inputs and the outputs lie among the rows, in bytes. */
  readonly inputs: readonly (Port & { readonly at: number })[];
  readonly outputs: readonly number[];
  readonly rows: number;
  /** The doubles of the code that take the address of a table. */
  readonly rays: readonly { readonly ray: Ray; readonly at: number }[];
  /** Multiply-adds, for each pair. */
  readonly operations: number;
  /** On one thread, for each pair. */
  readonly seconds: number;
}

// Measured, in seconds for each pair.
const TERM_SECONDS = 0.1e-9;
const INSTRUCTION_SECONDS: Readonly<Record<string, number>> = {
  sum: 0.2e-9,
  pick: 0.2e-9,
  reciprocal: 0.7e-9,
  sqrt: 1.2e-9,
  log: 1.7e-9,
  exp: 1.5e-9,
  sincos: 2.5e-9,
  cylinder: 6e-9,
};
const OTHER_SECONDS = 5e-9;

/** How often each instruction is read; twice for any reading but as a linear term of a sum. */
function countUses(instructions: readonly Instruction[], outputs: readonly number[]): Int32Array {
  const uses = new Int32Array(instructions.length);
  for (const row of outputs) uses[row] += 2;
  for (let row = instructions.length - 1; row > 0; row--) {
    if (uses[row] === 0) continue;
    const { operation, terms } = instructions[row];
    for (let at = 0; at < terms.length; at += 3) {
      uses[terms[at + 1]] += operation === 'sum' && terms[at + 2] === 0 ? 1 : 2;
      uses[terms[at + 2]] += 2;
    }
  }
  return uses;
}

/** The instructions that are left, with their linear terms first. A sum that is only added to another joins it. */
function merge(
  instructions: readonly Instruction[],
  outputs: readonly number[],
): { row: number; terms: number[]; linear: number }[] {
  const uses = countUses(instructions, outputs);
  const joins = (row: number): boolean => uses[row] === 1 && instructions[row].operation === 'sum';
  function expand(terms: readonly number[], factor: number, linear: number[], bilinear: number[]): void {
    for (let at = 0; at < terms.length; at += 3) {
      if (joins(terms[at + 1])) expand(instructions[terms[at + 1]].terms, factor * terms[at], linear, bilinear);
      else (terms[at + 2] === 0 ? linear : bilinear).push(factor * terms[at], terms[at + 1], terms[at + 2]);
    }
  }
  const merged = [];
  for (const [row, { operation, terms }] of instructions.entries()) {
    if (uses[row] === 0 || joins(row)) continue;
    const linear: number[] = operation === 'sum' ? [] : [...terms];
    const bilinear: number[] = [];
    if (operation === 'sum') expand(terms, 1, linear, bilinear);
    merged.push({ row, terms: linear.concat(bilinear), linear: linear.length / 3 });
  }
  return merged;
}

export function assemble(tape: Tape, results: readonly Term[]): Program {
  const { instructions } = tape;
  // An output is never an input's row, since outputs are masked in place.
  const outputs = results.map((term) => {
    const row = tape.rowOf(term);
    return instructions[row].operation === 'input' ? tape.emit({ operation: 'sum', terms: [1, row, 0] }).row : row;
  });
  const merged = merge(instructions, outputs);
  const steps = merged.filter(({ row }) => instructions[row].operation !== 'input');
  const lastUse = new Int32Array(instructions.length);
  let length = 0;
  for (const { row, terms } of steps) {
    for (let at = 0; at < terms.length; at += 3) lastUse[terms[at + 1]] = lastUse[terms[at + 2]] = row;
    length += 4 + (4 * terms.length) / 3;
  }
  const place = new Int32Array(instructions.length);
  let rows = 0;
  const given = merged.map(({ row }) => row).filter((row) => instructions[row].port);
  for (const row of [...tape.given, ...given]) {
    place[row] = ROW_BYTES * rows++;
    lastUse[row] = 0;
  }
  for (const row of outputs) lastUse[row] = 0;

  const code = new Int32Array(length);
  const factors = new Float64Array(code.buffer);
  const rays: { ray: Ray; at: number }[] = [];
  const free: number[] = [];
  let [next, operations, seconds] = [0, 0, 0];
  for (const { row, terms, linear } of steps) {
    const { operation, ray } = instructions[row];
    const head = next;
    if (ray) rays.push({ ray, at: head / 2 + 2 });
    next += 4;
    for (let at = 0; at < terms.length; at += 3, next += 4) {
      factors[next / 2] = terms[at];
      for (let side = 1; side <= 2; side++) {
        const operand = terms[at + side];
        code[next + 1 + side] = place[operand];
        if (lastUse[operand] !== row) continue;
        free.push(place[operand]);
        lastUse[operand] = 0;
      }
    }
    code[head] = OPERATIONS.indexOf(operation);
    code[head + 1] = place[row] = free.pop() ?? ROW_BYTES * rows++;
    code[head + 2] = linear;
    code[head + 3] = terms.length / 3 - linear;
    operations += terms.length / 3;
    seconds += INSTRUCTION_SECONDS[operation] ?? OTHER_SECONDS;
  }
  return {
    code,
    inputs: given.map((row) => ({ ...instructions[row].port!, at: place[row] })),
    outputs: outputs.map((row) => place[row]),
    rows,
    rays,
    operations,
    seconds: seconds + TERM_SECONDS * (operations + 4 * (given.length + outputs.length)),
  };
}
