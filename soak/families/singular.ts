// Potentials that are singular, or nearly so: at a corner, at the ends of an arc, and in the gap between two conductors.
import { complex } from '@huygens/numerics';
import {
  dot,
  type Formula,
  from,
  gradient,
  imaginary,
  normalPart,
  type Point,
  power,
  product,
  real,
  sum,
} from '../formula.ts';
import { greenOf } from '../media.ts';
import { onCells, onCurves, onSurfaces } from '../methods.ts';
import { atPoints, type Family } from '../problem.ts';
import { drawFrame, drawProbing, type Frame, place, sceneOf, within } from '../scene.ts';
import { circle, polygon, sphere } from '../shapes.ts';
import { exponential, I } from '../special.ts';

/** x + iy in a frame that is turned by the angle. */
function planeOf({ origin, length }: Frame, angle: number): Formula {
  return product(exponential(complex(0, -angle)), dot([1, I], from(origin, length)));
}

/** r^ν sin νθ in a sector of any opening, with u = 0 on its first side and u = 0 or du/dn = 0 on its last. */
export const wedges: Family = (random) => {
  const { between, chance, spread } = random;
  const frame = drawFrame(random, 2);
  const [half, isMixed] = [between(0.2, 0.97) * Math.PI, chance(0.4)];
  const at = (radius: number, share: number): Point => [
    radius * Math.cos(share * half),
    radius * Math.sin(share * half),
  ];
  const domain = place(
    polygon([[0, 0], ...[-1, -0.5, 0, 0.5, 1].map((share) => at(1, share))]),
    frame,
    -1,
    between(0, 6),
  );
  const order = Math.PI / (isMixed ? 4 : 2) / half;
  const value = imaginary(product(exponential(complex(0, order * half)), power(planeOf(frame, domain.angle), order)));
  const points = [0.6, spread(1e-2, 0.5), spread(1e-6, 0.5)].map((radius) => domain.move(at(radius, between(-1, 1))));
  const probing = { points, gradient: chance(0.5) };
  const sides = { 1: 'dirichlet', 6: isMixed ? 'neumann' : 'dirichlet' };
  return {
    file: {
      equation: 'laplace',
      domain: { shape: domain.options, boundary: { type: 'dirichlet', value: value.text }, sides },
      ...(chance(0.35) ? onCells(random, frame.length, probing.gradient) : onCurves(random, ['lcn', 'lcn', 'qbx'])),
      outputs: probing,
    },
    exact: atPoints(probing, { value }),
  };
};

/** A Möbius map takes a circular arc to the segment from -1 to 1, outside which ζ - √(ζ² - 1) is analytic. */
export const arcs: Family = (random) => {
  const { between, chance, pick, signed, spread } = random;
  const frame = drawFrame(random, 2);
  const [bend, angle] = [pick([0, between(0.1, 1.2)]), between(0, 6)];
  const z = planeOf(frame, angle);
  const zeta = product(sum(z, complex(0, -bend)), power(sum(1, product(complex(0, -bend), z)), -1));
  const mapped = power(sum(zeta, product(power(sum(zeta, -1), 0.5), power(sum(zeta, 1), 0.5))), -1);
  const [first, second] = [signed(), signed()];
  const analytic = sum(product(first, mapped), product(second, power(mapped, 2)));
  // Far away ζ is i / bend, and the map gives -i times this.
  const far = bend / (1 + Math.hypot(1, bend));
  const isHeld = chance(0.5);
  const value = isHeld ? real(analytic) : sum(imaginary(analytic), first * far);
  const data = isHeld
    ? real(sum(product(first, zeta), product(2 * second, power(zeta, 2)), -second)).text
    : `-${real(sum(first, product(4 * second, zeta))).text} * (${normalPart(gradient(product(-1, imaginary(zeta)), 2))})`;

  const denominator = `(1 + ${bend ** 2} * t^2)`;
  const options = {
    type: 'arc',
    x: `(1 + ${bend}^2) * t / ${denominator}`,
    y: `${bend} * (1 - t^2) / ${denominator}`,
    range: [-1, 1],
  };
  const wall = (t: number): Point => [(1 + bend ** 2) * t, bend * (1 - t * t)].map((x) => x / (1 + (bend * t) ** 2));
  const arc = place({ options, wall }, frame, 1, angle);
  const beside = ([x, y]: Point, reach: number): Point => {
    const [dx, dy] = random.direction(2);
    return arc.move([x + reach * dx, y + reach * dy]);
  };
  const points = [
    beside([0, 0], spread(2, 10)),
    beside(wall(between(-1, 1)), spread(1e-6, 0.1)),
    beside(wall(1), spread(1e-5, 0.1)),
  ];
  const probing = { points: points.slice(0, pick([1, 2, 3, 3])), gradient: chance(0.6) };
  return {
    file: {
      equation: 'laplace',
      bodies: [{ shape: arc.options, boundary: { type: isHeld ? 'dirichlet' : 'neumann', value: data } }],
      ...onCurves(random, ['lcn']),
      outputs: probing,
    },
    exact: atPoints(probing, { value }).map((exact) => ({
      ...exact,
      conditioning: probing.points.length > 2 ? 1e3 : 1,
    })),
  };
};

