// The Green's function of -div(ε grad u) + ελ²u in plane layers, times ε at the source (Zinser, chapter 2).
import { type Interactions, type Kernel, type Points, RUN, type Stack } from '@huygens/core';
import { complex, widthOf, type Workspace } from '@huygens/numerics';
import { binary } from '../generated/layered.ts';
import { kernel3d } from '../helmholtz.ts';
import { nodesOf, sommerfeldRule } from './rule.ts';

/** Terms along each axis of a cell. They are even, and each gains about a digit. */
const ORDERS = { least: 8, most: 16 };
/** What differentiating twice, and the sums over a surface, take from a table's digits. */
const LOST_DIGITS = 3.3;
/** Cells shrink toward the remainder's kink down to this many screening lengths. */
const KINK = 1e-12;
/** Doubles for the cells of one thread, and of all. */
const STORE = { each: 2 ** 21, all: 2 ** 24 };
const SCRATCH = 10 * 128;
const TASK_PAIRS = 4096;
const SECONDS_PER_TERM = 1e-9;

/** Equal stacks share their cells, from one solve to the next. */
const identities = new Map<string, number>();
const MOST_IDENTITIES = 1000;
let lastIdentity = 0;

function identityOf(key: string): number {
  if (identities.size > MOST_IDENTITIES) identities.clear();
  if (!identities.has(key)) identities.set(key, ++lastIdentity);
  return identities.get(key)!;
}

/** The remainder varies no faster than the thinnest layer allows, but for its kink where λ changes. */
function finestOf({ levels, lambda }: Stack): number {
  const thinnest = Math.min(...levels.slice(1).map((level, index) => level - levels[index]));
  return Math.min(thinnest / 2, KINK / Math.sqrt(Math.max(...lambda) ** 2 - Math.min(...lambda) ** 2));
}

type Arrays = (Float64Array | Int32Array | undefined)[];

function placesOf({ position, normal }: Points): Arrays {
  return [...position, ...[0, 1, 2].map((axis) => normal?.[axis])];
}

function termOf({ out, targets, sources }: Interactions): Arrays {
  const factors = [targets.value, targets.derivative, sources.charge, sources.dipole];
  return [out, ...factors.flatMap((factor) => [factor?.re, factor?.im])];
}

function clear({ runs, out, complex: isComplex }: Interactions): void {
  const width = widthOf(isComplex);
  for (let at = 0; at < runs.length; at += RUN)
    out.fill(0, width * runs[at + 3], width * (runs[at + 3] + runs[at + 2]));
}

export interface LayeredKernel extends Kernel {
  /** As `fill`, but a source on its target gives the limit there of its field less that in its own material alone. */
  fillRegular: Kernel['fill'];
}

/** Heights within `slack` of an interface lie on it. Its layer potentials are well within `tolerance`, down to about 1e-11. */
export function layeredKernel(stack: Stack, slack: number, tolerance: number): LayeredKernel {
  const { levels, epsilon, lambda } = stack;
  // The field in a layer of large ε is smaller, by the contrast, than the remainder beside it.
  const contrast = Math.max(...epsilon) / Math.min(...epsilon);
  const wanted = 2 * Math.ceil((LOST_DIGITS + Math.log10(contrast / tolerance)) / 2);
  const order = Math.min(ORDERS.most, Math.max(ORDERS.least, wanted));
  const bounds = [-Infinity, ...levels, Infinity];
  const layers = epsilon.flatMap((own, index) => [bounds[index], bounds[index + 1], own, lambda[index]]);
  const head = [epsilon.length, order, identityOf([order, ...layers].join()), slack, finestOf(stack)];

  const record = (workspace: Workspace): Float64Array => {
    const rule = workspace.constant(`Sommerfeld rule ${order}`, () => sommerfeldRule(order, workspace));
    const each = Math.min(STORE.each, 2 * Math.floor(STORE.all / workspace.threads / 2));
    const stores = workspace.constant(STORE, () => new Float64Array(workspace.threads * each));
    return workspace.copy(
      Float64Array.of(...head, rule.byteOffset, nodesOf(order), stores.byteOffset, 8 * each, ...layers),
    );
  };
  const addEntries = (all: readonly Interactions[], workspace: Workspace, regular = false): void =>
    workspace.scoped((scratch) => {
      const [{ targets, sources, runs, complex: isComplex }] = all;
      const arrays = [
        ...[record(scratch), runs, scratch.float64(scratch.threads * SCRATCH)],
        ...[targets, sources].flatMap(placesOf),
        ...all.flatMap(termOf),
      ];
      const job = scratch.copy(Int32Array.from(arrays, (array) => scratch.adopt(array)?.byteOffset ?? 0));
      const count = runs.length / RUN;
      const step = Math.ceil(TASK_PAIRS / ((runs[2] ?? 0) + 16));
      scratch.parallel(binary, 'addEntries', Math.ceil(count / step), job, step, count, all.length, isComplex, regular);
    });
  const fill = (interactions: Interactions, workspace: Workspace, regular: boolean): void => {
    clear(interactions);
    addEntries([interactions], workspace, regular);
  };
  return {
    name: 'of layers',
    dimension: 3,
    complex: false,
    wavenumber: complex(0, Math.max(...lambda)),
    layered: { record, addEntries, entrySeconds: SECONDS_PER_TERM * order ** 2 },
    atWavenumber: kernel3d,
    fill: (interactions, workspace) => fill(interactions, workspace, false),
    fillRegular: (interactions, workspace) => fill(interactions, workspace, true),
  };
}
