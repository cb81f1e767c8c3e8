// Types that stand for constants, so that a generic loop is compiled once for each case without the parts it lacks.

/** Charges or values alone. */
export type Plain = i8;
/** Dipoles or derivatives alone. */
export type Normal = i16;
export type Both = i32;
export type No = i8;
export type Yes = i16;

export function hasPlain<Kind>(): bool {
  return sizeof<Kind>() != sizeof<Normal>();
}

export function hasNormal<Kind>(): bool {
  return sizeof<Kind>() != sizeof<Plain>();
}

export function holds<Kind>(): bool {
  return sizeof<Kind>() == sizeof<Yes>();
}
