// The direct list of the fast sum, for two targets at a time, or for one with a centre. entries.ts gives the kernels.
import { madd, nmadd, sumLanes } from '../../../numerics/assembly/simd';
import { log } from '../../../numerics/assembly/special/elementary';
import { integerAt, numberAt, Plan } from '../expansions/state';
import { Both, hasNormal, hasPlain, holds, No, Normal, Plain, Yes } from '../variants';
import { ALONG_X, ALONG_Y, clear, FLOW_BYTES, PRESSURE, VELOCITY } from './goursat';
import { addTruncatedFlows, LANES_BYTES } from './truncated';

/** The row of strengths of one kind along an axis; 0 if there are none of that kind. */
export function strengthRow(plan: Plan, dipoles: bool, axis: i32): usize {
  if (!(dipoles ? plan.dipoles : plan.charges)) return 0;
  const row = axis * (plan.charges + plan.dipoles) + (dipoles ? plan.charges : 0);
  return plan.strengths + 8 * <usize>row * <usize>plan.sources;
}

function pairOf(array: usize, first: i32, second: i32): v128 {
  return f64x2(numberAt(array, first), numberAt(array, second));
}

/** The lanes of x and y are the two targets. Their flows lie one after the other. */
function writeFlows(at: usize, x: v128, y: v128): void {
  v128.store(at, f64x2.mul(v128.shuffle<f64>(x, y, 0, 2), f64x2.splat(1 / Math.PI)));
  v128.store(at, f64x2.mul(v128.shuffle<f64>(x, y, 1, 3), f64x2.splat(1 / Math.PI)), FLOW_BYTES);
}

function sumRanges<Source, Slopes>(plan: Plan, box: i32, first: i32, second: i32, flows: usize): void {
  const charge = hasPlain<Source>();
  const dipole = hasNormal<Source>();
  const zero = f64x2.splat(0);
  const x = pairOf(plan.targetX, first, second);
  const y = pairOf(plan.targetY, first, second);
  const fineX = pairOf(plan.targetFineX, first, second);
  const fineY = pairOf(plan.targetFineY, first, second);
  const xs = plan.sourceX;
  const ys = plan.sourceY;
  const fineXs = plan.sourceFineX;
  const fineYs = plan.sourceFineY;
  const normalXs = plan.normalX;
  const normalYs = plan.normalY;
  const forceXs = strengthRow(plan, false, 0);
  const forceYs = strengthRow(plan, false, 1);
  const stressletXs = strengthRow(plan, true, 0);
  const stressletYs = strengthRow(plan, true, 1);
  let u = zero;
  let v = zero;
  let ux = zero;
  let uy = zero;
  let vx = zero;
  let pressure = zero;
  for (let range = integerAt(plan.directStart, box); range < integerAt(plan.directStart, box + 1); range += 2) {
    let at = (<usize>integerAt(plan.directItems, range)) << 3;
    const end = (<usize>integerAt(plan.directItems, range + 1)) << 3;
    if (at == end) continue;
    do {
      const dx = f64x2.add(f64x2.sub(x, v128.load64_splat(xs + at)), f64x2.sub(fineX, v128.load64_splat(fineXs + at)));
      const dy = f64x2.add(f64x2.sub(y, v128.load64_splat(ys + at)), f64x2.sub(fineY, v128.load64_splat(fineYs + at)));
      const squared = madd(dx, dx, f64x2.mul(dy, dy));
      const coincide = f64x2.eq(squared, zero);
      const inverse = v128.andnot(f64x2.div(f64x2.splat(1), squared), coincide);
      const fx = charge ? f64x2.mul(f64x2.splat(0.25), v128.load64_splat(forceXs + at)) : zero;
      const fy = charge ? f64x2.mul(f64x2.splat(0.25), v128.load64_splat(forceYs + at)) : zero;
      const nx = dipole ? v128.load64_splat(normalXs + at) : zero;
      const ny = dipole ? v128.load64_splat(normalYs + at) : zero;
      const sx = dipole ? v128.load64_splat(stressletXs + at) : zero;
      const sy = dipole ? v128.load64_splat(stressletYs + at) : zero;
      const facing = f64x2.mul(madd(dx, nx, f64x2.mul(dy, ny)), inverse);
      const pulling = f64x2.mul(madd(dx, sx, f64x2.mul(dy, sy)), inverse);
      // Beside the logarithm, the velocity is radial × d.
      const ofDipole = dipole ? f64x2.mul(facing, pulling) : zero;
      const radial = charge ? madd(madd(dx, fx, f64x2.mul(dy, fy)), inverse, ofDipole) : ofDipole;
      u = madd(radial, dx, u);
      v = madd(radial, dy, v);
      if (charge) {
        const logs = v128.andnot(f64x2.mul(f64x2.splat(0.5), inline.always(log(squared))), coincide);
        u = nmadd(logs, fx, u);
        v = nmadd(logs, fy, v);
      }
      if (holds<Slopes>()) {
        const falling = f64x2.mul(f64x2.splat(2), f64x2.add(radial, ofDipole));
        const gx = nmadd(falling, dx, madd(nx, pulling, madd(sx, facing, fx)));
        const gy = nmadd(falling, dy, madd(ny, pulling, madd(sy, facing, fy)));
        ux = madd(f64x2.mul(dx, f64x2.sub(gx, fx)), inverse, f64x2.add(ux, radial));
        uy = madd(nmadd(fx, dy, f64x2.mul(dx, gy)), inverse, uy);
        vx = madd(nmadd(fy, dx, f64x2.mul(dy, gx)), inverse, vx);
        pressure = nmadd(madd(nx, sx, f64x2.mul(ny, sy)), inverse, madd(f64x2.splat(2), radial, pressure));
      }
    } while ((at += 8) < end);
  }
  writeFlows(flows + VELOCITY, u, v);
  writeFlows(flows + ALONG_X, ux, vx);
  writeFlows(flows + ALONG_Y, uy, f64x2.neg(ux));
  writeFlows(flows + PRESSURE, pressure, zero);
}

