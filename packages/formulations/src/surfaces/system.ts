// The equations on surfaces. A face with a condition carries layers of one density; a face between two materials carries
// the total field and its flux, with two equations. Every equation is scaled so that its jump is about 1.
import {
  addScaled,
  type Face,
  type LayerPotential,
  type PerWall,
  type Problem,
  scaled,
  type SurfaceDensity,
  type SurfaceSystem,
  type SurfaceTrace,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, over, plus, times } from '@huygens/numerics';
import { hasComplexData, incidentTraces, isDirichlet, piecewise, scatteredData, sideOf } from '../walls.ts';
import { floatingGroups, fluxesOf } from './fluxes.ts';
import { combinationsOf, fluxUnits, type Kind } from './interfaces.ts';
import { beside, steepened } from './materials.ts';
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

class Equations {
  readonly fields: LayerPotential[][];
  readonly hasInterfaces: boolean;
  private readonly first: Terms = { traces: [], local: [] };
  private readonly second: Terms = { traces: [], local: [] };
  /** R of the single layer's strength, and its derivative into the region. */
  private readonly smoothed: SurfaceTrace[][] = [[], []];
  private readonly posed: Problem;
  private readonly shares: readonly number[];
  private readonly scales: PerWall;
  private readonly valueFactor: WallFunction;

  constructor(
    private readonly space: Space,
    private readonly layers: SurfaceLayers,
    private readonly kind: Kind,
  ) {
    const { problem, faces, lengths } = space;
    this.posed = steepened(problem);
    this.shares = faces.map((face) => beside(problem.layout, face).share);
    this.hasInterfaces = faces.some(({ condition }) => !condition);
    this.scales = onFaces(space, (face, index) => {
      if (!face.condition) return undefined;
      if (isDirichlet(face.condition)) return 1 / (1 - this.shares[index]);
      return over((-sideOf(face) * lengths[index]) / this.shares[index], this.derivativeOn(index));
    });
    this.valueFactor = (face, points) => faces[face].condition!.value.sample(points);
    this.fields = space.kernels.map((_, region) => this.potentialsOf(region));
    this.fields.forEach((_, region) => this.addTraces(region));
    this.addJumps();
  }

