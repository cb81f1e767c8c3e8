// Checks a request for entries, lays it out as assembly/job.ts reads it, and shares it among threads.
import { type Centres, type Interactions, type Points, RUN, type Values } from '@huygens/core';
import { type Complex, magnitude, type Workspace } from '@huygens/numerics';
import { cylinderTable } from '@huygens/numerics/internal';
import { binary } from './generated/fill.ts';

/** In the order of `Family` in assembly/job.ts. */
const FAMILIES = ['laplace', 'yukawa', 'helmholtz', 'damped', 'stokes', 'biharmonic', 'screened', 'spherical'] as const;

/** G = factor × f(|k| r), where the family gives f. */
export interface RadialFunction {
  readonly family: (typeof FAMILIES)[number];
  readonly wavenumber: Complex;
  readonly factor: Complex;
  /** Of a family that is a matrix of kernels: the entry that stands for f. */
  readonly row?: number;
  readonly column?: number;
  /** Makes the family's second table. */
  readonly series?: () => number[];
}

export function isComplex({ family, factor }: RadialFunction): boolean {
  return factor.im !== 0 || family === 'spherical';
}

// The layout of a job, in 32-bit words after its seven doubles.
const FIRST_WORD = 14;
const TARGETS = FIRST_WORD + 14;
const SOURCES = TARGETS + 13;
const JOB_LENGTH = 32;
const SCRATCH_LENGTH = 18 * 136;
/** Doubles kept for the inputs of small jobs, which then allocate nothing. */
const STAGE_LENGTH = 2 ** 15;

/** The modes of a higher order would overflow. */
const HIGHEST_ORDER = 64;
/** A disc of more radians than this is far beyond what that order resolves. */
const WIDEST_DISC = 200;
/** The work of a task, in pairs of a plain fill: some 100 µs, against the 15 µs that waking a thread costs. */
const TASK_PAIRS = 16384;
/** What starting a run costs, in pairs. */
const RUN_PAIRS = 8;

/** The part of a set of arrays that the runs read. */
interface Span {
  start: number;
  end: number;
}

interface Desk {
  readonly doubles: Float64Array;
  readonly words: Int32Array;
  readonly scratch: Float64Array;
  readonly stage: Float64Array;
  readonly stageWords: Int32Array;
}

const desks = new WeakMap<Float64Array, Desk>();

function wordsOf({ buffer, byteOffset, length }: Float64Array): Int32Array {
  return new Int32Array(buffer, byteOffset, 2 * length);
}

function deskOf(workspace: Workspace): Desk {
  const doubles = workspace.constant(desks, () => new Float64Array(JOB_LENGTH));
  let desk = desks.get(doubles);
  if (!desk) {
    const scratch = workspace.constant({}, () => new Float64Array(workspace.threads * SCRATCH_LENGTH));
    const stage = workspace.constant({}, () => new Float64Array(STAGE_LENGTH));
    desk = { doubles, words: wordsOf(doubles), scratch, stage, stageWords: wordsOf(stage) };
    desks.set(doubles, desk);
  }
  return desk;
}

/** Brings inputs within reach of WebAssembly, copying only what is read. */
class Stage {
  private used = 0;
  private scope?: Workspace;

  constructor(
    private readonly workspace: Workspace,
    private readonly desk: Desk,
    private readonly dimension: number,
  ) {}

  /** The address that entry 0 has, or would have: addresses wrap around. */
  doubles(array: Float64Array | undefined, { start, end }: Span, name: string): number {
    if (!array) return 0;
    if (end > array.length) throw new RangeError(`The runs read ${end} entries of ${name}, which has ${array.length}.`);
    if (this.workspace.holds(array)) return array.byteOffset;
    const part = end - start === array.length ? array : array.subarray(start, end);
    const { stage } = this.desk;
    if (this.used + part.length + 2 > STAGE_LENGTH) {
      // Odd and even places cannot both give the address 0, which stands for an absent array.
      const copy = (this.scope ??= this.workspace.scope()).float64(part.length + 1);
      const skip = copy.byteOffset === 8 * start ? 1 : 0;
      copy.set(part, skip);
      return copy.byteOffset + 8 * (skip - start);
    }
    if (stage.byteOffset + 8 * this.used === 8 * start) this.used++;
    stage.set(part, this.used);
    this.used += part.length;
    return stage.byteOffset + 8 * (this.used - end);
  }

