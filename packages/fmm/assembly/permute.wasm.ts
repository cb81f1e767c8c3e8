// Moves numbers between the caller's order and the tree's.

export function gather(task: i32, _thread: i32, share: i32, count: i32, order: usize, from: usize, to: usize): void {
  const end = <usize>min(count, (task + 1) * share);
  for (let i = <usize>(task * share); i < end; i++) {
    store<f64>(to + 8 * i, load<f64>(from + 8 * load<u32>(order + 4 * i)));
  }
}

export function scatter(task: i32, _thread: i32, share: i32, count: i32, order: usize, from: usize, to: usize): void {
  const end = <usize>min(count, (task + 1) * share);
  for (let i = <usize>(task * share); i < end; i++) {
    store<f64>(to + 8 * load<u32>(order + 4 * i), load<f64>(from + 8 * i));
  }
}
