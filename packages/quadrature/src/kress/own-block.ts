// The Martensen-Kussmaul rule as in Kress (1991, 1995): each kernel is split as A log(4 sin²((t - τ)/2)) + B, and the
// trigonometric interpolant of A × density is integrated exactly.
import { RUN, type Sources, type Targets, type Trace } from '@huygens/core';
import { fft, plus, times, widthOf, type Workspace } from '@huygens/numerics';
import { memoized } from '../rule/memo.ts';
import type { CurveNodes } from '../rule/nodes.ts';
import { singularities, sliceSides } from '../rule/trace.ts';
import type { Ring } from './ring.ts';

/** Where Im k × distance is beyond this, the coefficient A, which grows exponentially, is faded out. */
const PLATEAU = 6;

/**
 * The factor of A in the entry m places from the diagonal, twice over so that any row finds its own in one piece.
 * At m = 0 it lacks log|x'|.
 */
const logFactors = memoized((count: number): Float64Array => {
  const spectrum = new Float64Array(2 * count);
  for (let m = 1; m < count; m++) spectrum[2 * m] = -0.5 / Math.min(m, count - m);
  fft(spectrum);
  return Float64Array.from({ length: 2 * count }, (_, index) => {
    const m = index % count;
    return spectrum[2 * m] - (m === 0 ? 0 : Math.log(2 * Math.sin((Math.PI * Math.min(m, count - m)) / count)));
  });
});

/** What turns the trapezoidal rule for 1/(8π sin²) into the multiplier -|m|/2, m places from the diagonal. */
const poleFactors = memoized((count: number): Float64Array =>
  Float64Array.from({ length: count }, (_, m) =>
    m === 0 ? 0 : (m % 2 === 1 ? 1 : -1) / (4 * count * Math.sin((Math.PI * Math.min(m, count - m)) / count) ** 2),
  ),
);

/** A window of Im k × distance. It is entire, and so flat at 0 that the rule keeps an order above 16. */
function fade(x: number): number {
  return Math.exp(-((x / PLATEAU) ** 16));
}

function fadedFactors(
  { position: [x, y] }: CurveNodes,
  { first, count }: Ring,
  damping: number,
): Float64Array | undefined {
  let reach = 0;
  for (let j = first; j < first + count; j++) reach = Math.max(reach, Math.hypot(x[j] - x[first], y[j] - y[first]));
  if (damping * reach <= PLATEAU) return undefined;
  const circulant = logFactors(count);
  const factors = new Float64Array(count * count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      const distance = Math.sqrt((x[first + i] - x[first + j]) ** 2 + (y[first + i] - y[first + j]) ** 2);
      factors[i * count + j] = circulant[count - i + j] * fade(damping * distance);
    }
  }
  return factors;
}

/** Row i of the pole's corrections. Its diagonal makes the discrete D' of Laplace's kernel annihilate constants. */
function poleRow(nodes: CurveNodes, { first, count }: Ring, i: number, row: Float64Array): void {
  const [[x, y], [fineX, fineY], [nx, ny]] = [nodes.position, nodes.residue, nodes.normal];
  const { weight } = nodes;
  const factors = poleFactors(count);
  const target = first + i;
  const slowness = (2 * Math.PI) / (count * weight[target]);
  let sum = 0;
  for (let j = 0, source = first; j < count; j++, source++) {
    if (j === i) continue;
    const dx = x[target] - x[source] + (fineX[target] - fineX[source]);
    const dy = y[target] - y[source] + (fineY[target] - fineY[source]);
    const inverse = 1 / (dx * dx + dy * dy);
    const across = (dx * nx[target] + dy * ny[target]) * (dx * nx[source] + dy * ny[source]) * inverse;
    row[j] = slowness * factors[Math.abs(i - j)];
    sum +=
      row[j] +
      (weight[source] * inverse * (nx[target] * nx[source] + ny[target] * ny[source] - 2 * across)) / (2 * Math.PI);
  }
  row[i] = -sum;
}

/** Writes the entries between the nodes of one ring: row i goes to entry `offsets[i]` of `out`. */
export function fillOwnBlock(
  {
    trace,
    sides,
    nodes,
    ring,
  }: { trace: Trace; sides: { targets: Targets; sources: Sources }; nodes: CurveNodes; ring: Ring },
  { offsets, out, complex }: { offsets: Int32Array; out: Float64Array; complex: boolean },
  workspace: Workspace,
): void {
  const { first, count } = ring;
  const { kernel } = trace.potential;
  const circulant = logFactors(count);
  const faded = fadedFactors(nodes, ring, kernel.wavenumber.im);
  const runs = new Int32Array(RUN * count);
  for (let i = 0; i < count; i++) runs.set([i, 0, count, offsets[i], faded ? i * count : count - i], RUN * i);
  kernel.fill(
    { ...sliceSides(sides, first, first + count), runs, logFactors: faded ?? circulant, out, complex },
    workspace,
  );

  const width = widthOf(complex);
  const singularityAt = singularities(trace, nodes);
  const row = new Float64Array(count);
  for (let i = 0, node = first; i < count; i++, node++) {
    const { pole, log, constant, curvature } = singularityAt(node);
    const logSpeed = Math.log((nodes.weight[node] * count) / (2 * Math.PI));
    const limit = plus(plus(constant, times(curvature, nodes.curvature[node])), times(log, circulant[0] + logSpeed));
    const start = width * offsets[i];
    out[start + width * i] = nodes.weight[node] * limit.re;
    if (complex) out[start + 2 * i + 1] = nodes.weight[node] * limit.im;
    if (pole.re === 0 && pole.im === 0) continue;
    poleRow(nodes, ring, i, row);
    for (let j = 0; j < count; j++) {
      out[start + width * j] += pole.re * row[j];
      if (complex) out[start + 2 * j + 1] += pole.im * row[j];
    }
  }
}
