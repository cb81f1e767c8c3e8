// The regions of a layout as subdomains. Each side of a wall carries u and du/dn, along the wall's own normal, of the
// field less the incident fields of the region on that side.
import {
  addScaled,
  along,
  type Bounds,
  describePart,
  isRefusal,
  type Kernel,
  type LayerPotential,
  type PerWall,
  type Problem,
  type Refusal,
  type WallFunction,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, magnitude, plus } from '@huygens/numerics';

export type Side = 'inside' | 'outside';
export type Kind = 'value' | 'flux';

export const DENSITIES = [
  { side: 'inside', kind: 'value' },
  { side: 'inside', kind: 'flux' },
  { side: 'outside', kind: 'value' },
  { side: 'outside', kind: 'flux' },
] as const;

export function densityOf(side: Side, kind: Kind): number {
  return (side === 'inside' ? 0 : 2) + (kind === 'value' ? 0 : 1);
}

export interface Subdomain {
  readonly kernel: Kernel;
  /** ρ, the paper's 1/ε. */
  readonly conductivity: Complex;
  /** The walls that it shares with each neighbour. */
  readonly shared: ReadonlyMap<number, readonly number[]>;
  /** 1 on the walls whose normal leaves it, and -1 on those whose normal enters. */
  readonly outward: ReadonlyMap<number, number>;
  /** Of the largest shape that bounds it. The paper's parameters are for a radius of 1. */
  readonly radius: number;
  readonly incident: Readonly<Record<Kind, WallFunction>>;
}

const GENERAL = 'second-kind has no such limit';

export function radiusOf({ min, max }: Bounds): number {
  return Math.max(...min.map((low, axis) => max[axis] - low)) / 2;
}

function incidentIn({ incident }: Problem, region: number, kind: Kind): WallFunction {
  const fields = incident.filter((field) => field.region === region);
  return (_, points, workspace) =>
    fields.reduce(
      (sum, field) => {
        const { value, gradient } = field.sample(points, kind === 'flux', workspace);
        return addScaled(sum, 1, kind === 'flux' ? along(points.normal!, gradient!) : value);
      },
      zeroValues(points.count, false),
    );
}

export function subdomainsOf(problem: Problem): Subdomain[] | Refusal {
  if (!problem.bodies.some(({ material }) => material))
    return { refused: 'it is for penetrable bodies, and no body has a material' };
  const { walls, loops, regions } = problem.layout;
  const borders = regions.map(() => ({
    shared: new Map<number, number[]>(),
    outward: new Map<number, number>(),
    radius: 0,
  }));
  for (const [wall, { inside, outside, condition, loop }] of walls.entries()) {
    if (condition || inside === undefined || outside === undefined) {
      const name = describePart(loops[loop].part);
      return { refused: `it is for penetrable bodies in free space, and ${name} has a boundary condition; ${GENERAL}` };
    }
    if (magnitude(plus(regions[inside].equation.conductivity, regions[outside].equation.conductivity)) === 0) {
      const reason =
        'rho or epsilon has opposite values on the two sides of a wall, where the problem is not well posed';
      return { refused: `${reason}: give the material some loss` };
    }
    for (const [own, other] of [
      [inside, outside],
      [outside, inside],
    ]) {
      const border = borders[own];
      border.shared.set(other, [...(border.shared.get(other) ?? []), wall]);
      border.outward.set(wall, own === inside ? 1 : -1);
      border.radius = Math.max(border.radius, radiusOf(loops[loop].bounds));
    }
  }
  const subdomains: Subdomain[] = [];
  for (const [region, { equation }] of regions.entries()) {
    const kernel = equation.kernel(problem.dimension);
    if (isRefusal(kernel)) return kernel;
    if (magnitude(kernel.wavenumber) === 0)
      return { refused: `it needs a wavenumber other than 0 in every material; ${GENERAL}` };
    if (kernel.wavenumber.re !== 0 && !kernel.atWavenumber)
      return { refused: `the kernel ${kernel.name} has no form at a complex k` };
    const incident = { value: incidentIn(problem, region, 'value'), flux: incidentIn(problem, region, 'flux') };
    subdomains.push({ ...borders[region], kernel, conductivity: equation.conductivity, incident });
  }
  return subdomains;
}

/** A number on a subdomain's walls, from the sign of its outward normal there. */
export function onBorder({ outward }: Subdomain, number: (sign: number) => number | undefined): PerWall {
  const numbers: Complex[] = [];
  for (const [wall, sign] of outward) {
    const given = number(sign);
    if (given !== undefined) numbers[wall] = complex(given);
  }
  return numbers;
}

/** Green's representation, S du/dn - D u with the normal that leaves the subdomain. */
export function potentialsOf(subdomain: Subdomain): LayerPotential[] {
  return DENSITIES.flatMap(({ side, kind }, density) => {
    const own = side === 'inside' ? 1 : -1;
    const factors = onBorder(subdomain, (sign) => (sign === own ? (kind === 'flux' ? sign : -sign) : undefined));
    const [single, double] = kind === 'flux' ? [factors, []] : [[], factors];
    return factors.length > 0 ? [{ kernel: subdomain.kernel, density, single, double }] : [];
  });
}
