// A perfectly matched layer beyond the cut, with a free far end: Kim and Zhang; Bouziani, Nataf and Tournier (2023).
import { type Stretch, z, zeroValues } from '@huygens/core';
import { type Complex, complex, gaussLegendre, magnitude, over, plus, times, type Workspace } from '@huygens/numerics';
import { attached, cellsBeyond } from './beyond.ts';
import { type Coupling, onCopies } from './copies.ts';
import { cornersOf } from './cells.ts';
import { Face } from './face.ts';
import { type CutMatrix, interfaces, refuseUnlessWaves } from './slot.ts';

/** Of the depth t, as a fraction of the layer. Each has the mean 1. */
const PROFILES = { quadratic: (t: number): number => 3 * t * t, constant: (): number => 1 };
/** The default layer has about this many nodes across, in 2D and 3D. */
const NODES = { 2: 8, 3: 6 };
/** By default a wave that crosses n nodes squarely falls by exp(-DECAY √n): more nodes can follow a faster decay. */
const DECAY = 2;
/** The real part of the default stretch shortens evanescent waves, which the imaginary part leaves alone. */
const REAL_SHARE = 0.25;
/** A cut is flat if it strays from the box round its piece by at most this many cells. */
const JAGGEDNESS = 2.5;

interface Options {
  readonly profile: keyof typeof PROFILES;
  readonly layers?: number;
  readonly stretch?: Complex;
  readonly offset: number;
  readonly extruded: boolean;
}

interface Layer {
  readonly count: number;
  /** The factor of the stretch at depth t, in a layer of this width. */
  stretchOf(width: number): (t: number) => Complex;
}

function layerOn(face: Face, { profile, layers, stretch, offset }: Options, dimension: 2 | 3): Layer {
  const count = layers ?? Math.ceil(NODES[dimension] / face.degree);
  const wavenumber = face.mean((site) => magnitude(site.wavenumber));
  const decay = DECAY * Math.sqrt(count * face.degree);
  return {
    count,
    stretchOf(width) {
      const scale = decay / (width * Math.max(wavenumber, 1 / face.span));
      const mean = stretch ?? complex(REAL_SHARE * scale, scale);
      return (t) => plus(offset, times(mean, PROFILES[profile](t)));
    },
  };
}

/** Values and slopes at x in (0, 1) of the near hat, the bubbles and the far hat. */
function shapesAt(x: number, degree: number): [number, number][] {
  const [bubble, odd] = [4 * x * (1 - x), 2 * x - 1];
  const bubbles = Array.from({ length: degree - 1 }, (_, power): [number, number] => [
    bubble * odd ** power,
    -4 * odd ** (power + 1) + 2 * power * bubble * odd ** Math.max(0, power - 1),
  ]);
  return [[1 - x, -1], ...bubbles, [x, 1]];
}

/** The tensor product of the face with elements of its own degree along the normal. */
function extrusion(face: Face, { count, stretchOf }: Layer, workspace: Workspace): CutMatrix {
  const { degree } = face;
  const depth = face.mean((site) => site.depth);
  const stretch = stretchOf(count * depth);
  const { nodes, weights } = gaussLegendre(degree + 1);
  const couplings: Coupling[] = [];
  for (let cell = 0; cell < count; cell++) {
    for (let first = 0; first <= degree; first++) {
      for (let second = first; second <= degree; second++) {
        let [mass, stiffness] = [complex(0), complex(0)];
        nodes.forEach((node, index) => {
          const x = (node + 1) / 2;
          const { [first]: u, [second]: v } = shapesAt(x, degree);
          const length = times(depth, stretch((cell + x) / count));
          mass = plus(mass, times((weights[index] / 2) * u[0] * v[0], length));
          stiffness = plus(stiffness, over((weights[index] / 2) * u[1] * v[1], length));
        });
        couplings.push({
          between: [cell * degree + first, cell * degree + second],
          terms: ({ reaction, diffusion }) => ({
            mass: plus(stiffness, times(mass, over(reaction, diffusion))),
            stiffness: mass,
          }),
        });
      }
    }
  }
  return onCopies(face, couplings, workspace);
}

/** A side of the box round a piece: the layer begins where sign × coordinate = start. */
interface Plane {
  readonly axis: number;
  readonly sign: number;
  readonly start: number;
}

