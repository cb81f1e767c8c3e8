// Splits a coarsened graph, and refines the split on each finer one (Karypis and Kumar 1998).
import { arena, Ints, ints, scramble } from './arena';
import { coarsen } from './coarsen';
import { refineCut } from './cut';
import { Graph } from './graph';
import { refineSeparator, separateCut } from './separator';

const COARSEST = 60;
/** How many seeds are grown on the coarsest graph: more when the whole graph is large. */
const LEAST_TRIES = 2;
const MOST_TRIES = 8;
/** Scratch for each vertex, beside the edges, that a coarser graph and its refinement can need. */
const VERTEX_BYTES: usize = 4 * 16;

/** Coarse vertices cannot be balanced more finely than they weigh. */
function slackOn(graph: Graph, slack: i32): i32 {
  return changetype<usize>(graph.strengths) ? max(slack, (2 * (graph.totalWeight / graph.count)) | 1) : slack;
}

function growBest(graph: Graph, side: Ints, target: i32, slack: i32, separate: bool, tries: i32): void {
  const count = graph.count;
  const trial = ints(count);
  let best: f64 = Infinity;
  for (let attempt = 0; attempt < tries; attempt++) {
    trial.fill(count, 1)[scramble(attempt) % count] = 0;
    let cost = <f64>refineCut(graph, trial, target, slackOn(graph, slack));
    if (separate) {
      separateCut(graph, trial);
      cost = refineSeparator(graph, trial);
    }
    if (attempt > 0 && cost >= best) continue;
    best = cost;
    side.copy(count, trial);
  }
}

function split(graph: Graph, side: Ints, target: i32, slack: i32, separate: bool, tries: i32, deeper: bool): void {
  const mark = arena.top;
  const count = graph.count;
  const fits = arena.end - mark > 8 * <usize>graph.start[count] + VERTEX_BYTES * count + 1024;
  if (count > COARSEST && deeper && fits) {
    const pairOf = ints(count);
    const coarse = coarsen(graph, max(2, 2 * (graph.totalWeight / COARSEST)), pairOf);
    const coarseSide = ints(coarse.count);
    split(coarse, coarseSide, target, slack, separate, tries, coarse.count < count - count / 10);
    for (let v = 0; v < count; v++) side[v] = coarseSide[pairOf[v]];
    arena.top = mark;
    if (separate) refineSeparator(graph, side);
    else refineCut(graph, side, target, slackOn(graph, slack));
  } else {
    growBest(graph, side, target, slack, separate, tries);
    arena.top = mark;
  }
}

function triesFor(graph: Graph): i32 {
  return min(LEAST_TRIES + graph.count / 200, MOST_TRIES);
}

/** Two sides with a short cut between them. Side 0 weighs `target`, give or take `slack`. */
export function bisect(graph: Graph, side: Ints, target: i32, slack: i32): void {
  split(graph, side, target, slack, false, triesFor(graph), true);
}

/** Two sides of much the same weight, and a light separator. */
export function separate(graph: Graph, side: Ints): void {
  split(graph, side, graph.totalWeight / 2, graph.totalWeight / 10, true, triesFor(graph), true);
}
