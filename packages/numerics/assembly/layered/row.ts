// The Green's function of a stack, times ε at the source, between one target and a row of sources in one layer. It is
// the free field and the nearest images in closed form, and a tabulated remainder.
import { madd, nmadd } from '../simd';
import { exp } from '../special/elementary';
import { Interval, INTERVAL, INTERVALS, SLICE, slicedCell, storeOf } from './cells';
import { FINEST, imageOf, lambdaOf, layerAt, levelOf, ORDER, SLACK, thicknessOf, wordOf } from './stack';

/** A cell spans at most this many screening lengths next to an interface, and this share of its layer. */
const SCREENING_LENGTHS: f64 = 1.5;
const LAYER_SHARE: f64 = 1.0 / 6;

// Each thread has its own instance of the module, and so of these.
let offsets: usize = 0;
let normals: usize = 0;
let results: usize = 0;
let stride: usize = 0;
let thread = 0;
let height: f64 = 0;
let normalX: f64 = 0;
let normalY: f64 = 0;
let normalZ: f64 = 0;

/** Rows lie `bytes` apart: three of target less source, three of the sources' normals, and S, D, S' and D'. */
export function setRows(own: i32, ofOffsets: usize, ofNormals: usize, out: usize, bytes: usize): void {
  thread = own;
  offsets = ofOffsets;
  normals = ofNormals;
  results = out;
  stride = bytes;
}

export function setTarget(z: f64, nx: f64, ny: f64, nz: f64): void {
  height = z;
  normalX = nx;
  normalY = ny;
  normalZ = nz;
}

function addTo(at: usize, value: v128): void {
  v128.store(at, f64x2.add(v128.load(at), value));
}

/** Adds strength × exp(-λr) / 4πr, where the vertical offset is `shift` + `mirror` × that of the source. */
function addPole(bytes: usize, strength: f64, lambda: f64, shift: f64, mirror: f64): void {
  const nx = f64x2.splat(normalX),
    ny = f64x2.splat(normalY),
    nz = f64x2.splat(normalZ);
  const flip = f64x2.splat(mirror),
    rate = f64x2.splat(lambda);
  const step = stride;
  let at: usize = 0;
  do {
    const x = v128.load(offsets + at),
      y = v128.load(offsets + step + at),
      z = madd(flip, v128.load(offsets + 2 * step + at), f64x2.splat(shift));
    const mx = v128.load(normals + at),
      my = v128.load(normals + step + at),
      mz = f64x2.mul(flip, v128.load(normals + 2 * step + at));
    const r = f64x2.sqrt(madd(x, x, madd(y, y, f64x2.mul(z, z))));
    const inverse = v128.and(f64x2.div(f64x2.splat(1), r), f64x2.gt(r, f64x2.splat(0)));
    let green = f64x2.mul(inverse, f64x2.splat(0.07957747154594767 * strength));
    if (lambda != 0) green = f64x2.mul(green, inline.always(exp(f64x2.neg(f64x2.mul(rate, r)))));
    const a = f64x2.mul(inverse, madd(x, nx, madd(y, ny, f64x2.mul(z, nz))));
    const b = f64x2.mul(inverse, madd(x, mx, madd(y, my, f64x2.mul(z, mz))));
    const both = f64x2.mul(a, b);
    const fall = f64x2.mul(f64x2.add(rate, inverse), green);
    const bent = nmadd(f64x2.splat(3), both, madd(nx, mx, madd(ny, my, f64x2.mul(nz, mz))));
    const screened = f64x2.mul(f64x2.mul(rate, rate), f64x2.mul(both, green));
    inline.always(addTo(results + at, green));
    inline.always(addTo(results + step + at, f64x2.mul(fall, b)));
    inline.always(addTo(results + 2 * step + at, f64x2.neg(f64x2.mul(fall, a))));
    inline.always(addTo(results + 3 * step + at, f64x2.sub(f64x2.mul(f64x2.mul(fall, inverse), bent), screened)));
  } while ((at += 16) < bytes);
}

function powerBelow(x: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(x) & 0x7ff0000000000000);
}

/** The side of the layer whose interface is nearer. */
function sideAt(stack: usize, layer: i32, z: f64): i32 {
  return levelOf(stack, layer, 1) - z < z - levelOf(stack, layer, -1) ? 1 : -1;
}

/** The longest interval that may hold a point at this distance from its interface. */
function longestAt(distance: f64, thick: f64, screened: f64): f64 {
  return min(thick, max(screened, 0.5 * powerBelow(distance)));
}

/** Says whether the interval has changed. */
function moveTo(interval: Interval, size: f64, index: i32, side: i32): bool {
  if (interval.size == size && interval.index == index && interval.side == side) return false;
  interval.size = size;
  interval.index = index;
  interval.side = side;
  return true;
}