/** The sides of the piece's box along which the face runs, if it keeps to them. */
function planesOf(face: Face, reach: number): Plane[] | undefined {
  const { cells, members, piece } = face.border;
  const { position, normal } = piece.cut.centres;
  const planes = cells.vertices.position.flatMap((coordinates, axis) =>
    [-1, 1].map((sign) => {
      let start = -Infinity;
      for (const cell of members) {
        for (let corner = cell * cells.cornersPerCell; corner < (cell + 1) * cells.cornersPerCell; corner++) {
          start = Math.max(start, sign * coordinates[cells.corners[corner]]);
        }
      }
      return { axis, sign, start };
    }),
  );
  const near = ({ axis, sign, start }: Plane, facet: number): boolean => start - sign * position[axis][facet] <= reach;
  // The ends of a jagged cut also face the walls that it meets.
  const followed = planes.filter((plane) => {
    const facing = face.mean(({ facet }) => (near(plane, facet) ? plane.sign * normal![plane.axis][facet] : 0));
    return facing > 0.05;
  });
  return face.sites.every(({ facet }) => followed.some((plane) => near(plane, facet))) ? followed : undefined;
}

/** The mesh's own cells beyond the face, stretched. However jagged the cut, this layer is matched. */
function withinMesh(
  face: Face,
  planes: readonly Plane[],
  { count, stretchOf }: Layer,
  cell: number,
  workspace: Workspace,
): CutMatrix {
  const { cells } = face.border;
  const width = count * cell;
  const factorAt = stretchOf(width);
  const beyond = cellsBeyond(face.border, (candidate) => {
    const corners = Array.from(cornersOf(cells, candidate));
    const depths = planes.map(({ axis, sign, start }) =>
      Math.min(...corners.map((vertex) => sign * cells.vertices.position[axis][vertex] - start)),
    );
    const depth = Math.max(...depths);
    return depth < width - 0.01 * cell && depth > -2 * JAGGEDNESS * cell;
  });
  const stretch: Stretch = ({ count: points, position }) => {
    const factors = position.map(() => zeroValues(points, true));
    for (const { re } of factors) re.fill(1);
    for (const { axis, sign, start } of planes) {
      const { re, im } = factors[axis];
      position[axis].forEach((coordinate, point) => {
        const t = (sign * coordinate - start) / width;
        if (t > 0) ({ re: re[point], im: im![point] } = factorAt(Math.min(1, t)));
      });
    }
    return factors;
  };
  return attached(face.border, beyond, workspace, stretch);
}

export const pml = interfaces.provide<Options>('pml', {
  summary: 'A perfectly matched layer beyond the cut.',
  options: (fields) =>
    z.strictObject({
      profile: z.enum(['quadratic', 'constant']).prefault('quadratic').describe('How the stretch grows with depth.'),
      layers: fields
        .integer({ min: 1, max: 200 })
        .optional()
        .describe('Its width in cells. By default about 8 nodes, and 6 in 3D.'),
      stretch: fields
        .complex()
        .refine(({ im }) => im > 0, {
          message: 'This stretch absorbs nothing.',
          params: { mend: 'Give it a positive imaginary part.' },
        })
        .optional()
        .describe(
          'The mean of what the profile adds to the offset. By default it follows from the wavenumber and the width.',
        ),
      offset: fields.real({ min: 0 }).prefault(1).describe('Lengths are stretched by offset + stretch × profile.'),
      extruded: z
        .boolean()
        .prefault(false)
        .describe(
          "Extrude the layer from every cut. Otherwise a cut across an axis takes the mesh's own cells beyond it.",
        ),
    }),
  create: (options) => ({
    assess(system) {
      const dimension = system.volume?.dimension ?? 2;
      const matrix = (face: Face, workspace: Workspace): CutMatrix => {
        const layer = layerOn(face, options, dimension);
        const planes = options.extruded
          ? undefined
          : planesOf(face, JAGGEDNESS * face.range(({ depth }) => depth).most);
        return planes
          ? withinMesh(
              face,
              planes,
              layer,
              face.mean(({ depth }) => depth),
              workspace,
            )
          : extrusion(face, layer, workspace);
      };
      return (
        refuseUnlessWaves('the interface pml', system) ?? {
          symmetry: system.symmetry,
          auxiliary: options.layers ?? NODES[dimension],
          matrix: (border, workspace) => matrix(new Face(border), workspace),
        }
      );
    },
  }),
});
