/** About 50 ms of one thread, in entries of the operator and in operations of a matrix product. */
export const ENTRIES_PER_SLICE = 2e6;
export const FLOPS_PER_SLICE = 1e9;

export type Checkpoint = () => Promise<void>;

/** Does `work` on consecutive ranges of at most about `most` items, with a checkpoint between them. */
export async function inSlices(
  items: number,
  most: number,
  checkpoint: Checkpoint,
  work: (first: number, count: number) => void,
): Promise<void> {
  const step = Math.max(32, Math.floor(most));
  for (let first = 0; first < items; first += step) {
    if (first > 0) await checkpoint();
    work(first, Math.min(step, items - first));
  }
}
