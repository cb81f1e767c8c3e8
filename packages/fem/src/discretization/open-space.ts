// Where a mesh cuts open space off: behind a perfectly matched layer or, for a potential, very far away.
import {
  addScaled,
  type Bounds,
  type Equation,
  largest,
  type Points,
  pointsFrom,
  type Problem,
  type Refusal,
  type Stretch,
  zeroValues,
} from '@huygens/core';
import { coefficientsOf, hullOf, mediumAtInfinity, widened } from '@huygens/core/internal';
import { complex, type Complex, magnitude, plus, times } from '@huygens/numerics';
import { beyond, longestSide } from './boxes.ts';
import { scalarFormOf, sourcesOf, upperRoot, varyingDataOf, wavenumberAt } from './media.ts';

/** Points at which the background is examined, out to this many times the size of the shapes. */
const PROBES = { count: 20_000, reach: 100 };
const WIDENING = 0.15;
/** In sizes of the shapes. Cells that differ in size by more than this are lost in rounding. */
const FARTHEST = 1e8;

export interface LayerOptions {
  readonly distance?: number;
  readonly thickness?: number;
  readonly reflection?: number;
}

export interface OpenSpace {
  /** Beyond it there is no source, and the medium does not change outward. */
  readonly core: Bounds;
  /** The width of the band round the core from which the field farther out is found. */
  readonly band: number;
  /** The field on the mesh is read within this box. */
  readonly near: Bounds;
  /** Where the layer starts, if there is one, and where the mesh ends. */
  readonly frames: readonly Bounds[];
  /** The uniform medium outside the core; left out if it is layered. */
  readonly medium?: Equation;
  /** Of the longest waves that leave. */
  readonly wavenumber: Complex;
  /** The layer that returns this share of a wave. */
  stretch?(reflection: number): Stretch;
}

