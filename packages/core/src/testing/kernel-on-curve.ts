// What product integration relies on: a kernel less its stated pole and logarithm is smooth, with the stated limit.
import { type Complex, magnitude, plus, times } from '@huygens/numerics';
import type { CurveBehaviour, Layer, Tensor } from '../contracts/kernel.ts';
import { chebyshevPoints, interpolate } from '../kernels/extrapolate.ts';
import { bilinear, metricOf } from '../kernels/tensor.ts';
import type { Finding } from './findings.ts';
import { type KernelProbe, LAYERS, type Pair, unit } from './kernel-probe.ts';

const SAMPLES = 20;
const BETWEEN = [-0.6, 0.13];

/** A circle through the target. With a negative radius its normal points inward. */
interface Arc {
  readonly angle: number;
  readonly radius: number;
  readonly halfTurn: number;
}

function pairOn({ angle, radius, halfTurn }: Arc, t: number): Pair {
  const turn = halfTurn * t;
  const offset = unit(angle + (turn - Math.PI) / 2, 2 * radius * Math.sin(turn / 2));
  return { offset, target: unit(angle), source: unit(angle + turn) };
}

/** The P of `Singularity`. */
function poleKernel(tensor: Tensor | undefined, { offset, target, source }: Pair): number {
  const { form } = metricOf(tensor);
  const square = bilinear(form, ...offset, ...offset);
  const heights = (offset[0] * target[0] + offset[1] * target[1]) * (offset[0] * source[0] + offset[1] * source[1]);
  const tangents = bilinear(form, -target[1], target[0], -source[1], source[0]);
  return (tangents - (2 * heights) / square) / (2 * Math.PI * square);
}

function checkArc(probe: KernelProbe, onCurve: CurveBehaviour, layer: Layer, arc: Arc, bound: number): Finding[] {
  const stated = onCurve.singularity(layer, ...unit(arc.angle));
  const log = (t: number): Complex => probe.logCoefficient(layer, pairOn(arc, t));
  const rest = (t: number): Complex => {
    const pair = pairOn(arc, t);
    const singular = plus(
      times(Math.log(Math.hypot(...pair.offset)), log(t)),
      stated.pole * poleKernel(probe.kernel.tensor, pair),
    );
    return plus(probe.entry(layer, pair), times(-1, singular));
  };
  const points = chebyshevPoints(SAMPLES);
  const [logs, rests] = [points.map(log), points.map(rest)];
  const size = Math.max(...points.map((t) => magnitude(probe.entry(layer, pairOn(arc, t)))));
  const gap = (samples: Complex[], t: number, expected: Complex): number =>
    magnitude(plus(interpolate(samples, t), times(-1, expected))) / size;
  const roughness = BETWEEN.flatMap((t) => [gap(logs, t, log(t)), gap(rests, t, rest(t))]);
  const limit = plus(stated.constant, stated.curvature / arc.radius);
  const unsmooth = onCurve.isSmooth(layer)
    ? [Math.abs(stated.pole), ...logs.map((part) => magnitude(part) / size)]
    : [];
  return [
    { check: `log coefficient of ${layer}`, error: Math.max(...roughness), bound },
    {
      check: `singularity of ${layer}`,
      error: Math.max(gap(logs, 0, stated.log), gap(rests, 0, limit), ...unsmooth),
      bound,
    },
  ];
}

export function checkOnCurve(probe: KernelProbe, onCurve: CurveBehaviour, length: number, bound: number): Finding[] {
  const halfTurn = 0.4 / metricOf(probe.kernel.tensor).stretch;
  const arcs = [
    { angle: 0.4, radius: 2 * length, halfTurn },
    { angle: 2.3, radius: -3 * length, halfTurn },
    { angle: 4.5, radius: 0.7 * length, halfTurn },
  ];
  return LAYERS.flatMap((layer) => arcs.flatMap((arc) => checkArc(probe, onCurve, layer, arc, bound)));
}
