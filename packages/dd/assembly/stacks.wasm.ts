// Moves entries between a rank's vectors and its stacks. Each task takes `share` of the `count` entries written.

/** to[i] = from[places[i]], or 0 where the place is negative. */
export function gather(
  task: i32,
  _thread: i32,
  share: i32,
  count: i32,
  places: usize,
  from: usize,
  to: usize,
  complex: bool,
): void {
  const last = <usize>min((task + 1) * share, count);
  for (let i = <usize>(task * share); i < last; i++) {
    const place = load<i32>(places + 4 * i);
    if (complex) v128.store(to + 16 * i, place < 0 ? f64x2.splat(0) : v128.load(from + 16 * <usize>place));
    else store<f64>(to + 8 * i, place < 0 ? 0 : load<f64>(from + 8 * <usize>place));
  }
}

/** to[i] = the sum of `from` at the places from start[i] up to start[i + 1]. */
export function collect(
  task: i32,
  _thread: i32,
  share: i32,
  count: i32,
  start: usize,
  places: usize,
  from: usize,
  to: usize,
  complex: bool,
): void {
  const last = <usize>min((task + 1) * share, count);
  for (let i = <usize>(task * share); i < last; i++) {
    let sum = f64x2.splat(0);
    for (let item = load<usize>(start + 4 * i); item < load<usize>(start + 4 * i, 4); item++) {
      const place = load<usize>(places + 4 * item);
      sum = f64x2.add(sum, complex ? v128.load(from + 16 * place) : v128.load64_zero(from + 8 * place));
    }
    if (complex) v128.store(to + 16 * i, sum);
    else v128.store64_lane(to + 8 * i, sum, 0);
  }
}

/** x[i] = weights[i] x[i]. */
export function weigh(task: i32, _thread: i32, share: i32, count: i32, weights: usize, x: usize, complex: bool): void {
  const last = <usize>min((task + 1) * share, count);
  for (let i = <usize>(task * share); i < last; i++) {
    if (complex) v128.store(x + 16 * i, f64x2.mul(v128.load(x + 16 * i), v128.load64_splat(weights + 8 * i)));
    else store<f64>(x + 8 * i, load<f64>(x + 8 * i) * load<f64>(weights + 8 * i));
  }
}
