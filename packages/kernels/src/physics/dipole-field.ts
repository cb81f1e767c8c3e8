// The fields of point dipoles in a uniform medium (Jackson, Classical Electrodynamics, sections 9.2 and 9.3).
import { type Equation, type IncidentField, type Points, type Samples, type Values } from '@huygens/core';
import { complex, type Complex, over, plus, type Scalar, times } from '@huygens/numerics';
import { combination, cross, dot, lengthOf, UNIT_VECTORS, type Vector, vectorsAt } from './complex-vectors.ts';
import { wavenumberIn } from './maxwell.ts';

export interface Dipole {
  readonly kind: 'electric' | 'magnetic';
  readonly at: readonly number[];
  readonly moment: Vector;
}

/** A point as a dipole sees it: its offset x, and ((1/r) d/dr)ⁿ of g = exp(ikr) / 4πr for n up to 3. */
interface Sight {
  readonly x: readonly number[];
  readonly g: readonly Complex[];
}

/** A vector field of the moment m, and its derivative along a unit vector. */
interface Pattern {
  value(m: Vector, sight: Sight): Complex[];
  slope(m: Vector, sight: Sight, along: Vector): Complex[];
}

/** As for every kernel, a source gives 0 at its own position. */
function sightOf(k: Complex, x: readonly number[]): Sight {
  const r = Math.hypot(...x);
  if (r === 0) return { x, g: new Array<Complex>(4).fill(complex(0)) };
  const g = [times(Math.exp(-k.im * r) / (4 * Math.PI * r), complex(Math.cos(k.re * r), Math.sin(k.re * r)))];
  g.push(times(g[0], complex(-(1 + k.im * r) / r ** 2, k.re / r)));
  for (const n of [1, 2]) g.push(times(-1 / r ** 2, plus(times(2 * n + 1, g[n]), times(times(k, k), g[n - 1]))));
  return { x, g };
}

/** curl(g m). */
const CURL: Pattern = {
  value: (m, { x, g }) => combination([g[1], cross(x, m)]),
  slope: (m, { x, g }, along) => combination([times(g[2], dot(x, along)), cross(x, m)], [g[1], cross(along, m)]),
};

/** curl curl(g m) = (k² + grad div)(g m). */
function doubleCurl(k: Complex): Pattern {
  const diagonal = (g: readonly Complex[], n: number): Complex => plus(times(times(k, k), g[n]), g[n + 1]);
  return {
    value: (m, { x, g }) => combination([diagonal(g, 0), m], [times(g[2], dot(x, m)), x]),
    slope: (m, { x, g }, along) =>
      combination(
        [times(diagonal(g, 1), dot(x, along)), m],
        [plus(times(g[3], times(dot(x, along), dot(x, m))), times(g[2], dot(m, along))), x],
        [times(g[2], dot(x, m)), along],
      ),
  };
}

/** In a region with this equation. If that varies, the field is that of the medium at the dipole. */
export function dipoleField({ kind, at, moment }: Dipole, region: number, equation: Equation): IncidentField {
  const uniform = equation.frozen?.(at) ?? equation;
  const medium = uniform.electromagnetic!;
  const k = wavenumberIn(medium);
  const ik = times(complex(0, 1), medium.k);
  const source = (pattern: Pattern, factor: Scalar): [Pattern, Vector] => [pattern, combination([factor, moment])];
  const [[electric, ofElectric], [magnetic, ofMagnetic]] =
    kind === 'electric'
      ? [source(doubleCurl(k), over(1, medium.epsilon.constant!)), source(CURL, times(-1, ik))]
      : [source(CURL, times(ik, medium.mu.constant!)), source(doubleCurl(k), 1)];
  const sample = ({ count, position, residue }: Points, gradient: boolean): Samples => {
    const offset = (i: number): number[] => at.map((x, axis) => position[axis][i] - x + (residue?.[axis][i] ?? 0));
    const sights = Array.from({ length: count }, (_, i) => sightOf(k, offset(i)));
    const slope = (along: Vector): Values => vectorsAt(count, (i) => electric.slope(ofElectric, sights[i], along));
    return {
      value: vectorsAt(count, (i) => electric.value(ofElectric, sights[i])),
      magnetic: vectorsAt(count, (i) => magnetic.value(ofMagnetic, sights[i])),
      ...(gradient && { gradient: UNIT_VECTORS.map(slope) }),
    };
  };
  const pole = { at, charge: complex(lengthOf(moment)) };
  return { region, complex: true, pole, ...(uniform !== equation && { medium: uniform }), sample };
}