  integers(array: Int32Array | readonly number[]): number {
    if (array instanceof Int32Array && this.workspace.holds(array)) return array.byteOffset;
    const length = Math.ceil(array.length / 2);
    if (this.used + length > STAGE_LENGTH) {
      const copy = (this.scope ??= this.workspace.scope()).int32(array.length);
      copy.set(array);
      return copy.byteOffset;
    }
    this.desk.stageWords.set(array, 2 * this.used);
    this.used += length;
    return this.desk.stage.byteOffset + 8 * (this.used - length);
  }

  side(
    at: number,
    points: Points,
    plain: Values | undefined,
    normal: Values | undefined,
    span: Span,
    name: string,
    oriented = normal !== undefined,
  ): void {
    const { words } = this.desk;
    if (points.position.length !== this.dimension) {
      const coordinates = this.dimension === 2 ? 'two' : 'three';
      throw new RangeError(`A kernel in ${this.dimension}D needs ${name} with ${coordinates} coordinates.`);
    }
    if (normal && !points.normal) throw new RangeError(`The ${name} have a normal derivative but no normals.`);
    words[at] = this.doubles(points.position[0], span, name);
    words[at + 1] = this.doubles(points.position[1], span, name);
    words[at + 2] = this.doubles(points.residue?.[0], span, name);
    words[at + 3] = this.doubles(points.residue?.[1], span, name);
    words[at + 4] = this.doubles(oriented ? points.normal?.[0] : undefined, span, name);
    words[at + 5] = this.doubles(oriented ? points.normal?.[1] : undefined, span, name);
    words[at + 6] = this.doubles(plain?.re, span, name);
    words[at + 7] = this.doubles(plain?.im, span, name);
    words[at + 8] = this.doubles(normal?.re, span, name);
    words[at + 9] = this.doubles(normal?.im, span, name);
    words[at + 10] = this.doubles(points.position[2], span, name);
    words[at + 11] = this.doubles(points.residue?.[2], span, name);
    words[at + 12] = this.doubles(oriented ? points.normal?.[2] : undefined, span, name);
  }

  release(): void {
    this.scope?.release();
  }
}

interface Survey {
  readonly targets: Span;
  readonly sources: Span;
  readonly factors: Span;
  readonly entries: Span;
  /** For each task and the end: a run, and how many of its pairs belong to earlier tasks. */
  readonly cuts: number[];
}

function widen(span: Span, start: number, count: number): void {
  if (start < span.start) span.start = start;
  if (start + count > span.end) span.end = start + count;
}

/** Finds what the runs touch, and cuts them into tasks of equal work. */
function survey(runs: Int32Array, taskPairs: number): Survey {
  const empty = (): Span => ({ start: 2 ** 30, end: 0 });
  const found = { targets: empty(), sources: empty(), factors: empty(), entries: empty(), cuts: [0, 0] };
  let room = taskPairs;
  for (let at = 0; at < runs.length; at += RUN) {
    const count = runs[at + 2];
    if (count === 0) continue;
    if ((runs[at] | runs[at + 1] | count | runs[at + 3]) < 0)
      throw new RangeError(`Run ${at / RUN} has a negative index.`);
    widen(found.targets, runs[at], 1);
    widen(found.sources, runs[at + 1], count);
    widen(found.entries, runs[at + 3], count);
    widen(found.factors, runs[at + 4], count);
    for (; room < count; room += taskPairs) found.cuts.push(at / RUN, Math.max(room, 0));
    room -= count + RUN_PAIRS;
  }
  found.cuts.push(runs.length / RUN, 0);
  return found;
}

function checkOutput({ targets, sources, out, complex }: Interactions, radial: RadialFunction, entries: Span): void {
  const imaginary = targets.value?.im ?? targets.derivative?.im ?? sources.charge?.im ?? sources.dipole?.im;
  if (!complex && (imaginary || isComplex(radial))) {
    throw new RangeError('The output must be complex, since the kernel or a coefficient is.');
  }
  const needed = entries.end * (complex ? 2 : 1);
  if (needed > out.length) throw new RangeError(`The runs write ${needed} doubles, and the output has ${out.length}.`);
}