/** A spiral round the box, whose points are the denser the nearer they are. */
function probesRound(box: Bounds): Points {
  const size = longestSide(box);
  const [x, y] = box.min.map((low, axis) => (low + box.max[axis]) / 2);
  const rows = Array.from({ length: PROBES.count }, (_, i) => {
    const [radius, angle] = [
      size * ((2 * PROBES.reach + 1) ** (i / PROBES.count) - 1),
      i * Math.PI * (3 - Math.sqrt(5)),
    ];
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
  return pointsFrom(rows);
}

/** The least box round `box` beyond which the background's sources and its change outward are negligible. */
function settledBox({ layout }: Problem, box: Bounds, negligible: number): Bounds | Refusal {
  const { equation } = layout.regions[0];
  const sources = sourcesOf(equation);
  if (sources.some(({ constant }) => constant)) return { refused: 'a source that fills open space has no solution' };
  const varying = varyingDataOf(equation);
  if (varying.length === 0) return box;
  const grids = varying.flatMap(({ breaks }) =>
    breaks?.every(({ length }) => length > 0)
      ? { min: breaks.map(([first]) => first), max: breaks.map((own) => own.at(-1)!) }
      : [],
  );
  const start = hullOf([box, ...grids]);
  const all = probesRound(start);
  const regions = layout.locate(all);
  const position = all.position.map((axis) => axis.filter((_, i) => regions[i] === 0));
  const probes = { count: position[0].length, position };
  const coefficients = coefficientsOf(equation).filter(({ constant }) => !constant);
  const [found, strengths] = [coefficients, sources].map((list) => list.map((data) => data.sample(probes)));
  for (let core = start; longestSide(core) < PROBES.reach * longestSide(start);) {
    core = widened(core, (WIDENING * longestSide(core)) / 2);
    const { min, max } = core;
    const held = {
      ...probes,
      position: position.map((own, axis) => own.map((x) => Math.min(max[axis], Math.max(min[axis], x)))),
    };
    const outside = {
      re: position[0].map((x, i) => Number(x !== held.position[0][i] || position[1][i] !== held.position[1][i])),
    };
    const settled =
      coefficients.every(
        (data, i) => largest(addScaled(found[i], -1, data.sample(held))) <= negligible * largest(found[i]),
      ) &&
      strengths.every(
        (values) =>
          largest(addScaled(zeroValues(probes.count, false), outside, values)) <= negligible * largest(values),
      );
    if (settled) return core;
  }
  return {
    refused:
      'in open space the source must die away, and the medium become uniform or layered along x or y; give a domain otherwise',
  };
}

/**
 * How far the layer carries a coordinate along `direction` in the complex plane. A wave that crosses the core, glances
 * off the end of the mesh and comes back has then lost all but `reflection`.
 */
function depthFor(reflection: number, k: Complex, direction: Complex, across: number, out: number): number {
  for (let depth = 1 / magnitude(k); ; depth *= 1.05) {
    const detour = times(2, plus(out, times(depth, direction)));
    const path = upperRoot(plus(across ** 2, times(detour, detour)));
    if (Math.abs(times(k, path).im) - k.im * across >= -Math.log(reflection)) return depth;
  }
}

/** Bérenger's layer as a stretch of the coordinates (Chew and Weedon, 1994), with a quadratic profile. */
function layerOf(inner: Bounds, thickness: number, distance: number, k: Complex): OpenSpace['stretch'] {
  // Along this direction exp(ikx) only decays. For a screened field it is real.
  const direction = times(1 / magnitude(k), complex(k.im, k.re));
  return (reflection) => {
    const depth = depthFor(reflection, k, direction, longestSide(inner) - 2 * distance, distance + thickness);
    return ({ position }) =>
      position.map((own, axis) => {
        const rate = own.map((x) => ((3 * depth) / thickness) * (beyond(inner, axis, x) / thickness) ** 2);
        const re = rate.map((part) => 1 + direction.re * part);
        return direction.im === 0 ? { re } : { re, im: rate.map((part) => direction.im * part) };
      });
  };
}

/** `sources` are boxes that the core must hold beside the shapes. */
export function openSpaceOf(
  problem: Problem,
  sources: readonly Bounds[],
  tolerance: number,
  layer: LayerOptions = {},
): OpenSpace | Refusal {
  const { layout, dimension, equation } = problem;
  const form = scalarFormOf(equation);
  if (dimension !== 2 || !form || form.velocity) {
    return {
      refused: `${dimension === 2 ? equation.type : 'a problem in 3D'} needs a domain, since the mesh must end`,
    };
  }
  const medium = mediumAtInfinity(layout);
  const read = medium ? [] : [...problem.outputs.values()].flatMap(({ bounds }) => bounds ?? []);
  const core = settledBox(problem, hullOf([layout.bounds, ...sources, ...read]), tolerance / 1000);
  if ('refused' in core) return core;
  const size = longestSide(core);
  const rim = [0, 0.5, 1].flatMap((s) => [0, 0.5, 1].flatMap((t) => (s === 0.5 && t === 0.5 ? [] : [[s, t]])));
  const [wavenumber] = rim
    .map((shares) =>
      wavenumberAt(
        medium ?? equation,
        shares.map((share, axis) => core.min[axis] + share * (core.max[axis] - core.min[axis])),
      ),
    )
    .sort((a, b) => magnitude(a) - magnitude(b));
  const wavelength = (2 * Math.PI) / magnitude(wavenumber);
  const band = Math.min(size / 2, 0.6 * wavelength, layer.distance ? layer.distance / 1.5 : Infinity);
  const near = widened(core, 1.5 * band);
  const open = { core, band, near, medium, wavenumber };
  if (wavelength === Infinity) {
    if (!medium) return { refused: 'a potential in open space needs a medium that is uniform far away' };
    // What the end of the mesh reflects falls as the square of its distance.
    return { ...open, frames: [widened(core, Math.min(FARTHEST, 30 / Math.sqrt(tolerance)) * size)] };
  }
  if (wavelength > FARTHEST * size)
    return { refused: 'the wavelength is too long for one mesh to hold it and the shapes' };
  const distance = layer.distance ?? Math.max(1.5 * band, wavelength / 4, 0.03 * size);
  const thickness = layer.thickness ?? Math.max((0.4 - Math.log(tolerance) / 25) * wavelength, 0.03 * size);
  const inner = widened(core, distance);
  return {
    ...open,
    frames: [inner, widened(inner, thickness)],
    stretch: layerOf(inner, thickness, distance, wavenumber),
  };
}
