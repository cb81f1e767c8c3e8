/** Numbers to swap with one other rank. Either array may be empty. */
export interface Message {
  readonly rank: number;
  readonly send: Float64Array;
  /** Of the length that the other rank sends. */
  readonly receive: Float64Array;
}

/** The line between the ranks that run one solve together. All of them run the same program on the same problem. */
export interface Transport {
  readonly rank: number;
  readonly size: number;
  /** How many threads a rank can run without taking cores from another. The same on all. */
  readonly threads?: number;
  /** Involves only the ranks that are named, each of which names this one. Their calls are matched in order. */
  exchange(messages: readonly Message[]): Promise<void>;
  /** Replaces the values by their sums over all ranks, with the same bits on each. */
  sum(values: Float64Array): Promise<void>;
  /** Gives every rank the values of each, whatever their lengths. */
  share(values: Float64Array): Promise<Float64Array[]>;
}
