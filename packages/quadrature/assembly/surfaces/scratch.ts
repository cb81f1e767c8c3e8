// The rows of one thread's scratch memory, as offsets in bytes.

/** Room for the points of one line, or for the nodes of a panel. */
export const ROW: usize = 264 * 8;
/** The parameters and weights of a line's points. */
export const PLACE: usize = 0;
export const WEIGHT: usize = ROW;
/** Three rows each: target less source, and the source's normal times its weight. */
export const OFFSET: usize = 2 * ROW;
export const NORMAL: usize = 5 * ROW;
export const DISTANCE: usize = 8 * ROW;
export const INVERSE: usize = 9 * ROW;
/** The offset along the target's normal and along the source's, the product of the normals, and the weight. */
export const ALONG_TARGET: usize = 10 * ROW;
export const ALONG_SOURCE: usize = 11 * ROW;
export const NORMALS: usize = 12 * ROW;
export const AREA: usize = 13 * ROW;
/** exp(ikr) / 4πr. */
export const GREEN_RE: usize = 14 * ROW;
export const GREEN_IM: usize = 15 * ROW;
/** The series of the panel along one line. */
export const LINE: usize = 16 * ROW;
/** One jet, the target with its normal, and the singularities across the lines. */
export const POINT: usize = 17 * ROW;
export const TARGET: usize = POINT + 128;
export const ROOTS: usize = POINT + 256;
export const LINE_MOMENTS: usize = POINT + 512;
/** The terms that act between the present target and panel. */
export const TERMS: usize = 18 * ROW;
/** Four rows: S, D, S' and D' of a layered kernel. */
export const LAYERS: usize = 20 * ROW;
/** Chebyshev polynomials at a line's points. */
export const CHEBYSHEV: usize = 24 * ROW;
/** A row for the integrand of each channel, and then one for its moments. */
export const CHANNELS: usize = 40 * ROW;

/** Bytes in a jet: a position, its derivatives in s and in t, and a spare number. */
export const JET: usize = 80;
export const BY_S: usize = 24;
export const BY_T: usize = 48;
/** Bytes in a term: its channel, its stack, k, and the complex factors of S, D, S' and D'. */
export const TERM: usize = 96;
