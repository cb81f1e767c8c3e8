// A subdomain's boundary integral operators as matrices. Normals leave it, and fluxes are taken times |x'|.
import { type BoundaryRule, type Context, type Kernel, type Layer, RUN, type Trace } from '@huygens/core';
import {
  axpy,
  type Complex,
  complex,
  gemm,
  magnitude,
  type Matrix,
  over,
  plus,
  scaleVector,
  zeroMatrix,
} from '@huygens/numerics';
import { addToDiagonal, type DenseSystem } from '../interface/matrices.ts';
import type { CauchyRelation } from '../interface/robin.ts';
import { densityOf, onBorder, type Subdomain } from './subdomains.ts';

/** The consecutive nodes of one wall. */
export interface Stretch {
  readonly first: number;
  readonly count: number;
  /** Its length in its shape's parameter, of period 2π. */
  readonly span: number;
}

/** The damping of the paper's Dirichlet-to-Neumann maps, at a radius of 1. */
const SLIGHT_DAMPING = 0.1;

/** k + i k^(1/3) at a radius of 1. It is damped over that radius at least, so that it stays so at low frequency. */
export function damped(wavenumber: Complex, radius: number): Complex {
  const forward = complex(Math.abs(wavenumber.re), wavenumber.im);
  return plus(forward, complex(0, Math.cbrt(Math.max(1, magnitude(wavenumber) * radius)) / radius));
}

/** A kernel with no waves cannot resonate, and serves as it is. */
function atDamped(kernel: Kernel, wavenumber: Complex): Kernel {
  return kernel.wavenumber.re === 0 ? kernel : kernel.atWavenumber!(wavenumber);
}

export class Border {
  /** Face by face. */
  readonly nodes: Int32Array;
  /** |x'| at each. */
  readonly speeds: Float64Array;

  constructor(
    readonly subdomain: Subdomain,
    private readonly rule: BoundaryRule,
    stretches: readonly Stretch[],
  ) {
    const { wall, weight } = rule.nodes;
    const own = [...subdomain.shared.values()].flat().map((index) => stretches[index]);
    this.nodes = Int32Array.from(own.flatMap(({ first, count }) => Array.from({ length: count }, (_, j) => first + j)));
    this.speeds = Float64Array.from(this.nodes, (node) => {
      const { count, span } = stretches[wall[node]];
      return (weight[node] * count) / span;
    });
  }

  /** (I/2 + K - 2 S_κ N) u = ε (S + S_κ - 2 S_κ K') q, which has no spurious resonances: (5.2) before Robin's condition. */
  async relation(context: Context): Promise<CauchyRelation> {
    const { kernel, conductivity, radius } = this.subdomain;
    const { a: ofFlux, b: ofValue } = await this.greensIdentity(kernel, context);
    await context.workspace.scoped(async (workspace) => {
      const scoped = { ...context, workspace };
      const regularizer = await this.layer('S', atDamped(kernel, damped(kernel.wavenumber, radius)), scoped);
      gemm(workspace, regularizer, await this.layer("D'", kernel, scoped), ofValue, { alpha: -2, beta: 1 });
      gemm(workspace, regularizer, await this.layer("S'", kernel, scoped), ofFlux, { alpha: -2, beta: 1 });
      axpy(workspace, 1, regularizer.data, ofFlux.data);
      scaleVector(workspace, over(1, conductivity), ofFlux.data);
    });
    return { ofValue, ofFlux };
  }

  /** The system whose solution is the Dirichlet-to-Neumann map S⁻¹ (I/2 + K), (4.14), damped against resonances. */
  dirichletToNeumann(context: Context): Promise<DenseSystem> {
    const { kernel, radius } = this.subdomain;
    const { re, im } = kernel.wavenumber;
    return this.greensIdentity(atDamped(kernel, complex(Math.abs(re), im + SLIGHT_DAMPING / radius)), context);
  }

  /** S du/dn = (I/2 + K) u. */
  private async greensIdentity(kernel: Kernel, context: Context): Promise<DenseSystem> {
    const [a, b] = [await this.layer('S', kernel, context), await this.layer('D', kernel, context)];
    addToDiagonal(b, 1 / 2);
    return { a, b };
  }

  private async layer(layer: Layer, kernel: Kernel, context: Context): Promise<Matrix> {
    const { subdomain, speeds } = this;
    const [ones, normals] = [onBorder(subdomain, () => 1), onBorder(subdomain, (sign) => sign)];
    const [fromFlux, toFlux] = [layer.startsWith('S'), layer.endsWith("'")];
    const density = densityOf('inside', fromFlux ? 'flux' : 'value');
    const trace = {
      potential: { kernel, density, single: fromFlux ? ones : [], double: fromFlux ? [] : normals },
      value: toFlux ? [] : ones,
      derivative: toFlux ? normals : [],
    };
    const matrix = zeroMatrix(context.workspace, speeds.length, speeds.length, true);
    await context.workspace.scoped((workspace) => this.fill(trace, matrix, { ...context, workspace }));
    const columns = speeds.map((speed) => (fromFlux ? 1 / speed : 1));
    const { data } = matrix;
    for (let row = 0, at = 0; row < speeds.length && (fromFlux || toFlux); row++) {
      const factor = toFlux ? speeds[row] : 1;
      for (let column = 0; column < columns.length; column++, at += 2) {
        data[at] *= factor * columns[column];
        data[at + 1] *= factor * columns[column];
      }
    }
    return matrix;
  }

  private async fill(trace: Trace, out: Matrix, context: Context): Promise<void> {
    const { rule, nodes } = this;
    const { runs, values } = await rule.near(trace, true, context);
    if (values.length < out.data.length) rule.smooth.block(trace, nodes, nodes, out, context.workspace);
    const places = new Int32Array(rule.nodes.count);
    nodes.forEach((node, place) => (places[node] = place));
    for (let at = 0; at < runs.length; at += RUN) {
      const [row, first, entry] = [places[runs[at]] * out.stride, runs[at + 1], runs[at + 3]];
      for (let j = 0; j < runs[at + 2]; j++) {
        const to = 2 * (row + places[first + j]);
        out.data[to] = values[2 * (entry + j)];
        out.data[to + 1] = values[2 * (entry + j) + 1];
      }
    }
  }
}
