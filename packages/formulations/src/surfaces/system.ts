// The equations on surfaces. A face with a condition carries layers of one density; a face between two materials carries
// the total field and its flux, with Müller's equations. Every equation is scaled so that its jump is about 1.
import {
  addScaled,
  constantValues,
  type Face,
  type LayerPotential,
  type PerWall,
  scaled,
  type SurfaceDensity,
  type SurfaceSystem,
  type SurfaceTrace,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, magnitude, over, plus, times } from '@huygens/numerics';
import { hasComplexData, incidentTraces, isDirichlet, isLaplace, piecewise, scatteredData, sideOf } from '../walls.ts';
import { floatingGroups, fluxesOf } from './fluxes.ts';
import { facing, onFaces, regionsOf, type Space } from './regions.ts';

/** The density of the layers on a face with a condition, or the field on an interface. */
const FIRST = 0;
/** On an interface, the flux over the harmonic mean of the two conductivities, times the face's length. */
const SECOND = 1;

/** On the faces with a condition: u = (S single + D double) σ + D regularized R (single σ), with normals into the region. */
export interface SurfaceLayers {
  readonly single: PerWall;
  readonly double: PerWall;
  /** One number on whole shells. R is the single layer of Yukawa's equation. */
  readonly regularized?: PerWall;
}

interface Terms {
  readonly traces: SurfaceTrace[];
  readonly local: SurfaceDensity['local'][number][];
}

const nothing: WallFunction = (_, { count }) => zeroValues(count, false);

function weighted(factors: PerWall, given: WallFunction): WallFunction {
  return (face, points, workspace) =>
    factors[face] ? scaled(factors[face], given(face, points, workspace)) : nothing(face, points, workspace);
}

/** What turns the second density into the flux ε du/dn. */
function fluxUnits(space: Space): PerWall {
  const { conductivities, lengths } = space;
  return onFaces(space, ({ condition, inside, outside }, face) =>
    condition
      ? undefined
      : over(2 / lengths[face], plus(over(1, conductivities[inside!]), over(1, conductivities[outside!]))),
  );
}

/** The weight of a region's trace of the field. With the phase of k in it there are no false solutions (Kleinman and Martin 1988). */
function mullerWeight({ kernels, conductivities }: Space, face: Face, region: number): Complex {
  const weightOf = (index: number): Complex => {
    const turn =
      isLaplace(kernels[index]) || isLaplace(kernels[0])
        ? complex(1)
        : over(kernels[index].wavenumber, kernels[0].wavenumber);
    return times(magnitude(conductivities[index]) / magnitude(turn), turn);
  };
  return over(times(2, weightOf(region)), plus(weightOf(face.inside!), weightOf(face.outside!)));
}

class Equations {
  readonly fields: LayerPotential[][];
  readonly hasInterfaces: boolean;
  private readonly first: Terms = { traces: [], local: [] };
  private readonly second: Terms = { traces: [], local: [] };
  /** R of the single layer's strength, and its derivative into the region. */
  private readonly smoothed: SurfaceTrace[][] = [[], []];
  private readonly scales: PerWall;
  private readonly valueFactor: WallFunction;

  constructor(
    private readonly space: Space,
    private readonly layers: SurfaceLayers,
  ) {
    const { faces, lengths } = space;
    this.hasInterfaces = faces.some(({ condition }) => !condition);
    this.scales = onFaces(space, (face, index) => {
      if (!face.condition) return undefined;
      return isDirichlet(face.condition) ? 2 : over(-2 * sideOf(face) * lengths[index], face.condition.derivative);
    });
    this.valueFactor = (face, points) => faces[face].condition!.value.sample(points);
    this.fields = space.kernels.map((_, region) => this.potentialsOf(region));
    this.fields.forEach((_, region) => this.addTraces(region));
    this.addJumps();
  }

  densities(): SurfaceDensity[] {
    const unknown = [{ ...this.first, data: this.data('value') }];
    if (this.hasInterfaces) unknown.push({ ...this.second, data: this.data('derivative') });
    return [
      ...unknown,
      ...this.smoothed
        .filter((traces) => traces.length > 0)
        .map((traces) => ({ intermediate: true, traces, local: [] })),
    ];
  }

  private get firstSmoothed(): number {
    return this.hasInterfaces ? 2 : 1;
  }

  /** Numbers on one region's faces alone, times the direction of their normals if `signed`. */
  private own(region: number, numbers: PerWall, signed = false): PerWall {
    return onFaces(this.space, (face, index) => {
      const [side, number] = [facing(face, region), numbers[index]];
      return side === 0 || !number ? undefined : times(signed ? side : 1, number);
    });
  }

  private potentialsOf(region: number): LayerPotential[] {
    const { space, layers } = this;
    const kernel = space.kernels[region];
    const double = onFaces(space, ({ condition }, face) => (condition ? layers.double[face] : 1));
    const fluxes = fluxUnits(space).map((unit) => unit && over(times(-1, unit), space.conductivities[region]));
    return [
      { kernel, density: FIRST, single: this.own(region, layers.single), double: this.own(region, double, true) },
      { kernel, density: SECOND, single: this.own(region, fluxes, true), double: [] },
      { kernel, density: this.firstSmoothed, single: [], double: this.own(region, layers.regularized ?? [], true) },
    ].filter(({ single, double: dipoles }) => single.some(Boolean) || dipoles.some(Boolean));
  }

  private mullerWeights(region: number): { value: PerWall; derivative: PerWall } {
    const { space } = this;
    const isOwn = (face: Face): boolean => !face.condition && facing(face, region) !== 0;
    return {
      value: onFaces(space, (face) => (isOwn(face) ? mullerWeight(space, face, region) : undefined)),
      derivative: onFaces(space, (face, index) => (isOwn(face) ? space.lengths[index] : undefined)),
    };
  }