function checkCentres({ offset, order }: Centres, modulus: number, { start, end }: Span): void {
  if (!Number.isInteger(order) || order < 0 || order > HIGHEST_ORDER) {
    throw new RangeError(`The order of an expansion must be a whole number from 0 to ${HIGHEST_ORDER}, not ${order}.`);
  }
  for (let i = start; i < end; i++) {
    if (!(modulus * Math.sqrt(offset[0][i] ** 2 + offset[1][i] ** 2) <= WIDEST_DISC)) {
      throw new RangeError(`The centre of target ${i} must lie within ${WIDEST_DISC} / |k| of it.`);
    }
  }
}

function clear({ runs, out, complex }: Interactions): void {
  const width = complex ? 2 : 1;
  for (let at = 0; at < runs.length; at += RUN)
    out.fill(0, width * runs[at + 3], width * (runs[at + 3] + runs[at + 2]));
}

/** `Kernel.fill` or, given centres, `Kernel.fillExpanded`. */
export function fillEntries(
  radial: RadialFunction,
  interactions: Interactions,
  workspace: Workspace,
  centres?: Centres,
): void {
  const { targets, sources, runs, out, complex } = interactions;
  const { family, wavenumber: k, factor, series } = radial;
  const inSpace = family === 'screened' || family === 'spherical';
  const logFactors = centres ? undefined : interactions.logFactors;
  if (runs.length % RUN !== 0) throw new RangeError(`Runs have ${RUN} integers each, and ${runs.length} were given.`);
  const isStatic = magnitude(k) === 0;
  const weight = (isStatic ? 0.5 : 1) * (centres ? 1 + centres.order / 3 : 1);
  const found = survey(runs, 2 * Math.ceil(TASK_PAIRS / (2 * Math.max(weight, 0.5))));
  if (found.entries.end === 0) return;
  if (!workspace.holds(out)) throw new RangeError('The output must lie in the workspace.');
  if (logFactors && found.factors.start < 0) throw new RangeError('A run has a negative index of its log factors.');
  checkOutput(interactions, radial, found.entries);
  if (centres) checkCentres(centres, magnitude(k), found.targets);
  if (!(targets.value ?? targets.derivative) || !(sources.charge ?? sources.dipole)) return clear(interactions);

  const desk = deskOf(workspace);
  const { doubles, words } = desk;
  const stage = new Stage(workspace, desk, inSpace ? 3 : 2);
  try {
    const modulus = isStatic ? 1 : magnitude(k);
    const [cosine, sine] = [k.re / modulus, k.im / modulus];
    doubles[0] = modulus;
    doubles[1] = cosine * cosine - sine * sine;
    doubles[2] = 2 * cosine * sine;
    doubles[3] = factor.re;
    doubles[4] = factor.im;
    doubles[5] = k.re;
    doubles[6] = k.im;
    const kind = family === 'yukawa' || family === 'biharmonic' ? 'modified' : 'hankel';
    const table = isStatic || inSpace ? undefined : cylinderTable(workspace, kind, k);
    const regular = family === 'damped' && logFactors ? cylinderTable(workspace, 'bessel', k) : undefined;
    words[FIRST_WORD] = FAMILIES.indexOf(family);
    words[FIRST_WORD + 1] = table?.byteOffset ?? 0;
    words[FIRST_WORD + 2] = (series ? workspace.constant(series, series) : regular)?.byteOffset ?? 0;
    words[FIRST_WORD + 3] = stage.integers(runs);
    words[FIRST_WORD + 4] = stage.integers(found.cuts);
    words[FIRST_WORD + 5] = stage.doubles(logFactors, found.factors, 'log factors');
    words[FIRST_WORD + 6] = out.byteOffset;
    words[FIRST_WORD + 7] = complex ? 1 : 0;
    words[FIRST_WORD + 8] = desk.scratch.byteOffset;
    words[FIRST_WORD + 9] = stage.doubles(centres?.offset[0], found.targets, 'centres');
    words[FIRST_WORD + 10] = stage.doubles(centres?.offset[1], found.targets, 'centres');
    words[FIRST_WORD + 11] = centres?.order ?? 0;
    words[FIRST_WORD + 12] = radial.row ?? 0;
    words[FIRST_WORD + 13] = radial.column ?? 0;
    stage.side(TARGETS, targets, targets.value, targets.derivative, found.targets, 'targets');
    const oriented = family === 'biharmonic' || sources.dipole !== undefined;
    stage.side(SOURCES, sources, sources.charge, sources.dipole, found.sources, 'sources', oriented);
    workspace.parallel(binary, 'fill', found.cuts.length / 2 - 1, doubles.byteOffset);
  } finally {
    stage.release();
  }
}
