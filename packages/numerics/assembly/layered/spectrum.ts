// The Hankel transform of what a layered Green's function has beside its images (Zinser, chapter 2), with reflection
// coefficients that are built layer by layer, so that no exponential grows. A vector is one complex number.
import { madd } from '../simd';
import { exp, sincos } from '../special/elementary';
import { COUNT, epsilonOf, imageOf, lambdaOf, thicknessOf, wordOf } from './stack';

/** Bytes between the rows of factors. The first `WORK` bytes after them are scratch. */
export const FACTORS: usize = 256;
export const WORK: usize = 32;

// Each thread has its own instance of the module, and so of these.
let stack: usize = 0;
let rows: usize = 0;
/** k² is this times i: k runs along the diagonal of the first quadrant, far from every pole and branch point. */
let square: f64 = 0;

function real(x: f64): v128 {
  return f64x2(x, 0);
}

export function times(a: v128, b: v128): v128 {
  const turned = f64x2.mul(v128.shuffle<f64>(b, b, 1, 0), f64x2(-1, 1));
  return madd(v128.shuffle<f64>(a, a, 0, 0), b, f64x2.mul(v128.shuffle<f64>(a, a, 1, 1), turned));
}

function over(a: v128, b: v128): v128 {
  const squares = f64x2.mul(b, b);
  return f64x2.div(times(a, f64x2.mul(b, f64x2(1, -1))), f64x2.add(squares, v128.shuffle<f64>(squares, squares, 1, 0)));
}

function scaled(factor: f64, a: v128): v128 {
  return f64x2.mul(f64x2.splat(factor), a);
}

function onePlus(a: v128): v128 {
  return f64x2.add(real(1), a);
}

/** h = √(k² + λ²). */
function rateOf(lambda: f64): v128 {
  const own = lambda * lambda;
  const re = sqrt(0.5 * (sqrt(own * own + square * square) + own));
  return f64x2(re, square / (2 * re));
}

function decay(rate: v128, distance: f64): v128 {
  const exponent = scaled(-distance, rate);
  if (f64x2.extract_lane(exponent, 0) < -700) return f64x2.splat(0);
  const work = rows + 4 * FACTORS;
  sincos(exponent, work, work + 16);
  return scaled(f64x2.extract_lane(exp(exponent), 0), f64x2(load<f64>(work, 24), load<f64>(work, 8)));
}

function across(layer: i32): v128 {
  return decay(rateOf(lambdaOf(stack, layer)), thicknessOf(stack, layer));
}

/** (a - a') / (a + a') with a = εh. The difference of the h is taken from that of their squares, or large k would lose it. */
function fresnel(layer: i32, beyond: i32): v128 {
  const lambda = lambdaOf(stack, layer),
    otherLambda = lambdaOf(stack, beyond);
  const epsilon = epsilonOf(stack, layer),
    otherEpsilon = epsilonOf(stack, beyond);
  const near = rateOf(lambda),
    far = rateOf(otherLambda);
  const apart = over(real((lambda - otherLambda) * (lambda + otherLambda)), f64x2.add(near, far));
  const difference = f64x2.add(
    scaled(epsilon - otherEpsilon, epsilon > otherEpsilon ? near : far),
    scaled(min(epsilon, otherEpsilon), apart),
  );
  return over(difference, f64x2.add(scaled(epsilon, near), scaled(otherEpsilon, far)));
}

/** What all the layers on one side of a layer send back into it, at its interface. */
function reflection(layer: i32, side: i32): v128 {
  let found = f64x2.splat(0);
  for (let beyond = side > 0 ? <i32>wordOf(stack, COUNT) - 1 : 0; beyond != layer; beyond -= side) {
    const own = fresnel(beyond - side, beyond);
    const passage = across(beyond);
    const echo = times(found, times(passage, passage));
    found = over(f64x2.add(own, echo), onePlus(times(own, echo)));
  }
  return found;
}

/** Points of one layer, at `count` distances from the interface on its `side`. */
@unmanaged
export class Heights {
  layer: i32;
  side: i32;
  count: i32;
  distances: usize;
}

/** Adds factor × exp(-rate × the distance from the interface on one side) to a row. */
function addWave(row: i32, points: Heights, side: i32, rate: v128, factor: v128): void {
  const thickness = thicknessOf(stack, points.layer);
  for (let index = 0; index < points.count; index++) {
    const distance = load<f64>(points.distances + 8 * index);
    const at = rows + FACTORS * row + 16 * index;
    const wave = decay(rate, side == points.side ? distance : thickness - distance);
    v128.store(at, f64x2.add(v128.load(at), times(factor, wave)));
  }
}

/**
 * Writes four rows, X, Y, X' and Y', for k² = i `kSquared`. The transform of the remainder, for a unit source times its
 * own ε, is X Y + X' Y', where X belongs to the targets and Y to the sources.
 */
export function spectralFactors(record: usize, kSquared: f64, targets: Heights, sources: Heights, out: usize): void {
  stack = record;
  square = kSquared;
  rows = out;
  memory.fill(out, 0, 4 * FACTORS);
  const layer = sources.layer;
  const forward = targets.layer < layer ? -1 : 1;
  const rate = rateOf(lambdaOf(stack, layer));
  const passage = across(layer);
  const ahead = reflection(layer, forward);
  const behind = reflection(layer, -forward);
  const free = over(real(0.5), rate);
  const returned = times(behind, passage);
  const multiple = over(free, f64x2.sub(real(1), times(times(ahead, passage), returned)));
  if (targets.layer == layer) {
    for (let side = 1, row = 0; row < 4; side = -side, row += 2) {
      const reflected = times(multiple, side == forward ? ahead : behind);
      addWave(row, targets, side, rate, real(1));
      addWave(row + 1, sources, side, rate, f64x2.sub(reflected, scaled(imageOf(stack, layer, side), free)));
      addWave(row + 1, sources, -side, rate, times(times(multiple, ahead), returned));
    }
    return;
  }
  let amplitude = times(multiple, onePlus(ahead));
  for (let next = layer + forward; ; next += forward) {
    const back = reflection(next, forward);
    const through = across(next);
    amplitude = over(amplitude, onePlus(times(back, times(through, through))));
    if (next == targets.layer) {
      addWave(0, targets, -forward, rateOf(lambdaOf(stack, next)), real(1));
      addWave(0, targets, forward, rateOf(lambdaOf(stack, next)), times(back, through));
      break;
    }
    amplitude = times(amplitude, times(through, onePlus(back)));
  }
  addWave(1, sources, forward, rate, amplitude);
  addWave(1, sources, -forward, rate, times(amplitude, returned));
  if (targets.layer != layer + forward) return;
  const common = rateOf(max(lambdaOf(stack, layer), lambdaOf(stack, targets.layer)));
  addWave(2, targets, -forward, common, real(1));
  addWave(3, sources, forward, common, over(real(-0.5 * (1 + imageOf(stack, layer, forward))), common));
}
