// The equations for currents and charges (Taskinen and Ylä-Oijala 2006; Vico, Ferrando, Greengard and Gimbutas 2016).
// The density of each kind is one vector, whose tangential part is the current and whose normal part is the charge. Each
// equation asks that a combination of the regions' fields, incident ones included, vanish just behind their faces.
import {
  addScaled,
  along,
  constantValues,
  type Face,
  type Points,
  type Samples,
  scaled,
  type SurfaceDensity,
  type SurfaceNodes,
  type Values,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { perNode } from '@huygens/core/internal';
import { type Complex, complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';
import { facing, regionsOf } from '../surfaces/regions.ts';
import { clearanceFrom } from './edges.ts';
import {
  contrastOf,
  ELECTRIC,
  type Kind,
  kindsOn,
  MAGNETIC,
  type Media,
  otherKind,
  reflectionOf,
  SIGNS,
} from './media.ts';
import { type Fields, fieldsOf, gaugeOf, incidentFields } from './representation.ts';
import { across, addMultiple, cross, multiple, realVector, traceOf, transformed } from './vectors.ts';

/** How a density gives its current, and its charge ε n·E or μ n·H. They make all densities about as large as H. */
interface Units {
  readonly current: Scalar;
  readonly charge: Scalar;
}

/** What one region gives to the equation of a kind on one face: the factors of these parts of its field. */
interface Weights {
  /** n × the field of the other kind, and the tangential field, which takes the share α from that. */
  readonly turned: Scalar;
  readonly tangential: Scalar;
  readonly normal: Scalar;
  readonly gauge: Scalar;
}

/** On a face with a conductor: the share α of the electric equation, and the weight of the gauge. */
export interface Coupling {
  readonly alpha: number;
  readonly gauge: number;
}

/** A number for each face, at the points in question. */
type Spread = (numberOn: (face: number) => Scalar) => Scalar | Values;

const NO_WEIGHTS: Weights = { turned: 0, tangential: 0, normal: 0, gauge: 0 };

function spreadOver({ wall }: SurfaceNodes): Spread {
  return (numberOn) => {
    const numbers: Complex[] = [];
    for (const face of wall) numbers[face] ??= complex(numberOn(face));
    return perNode(numbers, wall)!;
  };
}

function unitsOn({ regions }: Media, face: Face): readonly [Units, Units] {
  const sides = regionsOf(face).map((region) => regions[region]);
  const [epsilons, mus] = [ELECTRIC, MAGNETIC].map((kind) => sides.map(({ constants }) => magnitude(constants[kind])));
  const impedances = sides.map((_, side) => Math.sqrt(mus[side] / epsilons[side]));
  return [
    { current: 1, charge: Math.min(...epsilons) * impedances[0] },
    { current: Math.sqrt(Math.max(...mus) / Math.max(...epsilons)), charge: Math.min(...mus) },
  ];
}

export class Equations {
  private readonly kinds: readonly Kind[];
  private readonly units: readonly (readonly Units[])[];
  private readonly clearance: ReturnType<typeof clearanceFrom>;

  constructor(
    private readonly media: Media,
    private readonly couplings: readonly (Coupling | undefined)[],
  ) {
    this.kinds = kindsOn(media.faces);
    this.units = media.faces.map((face) => unitsOn(media, face));
    this.clearance = clearanceFrom(media.faces.filter((_, face) => couplings[face]?.alpha));
  }

  /** The jumps, which are the identity but for the share of the electric equation, and the data. */
  densities(): SurfaceDensity[] {
    const jump =
      (kind: Kind, axis: number, other: number): WallFunction =>
      (face, points) => {
        const [identity, normal] = [constantValues(points.count, Number(axis === other)), realVector(points.normal!)];
        const alphas = this.alphas(kind, points, (numberOn) => numberOn(face));
        return addScaled(identity, alphas, addScaled(scaled(normal[axis], normal[other]), -1, identity));
      };
    return this.kinds.flatMap((kind) =>
      [0, 1, 2].map((axis) => ({
        traces: [],
        local: [0, 1, 2].map((other) => ({ density: 3 * kind + other, factor: jump(kind, axis, other) })),
        data: this.data(kind, axis),
      })),
    );
  }

  /** n × H or -n × E. Along a crease it grows as a logarithm, which the nodes alone would not weigh in full. */
  current(kind: Kind, nodes: SurfaceNodes, densities: readonly Values[]): Values[] {
    const [spread, creases] = [spreadOver(nodes), nodes.creases()];
    const unit = spread((face) => (this.lives(kind, face) ? this.units[face][kind].current : 0));
    const plain = multiple(unit, across(nodes.normal, densities.slice(3 * kind, 3 * kind + 3)));
    if (!creases) return plain;
    const growth = spread((face) => times(-1, reflectionOf(this.media, face, otherKind(kind))));
    return addMultiple(plain, growth, transformed(creases, plain));
  }

  strengths(region: number, nodes: SurfaceNodes, densities: readonly Values[]): Values[] {
    const side = spreadOver(nodes)((face) => facing(this.media.faces[face], region));
    const { kinds, constants } = this.media.regions[region];
    return kinds.flatMap((kind) => {
      const charge = scaled(over(1, constants[kind]), this.charge(kind, nodes, densities));
      return multiple(side, [...this.current(kind, nodes, densities), charge]);
    });
  }

  terms(region: number, nodes: SurfaceNodes, layers: readonly Samples[]): Values[] {
    const medium = this.media.regions[region];
    const fields = fieldsOf(medium, layers);
    const zero = zeroValues(nodes.count, true);
    return this.kinds.flatMap((kind) =>
      medium.kinds.includes(kind)
        ? multiple(-1, this.tested(kind, region, nodes, spreadOver(nodes), fields, gaugeOf(medium, layers, kind)))
        : [zero, zero, zero],
    );
  }

  /** ε n·E or μ n·H, which grows at a crease too. */
  private charge(kind: Kind, nodes: SurfaceNodes, densities: readonly Values[]): Values {
    const [spread, creases] = [spreadOver(nodes), nodes.creases()];
    const unit = spread((face) => (this.lives(kind, face) ? this.units[face][kind].charge : 0));
    const plain = scaled(unit, along(nodes.normal, densities.slice(3 * kind, 3 * kind + 3)));
    if (!creases) return plain;
    return addScaled(
      plain,
      spread((face) => reflectionOf(this.media, face, kind)),
      scaled(traceOf(creases), plain),
    );
  }

  private lives(kind: Kind, face: number): boolean {
    return kind === ELECTRIC || !this.media.faces[face].condition;
  }

  private alphas(kind: Kind, points: Points, spread: Spread): Values {
    const given = spread((face) => (kind === ELECTRIC ? (this.couplings[face]?.alpha ?? 0) : 0));
    return scaled(given, { re: this.clearance(points) });
  }

  private data(kind: Kind, axis: number): WallFunction {
    const { problem, faces } = this.media;
    return (face, points, workspace) => {
      const zero = zeroValues(points.count, true);
      return regionsOf(faces[face]).reduce((sum, region) => {
        const fields = incidentFields(problem, region, points, workspace);
        return addScaled(sum, 1, this.tested(kind, region, points, (numberOn) => numberOn(face), fields, zero)[axis]);
      }, zero);
    };
  }

  private tested(kind: Kind, region: number, points: Points, spread: Spread, fields: Fields, gauge: Values): Values[] {
    const weight = (part: keyof Weights): Scalar | Values => spread((face) => this.weights(kind, region, face)[part]);
    const [normal, own] = [points.normal!, fields[kind]];
    const turned = multiple(weight('turned'), cross(realVector(normal), fields[otherKind(kind)]));
    const charge = addScaled(scaled(weight('normal'), along(normal, own)), weight('gauge'), gauge);
    const change = addMultiple(multiple(weight('tangential'), across(normal, own)), -1, turned);
    return addMultiple(addMultiple(turned, this.alphas(kind, points, spread), change), charge, realVector(normal));
  }

  /**
   * Between materials the tangential parts are Müller's (1969): ε E and μ H, summed over both sides. The normal parts
   * have the weights that, with those, leave an equation in the gauge alone, so that no other false solution arises.
   * The signs of α and of the gauge are those of a wall that absorbs what lies behind the face.
   */
  private weights(kind: Kind, region: number, index: number): Weights {
    if (!this.lives(kind, index)) return NO_WEIGHTS;
    const { faces, regions, radii } = this.media;
    const [face, { kernel, k, constants }, other] = [faces[index], regions[region], otherKind(kind)];
    const [{ current, charge }, side] = [this.units[index][kind], facing(face, region)];
    const sides = regionsOf(face).map((own) => regions[own]);
    const total = sides.reduce((sum, medium) => plus(sum, medium.constants[other]), complex(0));
    const share = over(times(2, constants[other]), total);
    const least = Math.min(...sides.map((medium) => magnitude(medium.kernel.wavenumber)));
    const gauge = this.couplings[index]?.gauge ?? contrastOf(this.media, face) * Math.min(1, least * radii[index]);
    const refraction = times(side * (least / magnitude(kernel.wavenumber)), over(kernel.wavenumber, k));
    return {
      turned: over(times(SIGNS[kind], share), current),
      tangential: over(times(2, refraction), constants[other]),
      normal: over(times(share, constants[kind]), charge),
      gauge: over(times(times(-gauge, share), refraction), charge),
    };
  }
}
