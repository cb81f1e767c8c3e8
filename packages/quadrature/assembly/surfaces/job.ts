// The records that src/surfaces/corrections.ts writes.

/** The words of a job. */
export enum Job {
  Starts,
  Pairs,
  Offsets,
  Entries,
  Panels,
  Elements,
  Single,
  Channels,
  Complex,
  Order,
  Derivatives,
  TermCount,
  Nodes,
  Targets,
  Terms,
  Gauss,
  LogRule,
  FinitePartRule,
  Scratch,
}

/** The words of a panel. */
export enum Panel {
  Geometry,
  Size,
  First,
  Count,
  Element,
  Face,
}

export const PANEL: usize = 24;

export function word(record: usize, index: i32): usize {
  return load<u32>(record + 4 * index);
}
