// The material along each face of a region, which among layers changes from face to face.
import type { Face, Layout, Problem } from '@huygens/core';
import { layersAround } from '@huygens/core/internal';
import { type Complex, complex, times } from '@huygens/numerics';

/** The image in an interface of less contrast is weak, and that in one this many lengths away is smooth. */
const CONTRAST = 1.5;
const CLEARANCE = 0.2;

export interface Beside {
  /** The ε on the region's side of the face. */
  readonly own: Complex;
  /** The ε that the region's kernel has at the face. In an interface it is that of the layer above. */
  readonly conductivity: Complex;
  /** The second over the first: it turns the normal derivatives of the kernel into those of the region. */
  readonly steepening: number;
  /** `own` over the sum of the ε on both sides, in the region's stack. It takes the place of 1/2 in the jumps. */
  readonly share: number;
}

/** By default for the region that a face with a condition bounds. */
export function beside(layout: Layout, face: Face, region = face.outside ?? face.inside!): Beside {
  const { layers, conductivity } = layout.regions[region].equation;
  if (!layers) return { own: conductivity, conductivity, steepening: 1, share: 0.5 };
  const [below, above] = layersAround(layers, face, layout).map((layer) => layers.epsilon[layer]);
  const own = (face.outside === region) === (face.stratum?.facing ?? 0) > 0 ? above : below;
  return { own: complex(own), conductivity: complex(above), steepening: above / own, share: own / (above + below) };
}

/** With conditions on the normal derivatives that kernels and incident fields give. */
export function steepened(problem: Problem): Problem {
  const { layout } = problem;
  const faces = layout.faces!.map((face): Face => {
    const { condition } = face;
    if (!condition) return face;
    return {
      ...face,
      condition: { ...condition, derivative: times(beside(layout, face).steepening, condition.derivative) },
    };
  });
  return { ...problem, layout: { ...layout, faces } };
}

/** Whether a face comes close to a strong image of itself. Its fields vary over `length`. */
export function meetsContrast({ regions }: Layout, face: Face, length: number): boolean {
  const strong = [face.inside!, face.outside!].flatMap((region) => {
    const { levels = [], epsilon = [] } = regions[region].equation.layers ?? {};
    return levels.filter((_, below) => Math.abs(Math.log(epsilon[below + 1] / epsilon[below])) > Math.log(CONTRAST));
  });
  const [u, v] = [Float64Array.of(0, 1, 0, 0.5), Float64Array.of(0, 0, 1, 0.5)];
  return strong.some((level) =>
    face.patches!().some((patch) =>
      patch.sample(u, v).position[2].some((z) => Math.abs(z - level) < CLEARANCE * length),
    ),
  );
}
