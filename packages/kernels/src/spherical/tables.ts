// The tables that serve every wavenumber. Those of a lower order are the start of those of a higher one.
import type { Workspace } from '@huygens/numerics';

/** Tables are kept for good, so they come in few sizes. */
const ORDER_STEP = 16;
const CIRCLE_STEPS = 512;

/** For each n and m < n, the a and b of Y_nm = a z Y_(n-1)m - b Y_(n-2)m; then the c of Y_nn = c (x + iy) Y_(n-1)(n-1). */
function legendreFactors(order: number): number[] {
  const factors: number[] = [];
  for (let n = 0; n <= order; n++) {
    for (let m = 0; m < n; m++) {
      const root = Math.sqrt(n * n - m * m);
      factors.push((2 * n - 1) / root, Math.sqrt((n - 1) ** 2 - m * m) / root);
    }
    factors.push(n > 1 ? Math.sqrt(1 - 0.5 / n) : 1, 0);
  }
  return factors;
}

/** Wigner's d^n(π/2) without its alternating signs, by columns (Trapani and Navaza, Acta Cryst. A62, 2006). */
function quarterTurn(n: number): Float64Array[] {
  const links = Array.from({ length: n + 1 }, (_, m) => Math.sqrt((n - m) * (n + m + 1)));
  const columns = new Array<Float64Array>(n + 1);
  for (let m = n, edge = 2 ** -n; m >= 0; edge *= Math.sqrt((n + m) / (n - m + 1)), m--) {
    const column = (columns[m] = new Float64Array(n + 2));
    column[n] = edge;
    for (let row = n; row > 0; row--) {
      column[row - 1] = (2 * m * column[row] - links[row] * column[row + 1]) / links[row - 1];
    }
  }
  return columns;
}

/** What swapping x with z does to the harmonics, in the blocks and strips of assembly/spherical/translate.ts. */
function swapMatrices(order: number): number[] {
  const entries: number[] = [];
  const weight = (m: number): number => (m > 0 ? Math.SQRT2 : 1);
  for (let n = 0; n <= order; n++) {
    const columns = quarterTurn(n);
    for (let block = 0; block < 4; block++) {
      const sine = block >> 1;
      const first = sine + (block & 1);
      for (let row = first; row <= n; row += 4) {
        for (let m = sine + ((n + first) & 1); m <= n; m += 2) {
          const second = row + 2 <= n ? Math.SQRT2 * columns[m][row + 2] : 0;
          entries.push(weight(m) * weight(row) * columns[m][row], weight(m) * second);
        }
      }
    }
  }
  return entries;
}

/** Cosines and sines in turn. The angles run from 0 to π and then from -π, where they are rounded least. */
function circlePoints(): number[] {
  return Array.from({ length: CIRCLE_STEPS }, (_, step) => {
    const angle = 2 * Math.PI * (step / CIRCLE_STEPS - Math.round(step / CIRCLE_STEPS));
    return [Math.cos(angle), Math.sin(angle)];
  }).flat();
}

export function tablesFor(order: number, workspace: Workspace): Record<'swap' | 'legendre' | 'circle', Float64Array> {
  // Hessians take two degrees more.
  const size = ORDER_STEP * Math.ceil((order + 2) / ORDER_STEP);
  return {
    swap: workspace.constant(`swap of harmonics ${size}`, () => swapMatrices(size)),
    legendre: workspace.constant(`recurrence of harmonics ${size}`, () => legendreFactors(size)),
    circle: workspace.constant(circlePoints, circlePoints),
  };
}
