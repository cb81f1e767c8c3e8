// The label of a species, and the flux of the screened field that it would have inside the particle.
// The outline is (long × cos t, short × sin t).
import { complex, fft } from '@huygens/numerics';
import { type Condition, constantData, type Context, type Equation, quadratures, solvers } from '@huygens/core';
import { inFrameOf } from './contact.ts';
import { toInnerFlux } from './layers.ts';
import type { Species, Vector } from './model.ts';
import { nextOf, SolveFailure, type Solves } from './solves.ts';

const FIRST_NODES = 32;
const MOST_NODES = 2048;
const NODES_PER_SCREENING = 12;
/** Below this the flux is rounding. */
const LEAST_TAIL = 1e-12;

export function speedAt({ long, short }: Species, cosine: number, sine: number): number {
  return Math.hypot(long * sine, short * cosine);
}

/** f = 1 - sin^p(θ/2), with θ the angle from the director, and df/dt. Fu et al. print (2.14) without the half. */
export function labelAt({ long, short, exponent }: Species, cosine: number, sine: number): [number, number] {
  const radius = Math.hypot(long * cosine, short * sine);
  const half = (1 - (long * cosine) / radius) / 2;
  const slope = (long * short * short * sine) / (2 * radius ** 3);
  const power = exponent / 2;
  return [1 - half ** power, -power * half ** (power - 1) * slope];
}

/** u = the label, on a particle at this place. */
export function labelled(species: Species, [x, y, angle]: Vector): Condition {
  return {
    type: 'dirichlet',
    value: constantData(1),
    derivative: complex(0),
    data: {
      complex: false,
      sample: ({ position: [xs, ys] }) => ({
        re: xs.map((_, at) => labelAt(species, ...inFrameOf(species, angle, xs[at] - x, ys[at] - y))[0]),
      }),
    },
  };
}

/** Σ series_m cos mt, by Clenshaw's recurrence. */
export function cosineSum(series: Vector, cosine: number): number {
  let next = 0;
  let after = 0;
  for (let mode = series.length - 1; mode > 0; mode--) {
    const current = series[mode] + 2 * cosine * next - after;
    after = next;
    next = current;
  }
  return series[0] + cosine * next - after;
}

/** The highest mode that is above this share of the largest. */
export function bandwidth(series: Vector, share: number): number {
  const level = share * Math.max(...series.map(Math.abs));
  return series.findLastIndex((size) => Math.abs(size) > level);
}

/** The nodes that resolve the kernel, which decays within the screening length. */
export function nodesForScreening({ long }: Species, screening: number): number {
  return (NODES_PER_SCREENING * long) / screening;
}

/** The cosine series of du/dn × speed, for the u inside the particle that has the label's values on it. */
export async function innerFlux(species: Species, equation: Equation, solves: Solves, outer: Context): Promise<Vector> {
  const tail = Math.max(solves.model.tolerance / 10, LEAST_TAIL);
  const { choose } = solves.setting;
  const condition = labelled(species, [0, 0, 0]);
  const bodies = [solves.partOf(species, [0, 0, 0], ['species', species.name], condition)];
  const formulation = toInnerFlux((_, points) => condition.data.sample(points));
  let coarser: Vector = [];
  for (let nodes = FIRST_NODES; nodes <= MOST_NODES; nodes *= 2) {
    if (2 * nodes < nodesForScreening(species, solves.model.screening)) continue;
    const method = {
      formulation,
      quadrature: choose(quadratures, { type: 'kress', nodes }),
      solver: choose(solvers, 'lu'),
    };
    const { weight, values } = await outer.workspace.scoped(async (workspace) => {
      const { field } = await nextOf(
        solves.start({ equation, bodies, tolerance: tail, method }, { ...outer, workspace }),
      );
      return field.densities!();
    });
    // The nodes are equally spaced from t = 0, and their weights are 2π × speed / nodes.
    const spectrum = new Float64Array(2 * nodes);
    values[1].re.forEach((flux, node) => (spectrum[2 * node] = (flux * weight[node]) / (2 * Math.PI)));
    fft(spectrum);
    const series = Array.from({ length: nodes / 2 }, (_, mode) => (mode ? 2 : 1) * spectrum[2 * mode]);
    const level = tail * Math.max(...series.map(Math.abs));
    if (series.every((size, mode) => Math.abs(size - (coarser[mode] ?? 0)) <= level))
      return series.slice(0, bandwidth(series, tail / 100) + 1);
    coarser = series;
  }
  throw new SolveFailure(
    `the label of ${species.name} needs more than ${MOST_NODES} nodes; the particle is too thin, or too large beside the screening length`,
  );
}
