// Single entries of a kernel, through `fill` alone.
import { complex, type Complex, plus, times, type Workspace } from '@huygens/numerics';
import type { Point2 } from '../contracts/geometry.ts';
import type { Kernel, Layer } from '../contracts/kernel.ts';
import type { Points } from '../contracts/points.ts';
import type { Jet } from '../kernels/formulas.ts';
import { IDENTITY, inverseOf } from '../kernels/tensor.ts';
import { pointsFrom } from '../points.ts';
import { constantValues } from '../values.ts';

export const LAYERS: readonly Layer[] = ['S', 'D', "S'", "D'"];

/** A target at `offset` from a source, each with its normal. */
export interface Pair {
  readonly offset: Point2;
  readonly target: Point2;
  readonly source: Point2;
}

export function unit(angle: number, length = 1): Point2 {
  return [length * Math.cos(angle), length * Math.sin(angle)];
}

function pointWith(at: Point2, normal: Point2): Points {
  return { ...pointsFrom([at]), normal: pointsFrom([normal]).position };
}

export class KernelProbe {
  private readonly out: Float64Array;

  constructor(
    readonly kernel: Kernel,
    readonly workspace: Workspace,
  ) {
    this.out = workspace.float64(2);
  }

  entry(layer: Layer, { offset, target, source }: Pair, logFactor?: number): Complex {
    const { out, kernel } = this;
    const one = constantValues(1, 1);
    const targets = { ...pointWith(offset, target), [layer.endsWith("'") ? 'derivative' : 'value']: one };
    const sources = { ...pointWith([0, 0], source), [layer.startsWith('D') ? 'dipole' : 'charge']: one };
    const logFactors = logFactor === undefined ? undefined : Float64Array.of(logFactor);
    out.fill(0);
    const runs = Int32Array.of(0, 0, 1, 0, 0);
    kernel.fill({ targets, sources, runs, logFactors, out, complex: kernel.complex }, this.workspace);
    return complex(out[0], out[1]);
  }

  /** The factor of log r. */
  logCoefficient(layer: Layer, pair: Pair): Complex {
    return plus(this.entry(layer, pair, 1), times(-1, this.entry(layer, pair)));
  }

  /** G and its plain derivatives, from the normals whose conormals are the axes. */
  jet(offset: Point2): Jet<Complex> {
    const { xx, xy, yy } = inverseOf(this.kernel.tensor ?? IDENTITY);
    const [x, y]: Point2[] = [
      [xx, xy],
      [xy, yy],
    ];
    const entry = (layer: Layer, target: Point2, source: Point2): Complex =>
      this.entry(layer, { offset, target, source });
    const second = (target: Point2, source: Point2): Complex => times(-1, entry("D'", target, source));
    const first = { x: entry("S'", x, x), y: entry("S'", y, y) };
    return { value: entry('S', x, x), ...first, xx: second(x, x), xy: second(x, y), yy: second(y, y) };
  }
}