/** A charge on the line of two centres, at this distance from the first. */
interface Image {
  readonly ball: number;
  readonly place: number;
  readonly charge: number;
}

/** Kelvin's images, which keep two spheres at these potentials. */
function imagesInSpace(radii: Point, apart: number, potentials: Point): Image[] {
  return [0, 1].flatMap((first) => {
    const images = [{ ball: first, place: first * apart, charge: 4 * Math.PI * radii[first] * potentials[first] }];
    for (let [last] = images; Math.abs(last.charge) > 1e-17 * Math.abs(images[0].charge); images.push(last)) {
      const ball = 1 - last.ball;
      const offset = last.place - ball * apart;
      last = {
        ball,
        place: ball * apart + radii[ball] ** 2 / offset,
        charge: (-last.charge * radii[ball]) / Math.abs(offset),
      };
    }
    return images;
  });
}

/** Opposite charges at the two points that are images of each other in both circles, and the potentials that they give. */
function imagesInPlane([a, b]: Point, apart: number): { images: Image[]; potentials: Point } {
  const middle = (apart ** 2 + a * a - b * b) / (2 * apart);
  const focus = Math.sqrt((apart - a - b) * (apart + a + b) * (apart - a + b) * (apart + a - b)) / (2 * apart);
  return {
    images: [-1, 1].map((sign, ball) => ({ ball, place: middle + sign * focus, charge: -2 * Math.PI * sign })),
    potentials: [Math.asinh(focus / a), -Math.asinh(focus / b)],
  };
}

function conductors(dimension: number): Family {
  return (random) => {
    const { between, chance, signed, spread } = random;
    const frame = drawFrame(random, dimension);
    const { origin, length } = frame;
    const [gap, size] = [dimension === 2 ? spread(1e-5, 0.1) : spread(0.03, 0.3), chance(0.5) ? 1 : between(0.3, 1)];
    const second = { origin: within(frame, [1 + gap + size, 0, 0]), length: size * length };
    const balls = [frame, second].map((own) => place(dimension === 2 ? circle() : sphere(), own, 1));
    const [radii, apart] = [[length, second.length], second.origin[0] - origin[0]];
    const given = [signed(), signed()];
    const { images, potentials } =
      dimension === 2 ? imagesInPlane(radii, apart) : { images: imagesInSpace(radii, apart, given), potentials: given };
    const field = sum(
      ...images.map(({ place: x, charge }) =>
        product(
          charge,
          greenOf(
            { lambda: complex(0) },
            origin.map((_, axis) => (axis ? 0 : x)),
            length,
          ),
        ),
      ),
    );

    const drawn = drawProbing(random, sceneOf(frame, balls, gap), 0.4);
    const probing = {
      ...drawn,
      points: [...drawn.points, ...(chance(0.5) ? [within(frame, [1 + between(0, gap), 0, 0])] : [])],
    };
    // The images are placed from the first centre, where no digit of their places is lost.
    const centred = { ...probing, points: probing.points.map((point) => point.map((x, axis) => x - origin[axis])) };
    const rows = [0, 1].map((own) => images.reduce((flux, { ball, charge }) => flux - (ball === own ? charge : 0), 0));
    const exact = [...atPoints(centred, { value: field }), { output: 'bodies', key: 'flux', rows } as const];
    return {
      file: {
        equation: 'laplace',
        bodies: balls.map(({ options }, ball) => ({
          shape: options,
          boundary: { type: 'dirichlet', value: potentials[ball] },
        })),
        ...(dimension === 2 ? onCurves(random, ['lcn']) : onSurfaces(random, 4)),
        outputs: { ...probing, loads: true },
      },
      exact: exact.map((entry) => ({ ...entry, conditioning: 1 + 0.02 / gap })),
    };
  };
}

export const closeDiscs = conductors(2);
export const closeSpheres = conductors(3);
