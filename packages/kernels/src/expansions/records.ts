// Records for WebAssembly. Their fields stand in the order of the classes in assembly/expansions.
import type { Workspace } from '@huygens/numerics';

/** An integer, or an array that stands for its address. */
type Field = number | boolean | ArrayBufferView | undefined;

export const BLANK_PLAN = {
  planes: 0,
  hankel: 0,
  highestOrder: 0,
  longestSpectrum: 0,
  vectors: 0,
  charges: 0,
  dipoles: 0,
  farOnly: 0,
  derivatives: 0,
  jetOrder: 0,
  scratch: 0,
  scratchBytes: 0,
  sources: 0,
  sourceX: 0,
  sourceY: 0,
  sourceFineX: 0,
  sourceFineY: 0,
  normalX: 0,
  normalY: 0,
  targets: 0,
  targetX: 0,
  targetY: 0,
  targetFineX: 0,
  targetFineY: 0,
  offsetX: 0,
  offsetY: 0,
  level: 0,
  parent: 0,
  firstChild: 0,
  orthant: 0,
  centreX: 0,
  centreY: 0,
  centreFineX: 0,
  centreFineY: 0,
  sourceStart: 0,
  sourceEnd: 0,
  targetCount: 0,
  groups: 0,
  peerStart: 0,
  peers: 0,
  multipoleStart: 0,
  multipoleItems: 0,
  localStart: 0,
  localItems: 0,
  directStart: 0,
  directItems: 0,
  topLevel: 0,
  levels: 0,
  directions: 0,
  span: 0,
  strengths: 0,
  sums: 0,
  multipoles: 0,
  locals: 0,
  spectra: 0,
};

export type PlanFields = Record<keyof typeof BLANK_PLAN, Field>;

/** The doubles, and then the fields as 32 bits each. */
export function writeRecord(
  workspace: Workspace,
  doubles: readonly number[],
  fields: Record<string, Field>,
): Int32Array {
  const values = Object.values(fields);
  const record = workspace.int32(2 * doubles.length + values.length);
  new Float64Array(record.buffer, record.byteOffset, doubles.length).set(doubles);
  values.forEach((value, index) => {
    record[2 * doubles.length + index] = typeof value === 'object' ? value.byteOffset : Number(value ?? 0);
  });
  return record;
}