  private addTraces(region: number): void {
    const { space } = this;
    const potentials = this.fields[region];
    const scales = this.own(region, this.scales);
    const derivatives = onFaces(space, ({ condition }, face) =>
      scales[face] && !isDirichlet(condition!) ? times(scales[face], condition!.derivative) : undefined,
    );
    const derivative = derivatives.some(Boolean) ? piecewise(derivatives) : undefined;
    if (scales.some(Boolean))
      this.first.traces.push({ potentials, value: weighted(scales, this.valueFactor), derivative });
    const muller = this.mullerWeights(region);
    if (muller.value.some(Boolean)) {
      const negated = (numbers: PerWall): WallFunction =>
        piecewise(numbers.map((number) => number && times(-1, number)));
      this.first.traces.push({ potentials, value: negated(muller.value) });
      this.second.traces.push({ potentials, derivative: negated(muller.derivative) });
    }
    this.regularize(region, derivatives);
  }

  /** D' R = (D' - D'_R) R + R'² - 1/4 by Calderón's identity, and none of those is hypersingular. */
  private regularize(region: number, derivatives: PerWall): void {
    const { space, layers } = this;
    const factors = this.own(region, layers.regularized ?? []);
    if (!factors.some(Boolean)) return;
    const where = (numbers: PerWall): PerWall => factors.map((factor, face) => factor && numbers[face]);
    const rate = Math.max(...factors.map((factor, face) => (factor ? 1 / space.lengths[face] : 0)));
    const kernel = space.kernels[region].atWavenumber!(complex(0, rate));
    const ones = where(onFaces(space, () => 1));
    const strength = [{ kernel, density: FIRST, single: where(layers.single), double: [] }];
    this.smoothed[0].push({ potentials: strength, value: piecewise(ones) });
    // The derivative is kept in the units of the field.
    const inward = this.own(region, ones, true).map((side) => side && times(1 / rate, side));
    this.smoothed[1].push({ potentials: strength, derivative: piecewise(inward) });
    const double = this.own(region, factors, true).map((factor) => factor && times(-1, factor));
    const potentials = [
      { kernel, density: this.firstSmoothed, single: [], double },
      {
        kernel,
        density: this.firstSmoothed + 1,
        single: factors.map((factor) => factor && times(rate, factor)),
        double: [],
      },
    ];
    this.first.traces.push({ potentials, derivative: piecewise(where(derivatives)) });
  }

  private addJumps(): void {
    const { space, layers, scales, valueFactor } = this;
    const half = (numbers: PerWall): WallFunction =>
      weighted(
        numbers.map((number, face) => number && times(0.5, times(number, scales[face]!))),
        valueFactor,
      );
    const ofDerivative = onFaces(space, (face, index) => {
      if (!face.condition) return 1;
      const share = plus(0.5, times(0.25, layers.regularized?.[index] ?? 0));
      return times(
        times(-sideOf(face), times(scales[index]!, face.condition.derivative)),
        times(share, layers.single[index] ?? 0),
      );
    });
    this.first.local.push(
      { density: FIRST, factor: half(layers.double) },
      { density: FIRST, factor: piecewise(ofDerivative) },
    );
    if (this.smoothed[0].length > 0)
      this.first.local.push({ density: this.firstSmoothed, factor: half(layers.regularized!) });
    this.second.local.push({ density: SECOND, factor: (_, { count }) => constantValues(count, 1) });
  }

  private data(trace: 'value' | 'derivative'): WallFunction {
    const { problem, faces } = this.space;
    const imposed = trace === 'value' ? weighted(this.scales, scatteredData(problem)) : nothing;
    const weights = this.fields.map((_, region) => this.mullerWeights(region)[trace]);
    return (face, points, workspace) => {
      if (faces[face].condition) return imposed(face, points, workspace);
      return regionsOf(faces[face]).reduce(
        (sum, region) =>
          addScaled(sum, weights[region][face]!, incidentTraces(problem, region, points, workspace)[trace]),
        nothing(face, points, workspace),
      );
    };
  }
}

function isTransparent({ problem, faces, kernels, conductivities }: Space): boolean {
  const equal = (a: Complex, b: Complex): boolean => a.re === b.re && a.im === b.im;
  return (
    faces.every(({ condition }) => !condition) &&
    problem.incident.every(({ region }) => region === 0) &&
    kernels.every(
      ({ wavenumber }, region) =>
        equal(wavenumber, kernels[0].wavenumber) && equal(conductivities[region], conductivities[0]),
    )
  );
}

export function surfaceSystem(space: Space, layers: SurfaceLayers): SurfaceSystem {
  const { problem, faces, kernels, conductivities } = space;
  const equations = new Equations(space, layers);
  const { fields } = equations;
  const takesDerivative = ({ condition }: Face): boolean => condition !== undefined && !isDirichlet(condition);
  const complexLayers = [...layers.single, ...(layers.regularized ?? []), ...conductivities].some(
    (factor) => factor?.im,
  );
  return {
    complex: complexLayers || hasComplexData(problem) || kernels.some((kernel) => kernel.complex),
    densities: equations.densities(),
    fields,
    secondKind: faces.every(
      (face, index) => !face.condition || takesDerivative(face) !== Boolean(layers.double[index]),
    ),
    hypersingular: faces.some(
      (face, index) =>
        layers.double[index] && faces.some((other) => other.part === face.part && takesDerivative(other)),
    ),
    transparent: isTransparent(space),
    ...fluxesOf(space, fields, layers.single, { density: SECOND, units: fluxUnits(space) }),
    ...floatingGroups(space),
  };
}
