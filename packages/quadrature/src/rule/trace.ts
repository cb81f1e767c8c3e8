import {
  type BoundarySystem,
  type Kernel,
  type Layer,
  type Nodes,
  type Singularity,
  slicePoints,
  sliceValues,
  type Sources,
  type Targets,
  type Trace,
  type Values,
} from '@huygens/core';
import { metricOf, perNode } from '@huygens/core/internal';
import { type Complex, complex, magnitude, plus, times } from '@huygens/numerics';

const ZERO = complex(0);

/** The nodes as the two sides of a trace, with the smooth weights in the sources. */
export function sidesOf(trace: Trace, nodes: Nodes): { targets: Targets; sources: Sources } {
  const { count, position, residue, normal, wall, weight } = nodes;
  const points = { count, position, residue, normal };
  const { single, double } = trace.potential;
  return {
    targets: { ...points, value: perNode(trace.value, wall), derivative: perNode(trace.derivative, wall) },
    sources: { ...points, charge: perNode(single, wall, weight), dipole: perNode(double, wall, weight) },
  };
}

/** The two sides, cut down to consecutive nodes. */
export function sliceSides(
  { targets, sources }: ReturnType<typeof sidesOf>,
  start: number,
  end: number,
): ReturnType<typeof sidesOf> {
  const cut = (values?: Values): Values | undefined => values && sliceValues(values, start, end);
  const points = slicePoints(targets, start, end);
  return {
    targets: { ...points, value: cut(targets.value), derivative: cut(targets.derivative) },
    sources: { ...points, charge: cut(sources.charge), dipole: cut(sources.dipole) },
  };
}

export function observes({ value, derivative }: Trace, wall: number): boolean {
  return Boolean(value[wall] ?? derivative[wall]);
}

export function radiates({ single, double }: Trace['potential'], wall: number): boolean {
  return Boolean(single[wall] ?? double[wall]);
}

/** The layers that a trace is made of between two walls, each with its factor. */
function layersOf({ value, derivative, potential }: Trace, target: number, source: number): [Layer, Complex][] {
  const factors: [Layer, Complex | undefined, Complex | undefined][] = [
    ['S', value[target], potential.single[source]],
    ['D', value[target], potential.double[source]],
    ["S'", derivative[target], potential.single[source]],
    ["D'", derivative[target], potential.double[source]],
  ];
  return factors.flatMap(([layer, left, right]): [Layer, Complex][] =>
    left && right ? [[layer, times(left, right)]] : [],
  );
}

/** Whether the plain rule, with the kernel's limit on its diagonal, integrates the trace along a wall. */
export function isSmoothAlong(trace: Trace, wall: number): boolean {
  return layersOf(trace, wall, wall).every(([layer]) => trace.potential.kernel.onCurve!.isSmooth(layer));
}

export type TraceSingularity = Record<keyof Singularity, Complex>;

/** What is left of a kernel at a point of this curvature, without its pole and its logarithm. */
export function finitePart({ constant, curvature, squaredCurvature }: TraceSingularity, kappa: number): Complex {
  return plus(constant, times(plus(curvature, times(squaredCurvature, kappa)), kappa));
}

/** The singularity of a trace at each node: that of its layers, combined. */
export function singularities(trace: Trace, { wall, normal }: Nodes): (node: number) => TraceSingularity {
  const { kernel } = trace.potential;
  let last: { wall: number; layers: [Layer, Complex][]; singularity: TraceSingularity } | undefined;
  return (node) => {
    if (kernel.isotropic && last?.wall === wall[node]) return last.singularity;
    const layers = last?.wall === wall[node] ? last.layers : layersOf(trace, wall[node], wall[node]);
    let [pole, log, constant, curvature, squaredCurvature] = [ZERO, ZERO, ZERO, ZERO, ZERO];
    for (const [layer, factor] of layers) {
      const part = kernel.onCurve!.singularity(layer, normal[0][node], normal[1][node]);
      pole = plus(pole, times(factor, part.pole));
      log = plus(log, times(factor, part.log));
      constant = plus(constant, times(factor, part.constant));
      curvature = plus(curvature, times(factor, part.curvature));
      squaredCurvature = plus(squaredCurvature, times(factor, part.squaredCurvature ?? 0));
    }
    last = { wall: wall[node], layers, singularity: { pole, log, constant, curvature, squaredCurvature } };
    return last.singularity;
  };
}

export function tracesOf({ densities }: BoundarySystem): Trace[] {
  return densities.flatMap(({ traces }) => traces);
}

export function kernelsOf(system: BoundarySystem): Kernel[] {
  return [...new Set(tracesOf(system).map(({ potential }) => potential.kernel))];
}

/** The largest |k| and Im k among the kernels that radiate from a wall. */
export function wavenumbersOn(system: BoundarySystem, wall: number): { size: number; damping: number } {
  let [size, damping] = [0, 0];
  for (const { traces } of system.densities) {
    for (const { potential } of traces) {
      if (!radiates(potential, wall)) continue;
      size = Math.max(size, magnitude(potential.kernel.wavenumber));
      damping = Math.max(damping, potential.kernel.wavenumber.im);
    }
  }
  return { size, damping };
}

/** By how much a kernel's singularities may lie nearer, beside the size of a panel, than distance tells. */
export function stretchOf(kernels: readonly Kernel[]): number {
  return kernels.reduce((most, { tensor }) => (tensor ? Math.max(most, metricOf(tensor).stretch) : most), 1);
}

/** Corners and near rules are checked up to here, and their cost grows with it. */
const MOST_STRETCH = 20;

/** Why a rule that splits off singularities along curves cannot take a system. */
export function lacksCurveBehaviour(system: BoundarySystem): string | undefined {
  const kernels = kernelsOf(system);
  if (stretchOf(kernels) > MOST_STRETCH)
    return `the eigenvalues of the kernel's tensor differ by a factor above ${MOST_STRETCH ** 2}: stretch the coordinates`;
  const kernel = kernels.find(({ onCurve }) => !onCurve);
  return kernel && `the kernel ${kernel.name} does not state its singularity on a curve`;
}
