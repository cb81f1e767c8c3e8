// The layers of the Green's function of a stack along a row of sources. No image of a target is closer to a panel than
// the target itself, so the rules that follow the target serve for the whole kernel.
import { dropCoincident, imageDistance, layeredRow, setRows, setTarget } from '../../../numerics/assembly/layered/row';
import { lambdaOf, layerAt } from '../../../numerics/assembly/layered/stack';
import { madd } from '../../../numerics/assembly/simd';
import { AREA, CHANNELS, LAYERS, NORMAL, OFFSET, ROW } from './scratch';

// Each thread has its own instance of the module, and so of these.
let targetHeight: f64 = 0;
let panelHeight: f64 = 0;

/** The record of a term's stack, or 0 if its kernel is that of free space. */
export function stackOf(term: usize): usize {
  return load<u32>(term, 4);
}

export function setThread(thread: i32, scratch: usize): void {
  setRows(thread, scratch + OFFSET, scratch + NORMAL, scratch + LAYERS, ROW);
}

/** `point` holds the target's position and normal, and `centre` is the panel's. */
export function setPair(point: usize, centre: usize): void {
  targetHeight = load<f64>(point, 16);
  panelHeight = load<f64>(centre, 16);
  setTarget(targetHeight, load<f64>(point, 24), load<f64>(point, 32), load<f64>(point, 40));
}

/** The stronger of the screenings at the target and at the panel. */
export function screeningOf(stack: usize): f64 {
  return max(lambdaOf(stack, layerAt(stack, targetHeight)), lambdaOf(stack, layerAt(stack, panelHeight)));
}

/** How far from the target a term is free of images. */
export function clearanceOf(term: usize): f64 {
  return stackOf(term) ? imageDistance(stackOf(term)) : Infinity;
}

export function fillLayers(stack: usize, bytes: usize): void {
  layeredRow(stack, layerAt(stack, panelHeight), bytes);
  dropCoincident(bytes);
}

export function addLayeredTerm(scratch: usize, bytes: usize, term: usize, complex: bool): void {
  for (let part = 0; part <= i32(complex); part++) {
    const out = CHANNELS + ROW * (load<i32>(term) + part);
    const factors = term + 24 + 8 * part;
    let at = scratch;
    do {
      let single = f64x2.mul(v128.load(at, LAYERS), v128.load64_splat(factors));
      single = madd(v128.load(at, LAYERS + 2 * ROW), v128.load64_splat(factors, 32), single);
      let sum = madd(single, v128.load(at, AREA), v128.load(at + out));
      sum = madd(v128.load(at, LAYERS + ROW), v128.load64_splat(factors, 16), sum);
      v128.store(at + out, madd(v128.load(at, LAYERS + 3 * ROW), v128.load64_splat(factors, 48), sum));
    } while ((at += 16) < scratch + bytes);
  }
}
