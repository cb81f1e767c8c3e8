// What the field does to each body, from outside it.
import {
  addScaled,
  along,
  type Context,
  diameterOf,
  type Layout,
  type Load,
  type Part,
  type Problem,
  scaled,
  type Values,
} from '@huygens/core';
import { sidesOf } from '@huygens/core/internal';
import { complex, type Complex, magnitude, over, plus, times } from '@huygens/numerics';
import { type Batch, fluxThrough, overSides } from '../assembly/index.ts';
import { ballsOf } from './boxes.ts';
import type { Driven } from './field.ts';
import { scalarFormOf, valueAt } from './media.ts';

/** Some of a body's sides, the region outside them, and -1 if their normals point into the body. */
interface Skin {
  readonly sides: number[];
  readonly region: number;
  readonly sign: number;
}

function skinOf({ walls, loops, faces = [] }: Layout, body: Part): Skin[] {
  const all = [
    ...faces.flatMap(({ part, outside }, side) => (part === body ? { side, region: outside, sign: 1 } : [])),
    ...loops
      .filter(({ part }) => part === body)
      .flatMap(({ walls: own, reversed }) =>
        own.map((side, i) => ({
          side,
          region: walls[side][reversed?.[i] ? 'inside' : 'outside'],
          sign: reversed?.[i] ? -1 : 1,
        })),
      ),
  ];
  const skins: Skin[] = [];
  for (const { side, region, sign } of all) {
    if (region === undefined) continue;
    const same = skins.find((skin) => skin.region === region && skin.sign === sign);
    if (same) same.sides.push(side);
    else skins.push({ sides: [side], region, sign });
  }
  return skins;
}

/**
 * ∮ du/dn of the total field. Beside a uniform diffusion it comes from the weak form, which doubles its order; beside
 * another, from the wall's condition if that holds du/dn.
 */
export function bodyFluxes(
  { layout, bodies }: Problem,
  { w, subtraction, loading }: Driven,
  context: Context,
): Complex[] {
  const { workspace } = context;
  const load = { loading: loading(context), workspace };
  const centres = ballsOf(w.space.mesh).position;
  const fluxOf = ({ sides, region }: Skin): Complex => {
    let total = complex(0);
    const isSlit = layout.walls[sides[0]]?.inside === region && layout.walls[sides[0]].outside === region;
    const integrate = (some: number[], density: (batch: Batch) => Values): void =>
      overSides(w, some, region, (batch) => {
        const { points, weights, cells } = batch;
        const values = density(batch);
        weights.forEach((weight, i) => {
          // Both faces of a slit have the same normal, and each is left toward its own cell.
          const cell = cells[Math.floor((i * cells.length) / weights.length)];
          const ahead = points.normal!.reduce(
            (sum, n, axis) => sum + n[i] * (centres[axis][cell] - points.position[axis][i]),
            0,
          );
          total = plus(total, times(isSlit && ahead < 0 ? -weight : weight, valueAt(values, i)));
        });
      });
    const diffusion = scalarFormOf(layout.regions[region].equation)!.diffusion.constant;
    if (diffusion) {
      integrate(sides, ({ points }) => subtraction.flux(points, workspace));
      return over(plus(total, fluxThrough(w, load, sides, region)[0]), diffusion);
    }
    for (const side of sides) {
      const { condition } = sidesOf(layout)[side];
      integrate([side], ({ points, samples }) => {
        const rest = subtraction.at(points, true, workspace);
        const whole = (own: Values, other?: Values): Values => (other ? addScaled(own, 1, other) : own);
        if (!condition || magnitude(condition.derivative) === 0 || condition.tangential) {
          return along(
            points.normal!,
            samples.gradient!.map((slope, axis) => whole(slope, rest?.gradient![axis])),
          );
        }
        const held = scaled(condition.value.sample(points), whole(samples.value, rest?.value));
        return scaled(over(1, condition.derivative), addScaled(condition.data.sample(points), -1, held));
      });
    }
    return total;
  };
  return bodies.map((body) =>
    skinOf(layout, body).reduce((sum, skin) => plus(sum, times(skin.sign, fluxOf(skin))), complex(0)),
  );
}

/** ∮ σ n: the force that a solid exerts on each body in it. */
export function bodyForces(
  { layout, bodies, dimension, equation }: Problem,
  { w, loading }: Driven,
  context: Context,
): Load {
  const load = { loading: loading(context), workspace: context.workspace };
  const [re, im] = [0, 1].map(() => new Float64Array(dimension * bodies.length));
  bodies.forEach((body, index) => {
    for (const { sides, region, sign } of skinOf(layout, body)) {
      fluxThrough(w, load, sides, region).forEach((part, axis) => {
        re[axis * bodies.length + index] += sign * part.re;
        im[axis * bodies.length + index] += sign * part.im;
      });
    }
  });
  const unit = (equation.companions?.[0]?.unit ?? 1) * diameterOf(layout.bounds) ** (dimension - 2);
  return { name: 'force', values: { re, im }, unit };
}