  densities(): SurfaceDensity[] {
    const unknown = [{ ...this.first, data: this.data(FIRST) }];
    if (this.hasInterfaces) unknown.push({ ...this.second, data: this.data(SECOND) });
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

  private derivativeOn(face: number): Complex {
    return this.posed.layout.faces![face].condition!.derivative;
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
    const fluxes = fluxUnits(space).map(
      (unit, face) =>
        unit && over(times(-1, unit), beside(space.problem.layout, space.faces[face], region).conductivity),
    );
    return [
      { kernel, density: FIRST, single: this.own(region, layers.single), double: this.own(region, double, true) },
      { kernel, density: SECOND, single: this.own(region, fluxes, true), double: [] },
      { kernel, density: this.firstSmoothed, single: [], double: this.own(region, layers.regularized ?? [], true) },
    ].filter(({ single, double: dipoles }) => single.some(Boolean) || dipoles.some(Boolean));
  }

  private addTraces(region: number): void {
    const { space } = this;
    const potentials = this.fields[region];
    const scales = this.own(region, this.scales);
    const derivatives = onFaces(space, ({ condition }, face) =>
      scales[face] && !isDirichlet(condition!) ? times(scales[face], this.derivativeOn(face)) : undefined,
    );
    const derivative = derivatives.some(Boolean) ? piecewise(derivatives) : undefined;
    if (scales.some(Boolean))
      this.first.traces.push({ potentials, value: weighted(scales, this.valueFactor), derivative });
    combinationsOf(space, region, this.kind).forEach(({ trace, weights }, row) => {
      const negated = piecewise(weights.map((weight) => weight && times(-1, weight)));
      if (weights.some(Boolean)) [this.first, this.second][row].traces.push({ potentials, [trace]: negated });
    });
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
    const { space, layers, scales, shares, valueFactor } = this;
    const half = (numbers: PerWall): WallFunction =>
      weighted(
        numbers.map((number, face) => number && times(1 - shares[face], times(number, scales[face]!))),
        valueFactor,
      );
    const ofDerivative = onFaces(space, (face, index) => {
      if (!face.condition) return 1;
      const share = plus(shares[index], times(0.25, layers.regularized?.[index] ?? 0));
      return times(
        times(-sideOf(face), times(scales[index]!, this.derivativeOn(index))),
        times(share, layers.single[index] ?? 0),
      );
    });
    this.first.local.push(
      { density: FIRST, factor: half(layers.double) },
      { density: FIRST, factor: piecewise(ofDerivative) },
    );
    if (this.smoothed[0].length > 0)
      this.first.local.push({ density: this.firstSmoothed, factor: half(layers.regularized!) });
    // On a face with a condition, the second density is held at zero.
    const diagonal = onFaces(space, ({ condition }) => (condition || this.kind === 'second' ? 1 : undefined));
    this.second.local.push({ density: SECOND, factor: piecewise(diagonal) });
  }

  private data(row: number): WallFunction {
    const { problem, faces } = this.space;
    const imposed = row === FIRST ? weighted(this.scales, scatteredData(this.posed)) : nothing;
    const combinations = this.fields.map((_, region) => combinationsOf(this.space, region, this.kind)[row]);
    return (face, points, workspace) => {
      if (faces[face].condition) return imposed(face, points, workspace);
      return regionsOf(faces[face]).reduce(
        (sum, region) => {
          const { trace, weights } = combinations[region];
          return addScaled(sum, weights[face]!, incidentTraces(problem, region, points, workspace)[trace]);
        },
        nothing(face, points, workspace),
      );
    };
  }
}

function isTransparent({ problem, faces, kernels, conductivities }: Space): boolean {
  const equal = (a: Complex, b: Complex): boolean => a.re === b.re && a.im === b.im;
  const stacks = new Set(problem.layout.regions.map(({ equation }) => JSON.stringify(equation.layers)));
  return (
    stacks.size === 1 &&
    faces.every(({ condition }) => !condition) &&
    problem.incident.every(({ region }) => region === 0) &&
    kernels.every(
      ({ wavenumber }, region) =>
        equal(wavenumber, kernels[0].wavenumber) && equal(conductivities[region], conductivities[0]),
    )
  );
}

export function surfaceSystem(space: Space, layers: SurfaceLayers, kind: Kind = 'second'): SurfaceSystem {
  const { problem, faces, kernels, conductivities } = space;
  const equations = new Equations(space, layers, kind);
  const { fields } = equations;
  const takesDerivative = ({ condition }: Face): boolean => condition !== undefined && !isDirichlet(condition);
  // The D' of an image is cancelled by no other.
  const hasImages = faces.some(({ stratum }) => stratum);
  const complexLayers = [...layers.single, ...(layers.regularized ?? []), ...conductivities].some(
    (factor) => factor?.im,
  );
  return {
    complex: complexLayers || hasComplexData(problem) || kernels.some((kernel) => kernel.complex),
    densities: equations.densities(),
    fields,
    secondKind:
      kind === 'second' &&
      faces.every((face, index) => !face.condition || takesDerivative(face) !== Boolean(layers.double[index])),
    hypersingular:
      (hasImages && (problem.outputs.has('loads') || (kind === 'second' && equations.hasInterfaces))) ||
      faces.some(
        (face, index) =>
          layers.double[index] && faces.some((other) => other.part === face.part && takesDerivative(other)),
      ),
    transparent: isTransparent(space),
    ...fluxesOf(space, fields, layers.single, { density: SECOND, units: fluxUnits(space) }),
    ...floatingGroups(space),
  };
}
