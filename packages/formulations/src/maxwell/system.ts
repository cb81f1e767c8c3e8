// A system for Maxwell's equations, with what is known of where it breaks down.
import {
  along,
  describePart,
  type Face,
  type Refusal,
  type SurfaceNodes,
  type SurfaceSystem,
  type Values,
  type VectorForm,
} from '@huygens/core';
import { complex, magnitude, times } from '@huygens/numerics';
import { facing, regionsOf } from '../surfaces/regions.ts';
import { largestFold } from './edges.ts';
import { type Coupling, Equations } from './equations.ts';
import { contrastOf, ELECTRIC, MAGNETIC, type Media } from './media.ts';
import { excessOf, farFieldOf, fieldsOf, incidentFields } from './representation.ts';
import { sourcesOf } from './sources.ts';
import { cross, stacked } from './vectors.ts';

/** The electric equation is much the less accurate at a fold. This is its share without any, and with (Gedney 2003). */
const ALPHAS = { smooth: 0.5, folded: 0.1 };
/** In radians: a fold that counts, and the largest that the electric equation can bear by itself. */
const LEAST_FOLD = 0.01;
const MOST_FOLD = 0.1;
/** Below this share, the electric equation no longer keeps resonances away. */
const LEAST_ALPHA = 0.05;
/** An equation that sees a current more weakly than this cannot tell it from the error of the discretization. */
const LEAST_GRIP = 1e-3;
const ALONE =
  'the electric or the magnetic field equation alone is ill conditioned near a resonance and at low frequency';

/** |κ| times the radius of a conductor, up to 1. */
function sizeOf({ faces, regions, radii }: Media, face: number): number {
  return Math.min(1, magnitude(regions[regionsOf(faces[face])[0]].kernel.wavenumber) * radii[face]);
}

function hasHandle(face: Face): boolean {
  return face.patches!()[0].genus > 0;
}

/** A small body has no resonances, and there E is kept out of the equation for H, which may be far weaker. */
function couplingOn(media: Media, face: number, alpha?: number): Coupling {
  const size = sizeOf(media, face);
  const usual = ALPHAS[largestFold(media.faces[face]) < LEAST_FOLD ? 'smooth' : 'folded'];
  return { alpha: alpha ?? usual * (hasHandle(media.faces[face]) ? 1 : size), gauge: size };
}

/** The least share of some current or charge on a conductor that its equation sees, and what that one is. */
function gripOn(media: Media, index: number, { alpha }: Coupling): { grip: number; lost: string } {
  const [face, size] = [media.faces[index], sizeOf(media, index)];
  const shell = media.regions[regionsOf(face)[0]].shells.find((faces) => faces.includes(index))!;
  const grips = [{ grip: 1 - alpha + alpha * size, lost: 'the electric field equation loses the eddy currents on' }];
  if (hasHandle(face)) grips.push({ grip: size * Math.max(alpha, size), lost: 'it loses the current round a hole in' });
  if (shell.some((other) => !media.faces[other].condition))
    grips.push({ grip: size, lost: 'it loses the net charge, beside a material that touches' });
  return grips.reduce((least, one) => (one.grip < least.grip ? one : least));
}

/** Müller's equations with the media exchanged describe a hollow in a metal, which resonates if it has little loss. */
function isClearMetal({ regions }: Media, face: Face): boolean {
  return regionsOf(face).some((region) => {
    const { re, im } = times(...regions[region].constants);
    return Math.abs(im) < -0.01 * re;
  });
}

function resonanceOf(media: Media, alpha = ALPHAS.smooth): string | undefined {
  const conductor =
    alpha < LEAST_ALPHA && media.faces.find(({ condition, outside }) => condition && outside !== undefined);
  if (conductor)
    return `the magnetic field equation is close to a spurious resonance of ${describePart(conductor.part)}, which cfie does not have`;
  const metal = media.faces.find((face) => !face.condition && isClearMetal(media, face));
  return (
    metal &&
    `Müller's equations are close to a spurious resonance of ${describePart(metal.part)}: give its metal some loss`
  );
}

/** E × H*·n = J* × M·n, summed over the faces of each body's regions. */
function absorbed(
  { problem, faces }: Media,
  equations: Equations,
  nodes: SurfaceNodes,
  densities: readonly Values[],
): number[] {
  if (densities.length === 3) return problem.bodies.map(() => 0);
  const conjugate = equations.current(ELECTRIC, nodes, densities).map(({ re, im }) => ({ re, im: im?.map((x) => -x) }));
  const flow = along(nodes.normal, cross(conjugate, equations.current(MAGNETIC, nodes, densities))).re;
  const powers = new Map(problem.bodies.map((part) => [part, 0]));
  nodes.wall.forEach((face, node) => {
    for (const region of regionsOf(faces[face])) {
      const { part } = problem.layout.regions[region];
      if (part) powers.set(part, powers.get(part)! + facing(faces[face], region) * nodes.weight[node] * flow[node]);
    }
  });
  return [...powers.values()];
}

/** `alpha` is the share of the electric field equation on conductors. */
export function maxwellSystem(media: Media, alpha?: number): SurfaceSystem | Refusal {
  const { problem, faces, regions } = media;
  const couplings = faces.map(({ condition }, face) => condition && couplingOn(media, face, alpha));
  const contrasts = faces.map((face) => contrastOf(media, face));
  const contrast = contrasts.reduce((most, own) => Math.max(most, own), 0);
  let share = contrast > 0 ? Math.min(1, 3 * contrast) : 1;
  for (const [face, coupling] of couplings.entries()) {
    if (!coupling) continue;
    if (alpha === 1 && largestFold(faces[face]) > MOST_FOLD)
      return {
        refused: `the electric field equation alone has false charges along the edges of ${describePart(faces[face].part)}`,
      };
    const { grip, lost } = gripOn(media, face, coupling);
    if (grip < LEAST_GRIP) return { refused: `at so low a frequency ${lost} ${describePart(faces[face].part)}` };
    share = Math.min(share, grip);
  }
  const equations = new Equations(media, couplings);
  const vector: VectorForm = {
    strengths: (...given) => equations.strengths(...given),
    terms: (...given) => equations.terms(...given),
    excess: excessOf,
    neutral: regions.flatMap(({ shells }) =>
      shells.filter((shell) => shell.every((face) => faces[face].condition && sizeOf(media, face) < 1)),
    ),
    incident: (region, points, workspace) =>
      problem.incident.some((field) => field.region === region)
        ? incidentFields(problem, region, points, workspace).flat()
        : [],
    contrasts,
    sources: (...given) => sourcesOf(media, ...given),
    field(region, layers) {
      const [value, magnetic] = fieldsOf(regions[region], layers).map(stacked);
      return { value, magnetic };
    },
    farField: (directions, patterns) => farFieldOf(regions[0], directions, patterns),
    absorbed: (nodes, densities) => absorbed(media, equations, nodes, densities),
    resonance: resonanceOf(media, alpha),
  };
  return {
    complex: true,
    densities: equations.densities(),
    fields: regions.map(({ kernel, kinds }, region) => {
      const single = faces.map((face) => (facing(face, region) === 0 ? undefined : complex(1)));
      return Array.from({ length: 4 * kinds.length }, (_, density) => ({ kernel, density, single, double: [] }));
    }),
    vector,
    share,
    fragile: alpha === 0 || alpha === 1 ? ALONE : undefined,
    secondKind: alpha !== 1,
    hypersingular: false,
    transparent: contrast === 0 && problem.incident.every(({ region }) => region === 0),
    floating: [],
  };
}
