import {
  type BoundarySystem,
  constantValues,
  type Nodes,
  type PerWall,
  type Scaling,
  slicePoints,
  type Values,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, widthOf, type Workspace } from '@huygens/numerics';

/** Consecutive nodes of one wall. */
export interface Stretch {
  readonly wall: number;
  readonly start: number;
  readonly end: number;
}

/** Where one density, and its equation, stand in the linear system. The arrays have an entry for each node. */
export interface Block {
  readonly first: number;
  readonly count: number;
  readonly stretches: readonly Stretch[];
  /** -1 where the density does not live. */
  readonly index: Int32Array;
  /** The equation is multiplied by this. */
  readonly rowScale: Float64Array;
  /** The density is this multiple of the unknown. */
  readonly columnScale: Float64Array;
}

export function stretchesOf({ wall, count }: Nodes): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = 0, end = 1; start < count; start = end++) {
    while (end < count && wall[end] === wall[start]) end++;
    stretches.push({ wall: wall[start], start, end });
  }
  return stretches;
}

/** A function at the nodes of some stretches, and zero at the others. */
function sampleOn(nodes: Nodes, stretches: readonly Stretch[], sample: WallFunction, workspace: Workspace): Values {
  const re = new Float64Array(nodes.count);
  let im: Float64Array | undefined;
  for (const { wall, start, end } of stretches) {
    const values = sample(wall, slicePoints(nodes, start, end), workspace);
    re.set(values.re, start);
    if (values.im) (im ??= new Float64Array(nodes.count)).set(values.im, start);
  }
  return { re, im };
}

/** The same equations with every intermediate made an unknown, so that each entry comes from one kernel. */
export function expanded(system: BoundarySystem): BoundarySystem {
  const minusOne: WallFunction = (_, { count }) => constantValues(count, -1);
  const densities = system.densities.map((density, index) =>
    density.intermediate
      ? { ...density, intermediate: false, local: [...density.local, { density: index, factor: minusOne }] }
      : density,
  );
  const constants = system.constants.map((constant, index) =>
    constant.intermediate
      ? { ...constant, intermediate: false, constants: [{ constant: index, factor: complex(-1) }] }
      : constant,
  );
  return { ...system, densities, constants };
}

/**
 * The order of the linear system: unknown densities, then constants, then the intermediates, which the solver
 * does not see. Fluxes are multiplied by the node spacing, so that all entries are free of units and of grading.
 */
export class Numbering {
  readonly blocks: readonly Block[];
  readonly firstConstant: number;
  /** Where each constant stands. */
  readonly constants: readonly number[];
  /** The rows of the intermediate densities and constants, in the order in which they are computed. */
  readonly intermediates: readonly Pick<Block, 'first' | 'count'>[];
  readonly size: number;
  readonly total: number;
  /** Doubles for each number. */
  readonly width: number;

  constructor(
    readonly system: BoundarySystem,
    readonly nodes: Nodes,
    private readonly scaled = true,
  ) {
    const stretches = stretchesOf(nodes);
    const blocks: Block[] = [];
    const constants: number[] = [];
    const intermediates: Pick<Block, 'first' | 'count'>[] = [];
    const lastIntegrated = system.constants.map(({ intermediate, integrals }) =>
      intermediate ? Math.max(...integrals.map(({ density }) => density)) : undefined,
    );
    let next = 0;
    const placeConstants = (density?: number): void =>
      lastIntegrated.forEach((last, constant) => {
        if (last !== density) return;
        if (last !== undefined) intermediates.push({ first: next, count: 1 });
        constants[constant] = next++;
      });
    const place = (intermediate: boolean): void =>
      system.densities.forEach((density, index) => {
        if (Boolean(density.intermediate) !== intermediate) return;
        const own = stretches.filter(({ wall }) => density.scaling[wall]);
        const first = next;
        const indices = new Int32Array(nodes.count).fill(-1);
        for (const { start, end } of own) for (let node = start; node < end; node++) indices[node] = next++;
        const [rowScale, columnScale] = [
          this.scale(own, density.equationScaling, 1),
          this.scale(own, density.scaling, -1),
        ];
        blocks[index] = { first, count: next - first, stretches: own, index: indices, rowScale, columnScale };
        if (!intermediate) return;
        intermediates.push(blocks[index]);
        placeConstants(index);
      });
    place(false);
    this.firstConstant = next;
    placeConstants();
    this.size = next;
    place(true);
    this.total = next;
    this.blocks = blocks;
    this.constants = constants;
    this.intermediates = intermediates;
    this.width = widthOf(system.complex);
  }

  /** The right-hand side, followed by the data of the intermediate densities. */
  data(workspace: Workspace): Float64Array {
    const { system, nodes, width } = this;
    const vector = new Float64Array(width * this.total);
    system.densities.forEach(({ data }, density) => {
      if (data) this.addRows(density, sampleOn(nodes, this.blocks[density].stretches, data, workspace), vector);
    });
    this.setConstants(
      system.constants.map(({ data }) => data),
      vector,
    );
    return vector;
  }

  /** Adds values at the nodes to the rows of one equation. */
  addRows(density: number, { re, im }: Values, vector: Float64Array): void {
    const { stretches, index, rowScale } = this.blocks[density];
    const { width } = this;
    for (const { start, end } of stretches) {
      for (let node = start; node < end; node++) {
        vector[width * index[node]] += rowScale[node] * re[node];
        if (im) vector[2 * index[node] + 1] += rowScale[node] * im[node];
      }
    }
  }

  /** The vector that holds these densities and constants. Constants that are left out are zero. */
  vector(densities: readonly Values[], constants: readonly Complex[] = []): Float64Array {
    const { blocks, width, total } = this;
    const vector = new Float64Array(width * total);
    densities.forEach(({ re, im }, density) => {
      const { index, columnScale } = blocks[density];
      index.forEach((place, node) => {
        if (place < 0) return;
        vector[width * place] = re[node] / columnScale[node];
        if (im && width === 2) vector[2 * place + 1] = im[node] / columnScale[node];
      });
    });
    this.setConstants(constants, vector);
    return vector;
  }

  constantsOf(vector: Float64Array): Complex[] {
    const { width } = this;
    return this.system.constants.map((_, constant) => {
      const at = width * this.constants[constant];
      return complex(vector[at], width === 2 ? vector[at + 1] : 0);
    });
  }

  /** One density at all nodes. */
  density(density: number, vector: Float64Array): Values {
    const { stretches, index, columnScale } = this.blocks[density];
    const { width } = this;
    const values = zeroValues(this.nodes.count, this.system.complex);
    const { re, im } = values;
    for (const { start, end } of stretches) {
      for (let node = start; node < end; node++) {
        re[node] = columnScale[node] * vector[width * index[node]];
        if (im) im[node] = columnScale[node] * vector[2 * index[node] + 1];
      }
    }
    return values;
  }

  private setConstants(values: readonly Complex[], vector: Float64Array): void {
    const { width } = this;
    values.forEach(({ re, im }, constant) => vector.set([re, im].slice(0, width), width * this.constants[constant]));
  }

  private scale(stretches: readonly Stretch[], scaling: PerWall<Scaling>, power: 1 | -1): Float64Array {
    const { count, spacing } = this.nodes;
    const factors = new Float64Array(count).fill(1);
    for (const { wall, start, end } of stretches) {
      if (!this.scaled || scaling[wall] !== 'flux') continue;
      const step = this.system.spans ? this.system.spans[wall] / (end - start) : 1;
      for (let node = start; node < end; node++)
        factors[node] = power > 0 ? spacing[node] / step : step / spacing[node];
    }
    return factors;
  }
}
