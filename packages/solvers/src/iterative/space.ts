import type { LinearOperator, Transport } from '@huygens/core';
import { complex, type Complex, dot, norm, widthOf, type Workspace } from '@huygens/numerics';

/** The vectors that an operator acts on, which may be spread over ranks. Every rank gets the same answers. */
export class Space {
  /** Of this rank's part. */
  readonly size: number;
  readonly complex: boolean;
  private readonly transport?: Transport;

  constructor(
    readonly workspace: Workspace,
    { size, complex, transport }: Pick<LinearOperator, 'size' | 'complex' | 'transport'>,
  ) {
    [this.size, this.complex, this.transport] = [size, complex, transport];
  }

  /** Doubles in a vector. */
  get length(): number {
    return this.size * widthOf(this.complex);
  }

  vectors(count: number): Float64Array[] {
    return Array.from({ length: count }, () => this.workspace.float64(this.length));
  }

  /** Replaces this rank's shares of some sums by the sums. */
  async total(shares: Float64Array): Promise<Float64Array> {
    await this.transport?.sum(shares);
    return shares;
  }

  /** The value that each rank has. */
  async each(value: number): Promise<number[]> {
    if (!this.transport) return [value];
    return (await this.transport.share(Float64Array.of(value))).map(([other]) => other);
  }

  async norm(x: Float64Array): Promise<number> {
    return Math.hypot(...(await this.each(norm(this.workspace, x))));
  }

  async dot(x: Float64Array, y: Float64Array): Promise<Complex> {
    const share = dot(this.workspace, x, y, this.complex);
    const [re, im] = await this.total(Float64Array.of(share.re, share.im));
    return complex(re, im);
  }
}
