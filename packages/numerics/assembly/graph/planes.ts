// Separators from where the vertices lie. Planes across the axes and their diagonals, and a sphere for meshes that are
// graded toward a point, each halve the vertices. One pass over the edges measures all of them.
import { arena, Doubles, doubles, Ints, ints } from './arena';
import { Graph, SEPARATOR } from './graph';
import { refineSeparator, separatorCost } from './separator';

const GOLDEN_FRACTION: u32 = 0x9e3779b9;
/** A cut that leaves less than this share of the weight on one side is of no use. */
const LEAST_SHARE = 0.2;

/** The median of a sample, moved up a little so that a row of a grid stays on one side whatever the rounding. */
function middleOf(count: i32, values: Doubles, sample: Doubles): f64 {
  const size = min(count, 40 + count / 64);
  for (let i = 0; i < size; i++) sample[i] = values[<i32>((<u64>(<u32>i * GOLDEN_FRACTION) * <u64>count) >> 32)];
  const middle = size >> 1;
  for (let low = 0, high = size; high - low > 1;) {
    const pivot = sample[middle];
    sample[middle] = sample[high - 1];
    let below = low;
    for (let i = low; i < high - 1; i++) {
      const value = sample[i];
      sample[i] = sample[below];
      sample[below] = value;
      // Equal values go to either side in turn.
      below += i32(value < pivot) | (i32(value == pivot) & i);
    }
    sample[high - 1] = sample[below];
    sample[below] = pivot;
    if (below == middle) break;
    if (below < middle) low = below + 1;
    else high = below;
  }
  return sample[middle] + 1e-7 * abs(sample[size - 1] - sample[0]);
}

/** Sets one bit of `beyond` for the vertices whose value is above the middle, and returns what they weigh. */
function markBeyond(graph: Graph, values: Doubles, middle: f64, bit: i32, beyond: Ints): i32 {
  const weights = graph.weights;
  let weight = 0;
  for (let v = 0, count = graph.count; v < count; v++) {
    const above = i32(values[v] > middle);
    beyond[v] |= above << bit;
    weight += above * weights[v];
  }
  return weight;
}

function axisOf(places: Doubles, count: i32, axis: i32): Doubles {
  return changetype<Doubles>(changetype<usize>(places) + 8 * <usize>count * axis);
}

/** Gives each cut a bit of `beyond` and an entry of `weightBeyond`. `places` are moved to centre on their medians. */
function markCuts(graph: Graph, dimension: i32, places: Doubles, beyond: Ints, weightBeyond: Ints): void {
  const count = graph.count;
  const values = doubles(count);
  const sample = doubles(40 + count / 64);
  let cut = 0;
  for (let axis = 0; axis < dimension; axis++) {
    const x = axisOf(places, count, axis);
    const middle = middleOf(count, x, sample);
    for (let v = 0; v < count; v++) x[v] -= middle;
    weightBeyond[cut] = markBeyond(graph, x, 0, cut, beyond);
    cut++;
    for (let diagonal = 0; diagonal < 2 * axis; diagonal++, cut++) {
      const y = axisOf(places, count, diagonal >> 1);
      const sign: f64 = diagonal & 1 ? -1 : 1;
      for (let v = 0; v < count; v++) values[v] = x[v] + sign * y[v];
      weightBeyond[cut] = markBeyond(graph, values, middleOf(count, values, sample), cut, beyond);
    }
  }
  values.fill(count, 0);
  for (let axis = 0; axis < dimension; axis++) {
    const x = axisOf(places, count, axis);
    for (let v = 0; v < count; v++) values[v] += x[v] * x[v];
  }
  weightBeyond[cut] = markBeyond(graph, values, middleOf(count, values, sample), cut, beyond);
}

/** `places` holds one axis after another, and is spoilt. Returns false if no cut halves the vertices. */
export function separateByPlace(graph: Graph, dimension: i32, places: Doubles, side: Ints): bool {
  const mark = arena.top;
  const count = graph.count;
  const cuts = dimension * dimension + 1;
  const beyond = side.fill(count, 0);
  const weightBeyond = ints(cuts);
  markCuts(graph, dimension, places, beyond, weightBeyond);

  const start = graph.start;
  const neighbours = graph.neighbours;
  const touches = ints(count);
  const weightAlong = ints(2 * cuts).fill(2 * cuts, 0);
  for (let v = 0; v < count; v++) {
    const own = beyond[v];
    let crossed = 0;
    for (let edge = start[v], end = start[v + 1]; edge < end; edge++) crossed |= beyond[neighbours[edge]] ^ own;
    touches[v] = crossed;
    for (; crossed; crossed &= crossed - 1) {
      const cut = ctz(crossed);
      weightAlong[2 * cut + ((own >> cut) & 1)] += graph.weights[v];
    }
  }

  let best = -1;
  let leastCost: f64 = Infinity;
  for (let cut = 0; cut < cuts; cut++) {
    const far = weightBeyond[cut];
    const near = graph.totalWeight - far;
    const cost = separatorCost(weightAlong[2 * cut] + weightAlong[2 * cut + 1], near, far);
    if (cost >= leastCost || <f64>min(near, far) < LEAST_SHARE * graph.totalWeight) continue;
    best = cut;
    leastCost = cost;
  }
  if (best >= 0) {
    const thinner = i32(weightAlong[2 * best + 1] < weightAlong[2 * best]);
    for (let v = 0; v < count; v++) {
      const own = (beyond[v] >> best) & 1;
      side[v] = (touches[v] >> best) & i32(own == thinner) ? SEPARATOR : own;
    }
  }
  arena.top = mark;
  return best >= 0 && refineSeparator(graph, side) < Infinity;
}