function sumRangesOf<Slopes>(plan: Plan, box: i32, first: i32, second: i32, flows: usize): void {
  if (!plan.dipoles) sumRanges<Plain, Slopes>(plan, box, first, second, flows);
  else if (!plan.charges) sumRanges<Normal, Slopes>(plan, box, first, second, flows);
  else sumRanges<Both, Slopes>(plan, box, first, second, flows);
}

/** Writes the flows at two targets of a box. */
export function sumDirectly(plan: Plan, box: i32, first: i32, second: i32, flows: usize): void {
  if (plan.derivatives) sumRangesOf<Yes>(plan, box, first, second, flows);
  else sumRangesOf<No>(plan, box, first, second, flows);
}

function addTruncatedRanges<Force, Slopes>(plan: Plan, box: i32, target: i32, lanes: usize): void {
  const force = holds<Force>();
  const dipole = plan.dipoles != 0;
  const zero = f64x2.splat(0);
  const x = f64x2.splat(numberAt(plan.targetX, target));
  const y = f64x2.splat(numberAt(plan.targetY, target));
  const fineX = f64x2.splat(numberAt(plan.targetFineX, target));
  const fineY = f64x2.splat(numberAt(plan.targetFineY, target));
  const placeX = f64x2.splat(-numberAt(plan.offsetX, target));
  const placeY = f64x2.splat(-numberAt(plan.offsetY, target));
  const order = plan.jetOrder;
  const normalXs = plan.normalX;
  const normalYs = plan.normalY;
  const forceXs = strengthRow(plan, false, 0);
  const forceYs = strengthRow(plan, false, 1);
  const stressletXs = strengthRow(plan, true, 0);
  const stressletYs = strengthRow(plan, true, 1);
  for (let range = integerAt(plan.directStart, box); range < integerAt(plan.directStart, box + 1); range += 2) {
    const end = (<usize>integerAt(plan.directItems, range + 1)) << 3;
    for (let at = (<usize>integerAt(plan.directItems, range)) << 3; at < end; at += 16) {
      // A lane past the end is put at the centre, where it is left out.
      const kept = at + 8 < end ? i64x2.splat(-1) : i64x2(-1, 0);
      const gapX = f64x2.add(
        f64x2.sub(x, v128.load(plan.sourceX + at)),
        f64x2.sub(fineX, v128.load(plan.sourceFineX + at)),
      );
      const gapY = f64x2.add(
        f64x2.sub(y, v128.load(plan.sourceY + at)),
        f64x2.sub(fineY, v128.load(plan.sourceFineY + at)),
      );
      // prettier-ignore
      inline.always(addTruncatedFlows<Force, Slopes>(
        order, v128.and(gapX, kept), v128.and(gapY, kept), placeX, placeY,
        force ? v128.load(forceXs + at) : zero, force ? v128.load(forceYs + at) : zero,
        dipole ? v128.load(stressletXs + at) : zero, dipole ? v128.load(stressletYs + at) : zero,
        dipole ? v128.load(normalXs + at) : zero, dipole ? v128.load(normalYs + at) : zero, lanes,
      ));
    }
  }
}

function addTruncatedRangesOf<Slopes>(plan: Plan, box: i32, target: i32, lanes: usize): void {
  if (plan.charges) addTruncatedRanges<Yes, Slopes>(plan, box, target, lanes);
  else addTruncatedRanges<No, Slopes>(plan, box, target, lanes);
}

/** Writes the flow at a target of a box, as its centre's expansion has it. `lanes` is scratch. */
export function sumTruncated(plan: Plan, box: i32, target: i32, flow: usize, lanes: usize): void {
  clear(lanes, LANES_BYTES);
  if (plan.derivatives) addTruncatedRangesOf<Yes>(plan, box, target, lanes);
  else addTruncatedRangesOf<No>(plan, box, target, lanes);
  for (let at: usize = 0; at < FLOW_BYTES; at += 8) store<f64>(flow + at, sumLanes(v128.load(lanes + 2 * at)));
}
