// What the equations and sides of a layout say as a whole.
import { type Complex, magnitude, plus, times } from '@huygens/numerics';
import type { Load } from './contracts/discretization.ts';
import type { Layout, Side } from './contracts/geometry.ts';
import type { Data, Equation } from './contracts/physics.ts';
import { diameterOf } from './points.ts';

/** In diameters of the geometry. */
const FAR = 1e6;
const BEARINGS = 16;
const SAME = 1e-10;

/** The walls in 2D, and the faces in 3D. */
export function sidesOf({ walls, faces }: Layout): readonly Side[] {
  return faces ?? walls;
}

/** The coefficients of an equation's operator, in an order that depends only on its form. */
export function coefficientsOf({ form }: Equation): Data[] {
  if (form?.kind !== 'scalar') return form ? [form.young, form.poisson] : [];
  return [form.diffusion, form.reaction ?? [], form.wavenumber ?? [], form.velocity ?? []].flat();
}

/** The uniform equation that holds far away, if the background tends to the same one in every direction. */
export function mediumAtInfinity({ regions: [{ equation }], bounds }: Layout): Equation | undefined {
  if (!equation.frozen) return equation;
  const radius = FAR * diameterOf(bounds);
  const [first, ...others] = Array.from({ length: BEARINGS }, (_, i) => {
    const angle = (2 * Math.PI * i) / BEARINGS;
    const direction = [Math.cos(angle), Math.sin(angle), (i % 3) - 1];
    return equation.frozen!(bounds.min.map((low, axis) => (low + bounds.max[axis]) / 2 + radius * direction[axis]));
  });
  const wanted = coefficientsOf(first).map(({ constant }) => constant!);
  const agrees = ({ constant }: Data, index: number): boolean =>
    magnitude(plus(constant!, times(-1, wanted[index]))) <= SAME * magnitude(wanted[index]);
  return others.every((other) => coefficientsOf(other).every(agrees)) ? first : undefined;
}

/** From ∮ du/dn of the total field over each body, taken outside it, in the order of `bodies`. */
export function fluxLoad(fluxes: readonly Complex[], { bounds, dimension }: Layout): Load {
  const [re, im] = (['re', 'im'] as const).map((part) => Float64Array.from(fluxes, (flux) => flux[part]));
  return { name: 'flux', values: { re, im }, unit: diameterOf(bounds) ** (dimension - 2) };
}