function addRemainder(stack: usize, bytes: usize, own: i32, z: f64, layer: i32): void {
  const room = storeOf(stack, thread);
  const lateral = changetype<Interval>(room + INTERVALS);
  const target = changetype<Interval>(room + INTERVALS + INTERVAL);
  const source = changetype<Interval>(room + INTERVALS + 2 * INTERVAL);
  const order = <i32>wordOf(stack, ORDER);
  const ownSide = sideAt(stack, own, z);
  const anchor = levelOf(stack, own, ownSide);
  const distance = abs(z - anchor);
  const ownLongest = longestAt(
    distance,
    powerBelow(LAYER_SHARE * thicknessOf(stack, own)),
    powerBelow(SCREENING_LENGTHS / lambdaOf(stack, own)),
  );
  const thick = powerBelow(LAYER_SHARE * thicknessOf(stack, layer));
  const screened = powerBelow(SCREENING_LENGTHS / lambdaOf(stack, layer));
  const least = max(distance, load<f64>(stack, FINEST));
  const low = levelOf(stack, layer, -1),
    high = levelOf(stack, layer, 1);
  const step = stride;
  target.layer = own;
  source.layer = layer;
  lateral.size = 0;
  let cell: usize = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    const x = load<f64>(offsets + at),
      y = load<f64>(offsets + step + at),
      dz = load<f64>(offsets + 2 * step + at);
    const square = x * x + y * y;
    const rho = sqrt(square);
    const isHigh = high - z + dz < z - low - dz;
    const depth = max(0, isHigh ? high - z + dz : z - low - dz);
    const gap = 0.5 * abs((isHigh ? high : low) - anchor);
    const size = 0.5 * powerBelow(max(max(rho, depth), max(least, gap)));
    const tall = min(size, inline.always(longestAt(depth, thick, screened)));
    const inverse = 1 / size,
      inverseTall = 1 / tall;
    const column = <i32>(rho * inverse),
      tier = <i32>(depth * inverseTall);
    const side = isHigh ? 1 : -1;
    if (
      (<i32>inline.always(moveTo(lateral, size, column, 0))) | (<i32>inline.always(moveTo(source, tall, tier, side)))
    ) {
      const ownSize = min(size, ownLongest);
      moveTo(target, ownSize, <i32>(distance / ownSize), ownSide);
      cell = slicedCell(stack, room, distance);
    }

    // Round the axis the variable is ρ². The lanes are the remainder, and its derivative in the target's height.
    const u = f64x2.splat(2 * (column == 0 ? square * inverse * inverse : rho * inverse - <f64>column) - 1);
    const v = f64x2.splat(2 * (depth * inverseTall - <f64>tier) - 1);
    let f = f64x2.splat(0);
    let fu = f,
      fuu = f,
      fv = f,
      fuv = f;
    let from = cell + SLICE;
    let terms = 0;
    do {
      let g = v128.load(from);
      let gv = f64x2.splat(0);
      const end = from + 16 * ++terms;
      while ((from += 16) < end) {
        gv = madd(gv, v, g);
        g = madd(g, v, v128.load(from));
      }
      fuu = madd(fuu, u, fu);
      fu = madd(fu, u, f);
      f = madd(f, u, g);
      fuv = madd(fuv, u, fv);
      fv = madd(fv, u, gv);
    } while (terms < order);

    // With R = (1/ρ) ∂/∂ρ: `radial` turns ∂/∂u into R, and `twice` is R² of the remainder.
    const radial = column == 0 ? 4 * inverse * inverse : (2 * inverse) / rho;
    const once = radial * f64x2.extract_lane(fu, 0);
    const twice = 2 * radial * radial * f64x2.extract_lane(fuu, 0) - (column == 0 ? 0 : once / square);
    const mx = load<f64>(normals + at),
      my = load<f64>(normals + step + at);
    const mz = load<f64>(normals + 2 * step + at) * (isHigh ? -2 : 2) * inverseTall;
    const a = normalX * x + normalY * y,
      b = mx * x + my * y;
    const mixed =
      a * (mz * radial * f64x2.extract_lane(fuv, 0) - b * twice) +
      normalZ * (mz * f64x2.extract_lane(fv, 1) - b * radial * f64x2.extract_lane(fu, 1)) -
      once * (normalX * mx + normalY * my);
    inline.always(addOne(results + at, f64x2.extract_lane(f, 0)));
    inline.always(addOne(results + step + at, mz * f64x2.extract_lane(fv, 0) - b * once));
    inline.always(addOne(results + 2 * step + at, normalZ * f64x2.extract_lane(f, 1) + a * once));
    inline.always(addOne(results + 3 * step + at, mixed));
  }
}

function addOne(at: usize, value: f64): void {
  store<f64>(at, load<f64>(at) + value);
}

/** The target's distance from its nearest image: infinite if it has none, or if it lies on an interface. */
export function imageDistance(stack: usize): f64 {
  const layer = layerAt(stack, height);
  const distance = abs(height - levelOf(stack, layer, sideAt(stack, layer, height)));
  return distance > load<f64>(stack, SLACK) ? 2 * distance : Infinity;
}

/** For sources in `layer`. One that coincides with the target gives what is left without its free field. */
export function layeredRow(stack: usize, layer: i32, bytes: usize): void {
  const own = layerAt(stack, height);
  const floor = levelOf(stack, own, -1);
  const z = height - floor > load<f64>(stack, SLACK) ? height : floor;
  const lambda = lambdaOf(stack, layer);
  for (let row = results; row < results + 4 * stride; row += stride)
    for (let at = row; at < row + bytes; at += 16) v128.store(at, f64x2.splat(0));
  if (own == layer) {
    addPole(bytes, 1, lambda, 0, 1);
    for (let side = -1; side < 2; side += 2) {
      const strength = imageOf(stack, layer, side);
      if (strength != 0) addPole(bytes, strength, lambda, 2 * (z - levelOf(stack, layer, side)), -1);
    }
  } else if (abs(own - layer) == 1)
    addPole(bytes, 1 + imageOf(stack, layer, own - layer), max(lambda, lambdaOf(stack, own)), 0, 1);
  if (load<f64>(stack, FINEST) < Infinity) addRemainder(stack, bytes, own, z, layer);
}

/** Gives 0 for the sources that coincide with the target. */
export function dropCoincident(bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 8) {
    if (load<f64>(offsets + at) != 0 || load<f64>(offsets + stride + at) != 0) continue;
    if (load<f64>(offsets + 2 * stride + at) != 0) continue;
    for (let row = results; row < results + 4 * stride; row += stride) store<f64>(row + at, 0);
  }
}
