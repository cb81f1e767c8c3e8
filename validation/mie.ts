// A plane wave on a layered sphere, by Mie's series in the notation of Bohren and Huffman (1983), chapter 4.
import { type Complex, complex, magnitude, over, plus, type Scalar, times } from '@huygens/numerics';

interface Medium {
  readonly epsilon?: Scalar;
  readonly mu?: Scalar;
}

export interface MieSphere {
  /** In the vacuum. */
  readonly k: number;
  readonly background?: Medium;
  /** From the inside out. The first may be a conductor. */
  readonly layers: readonly (Medium & { readonly radius: number; readonly conductor?: boolean })[];
  readonly center?: readonly number[];
  /** Unit vectors at right angles: z and x if left out. The wave is 1 at the origin. */
  readonly direction?: readonly number[];
  readonly polarization?: readonly number[];
}

export interface MieSolution {
  /** The total E and H, and E less the incident wave. A point on an interface counts as outside it. */
  at(point: readonly number[]): Record<'value' | 'magnetic' | 'scattered', Complex[]>;
  farField(direction: readonly number[]): Complex[];
  readonly crossSections: Record<'extinction' | 'scattering' | 'absorption', number>;
}

/** A radial function and its derivative, or the factors of ψ and ξ in one. */
type Pair = readonly [Complex, Complex];
/** For each degree from 1 on, the transverse electric and the transverse magnetic mode. */
type Modes = readonly (readonly [Pair, Pair])[];

const [ZERO, ONE, I] = [complex(0), complex(1), complex(0, 1)];
const HUGE = 1e140;

const minus = (a: Scalar, b: Scalar): Complex => plus(a, times(-1, b));
const product = (...factors: Scalar[]): Complex => factors.reduce<Complex>(times, ONE);
const powerOfI = (n: number): Complex => [ONE, I, complex(-1), complex(0, -1)][((n % 4) + 4) % 4];
const phase = ({ re, im }: Complex): Complex => times(Math.exp(-im), complex(Math.cos(re), Math.sin(re)));
const dot = (a: readonly number[], b: readonly number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

function upperRoot(z: Complex): Complex {
  const angle = Math.atan2(z.im, z.re) / 2;
  return times((angle < 0 ? -1 : 1) * Math.sqrt(magnitude(z)), complex(Math.cos(angle), Math.sin(angle)));
}

/** ψ = z j(z) and ξ = z h(z) from the degree 1 on, up to `count` or until ξ is huge. */
function riccati(count: number, z: Complex): { psi: Pair; xi: Pair }[] {
  const xi = [times(complex(0, -1), phase(z)), product(-1, phase(z), plus(1, over(I, z)))];
  for (let n = 1; n <= count && magnitude(xi[n]) < HUGE; n++)
    xi.push(minus(times(over(2 * n + 1, z), xi[n]), xi[n - 1]));
  // The ratios of the ψ are stable downward, and their Wronskian with the ξ gives their size.
  const ratios: Complex[] = [];
  for (let n = count + Math.ceil(2 * magnitude(z)) + 30, ratio = ZERO; n > 0; n--)
    ratios[n] = ratio = over(1, minus(over(2 * n + 3, z), ratio));
  return xi.slice(2).map((next, index) => {
    const n = index + 1;
    const psi = over(I, minus(times(ratios[n], xi[n]), next));
    const lead = over(n + 1, z);
    return { psi: [psi, times(psi, minus(lead, ratios[n]))], xi: [xi[n], minus(times(lead, xi[n]), next)] };
  });
}

function radial(modes: Modes, z: Complex): Modes {
  return riccati(modes.length, z).map(({ psi, xi }, n) => {
    const of = ([a, b]: Pair): Pair => [0, 1].map((i) => plus(times(a, psi[i]), times(b, xi[i]))) as never;
    return [of(modes[n][0]), of(modes[n][1])];
  });
}

/** Σ E_n (M_o1n - i N_e1n) and Σ E_n (M_e1n + i N_o1n), times ρ, in the frame of the wave. */
function harmonics(functions: Modes, inverseRho: Scalar, [x, y, z]: readonly number[]): [Complex[], Complex[]] {
  const [theta, phi] = [Math.atan2(Math.hypot(x, y), z), Math.atan2(y, x)];
  const [c, s, cosPhi, sinPhi] = [Math.cos(theta), Math.sin(theta), Math.cos(phi), Math.sin(phi)];
  const frame = [
    [s * cosPhi, s * sinPhi, c],
    [c * cosPhi, c * sinPhi, -s],
    [-sinPhi, cosPhi, 0],
  ];
  const sums: [Complex[], Complex[]] = [
    [ZERO, ZERO, ZERO],
    [ZERO, ZERO, ZERO],
  ];
  let [before, pi] = [0, 1];
  functions.forEach(([te, tm], index) => {
    const n = index + 1;
    const tau = n * c * pi - (n + 1) * before;
    const weight = times(powerOfI(n), (2 * n + 1) / (n * (n + 1)));
    // The second sum is the first with its modes exchanged, turned by a right angle about z.
    const add = (sum: Complex[], [m]: Pair, [value, slope]: Pair, cos: number, sin: number): void => {
      const parts = [
        product(complex(0, -cos * n * (n + 1) * s * pi), value, inverseRho),
        times(cos, plus(times(pi, m), times(complex(0, -tau), slope))),
        times(-sin, plus(times(tau, m), times(complex(0, -pi), slope))),
      ];
      parts.forEach((part, i) =>
        frame[i].forEach((e, axis) => (sum[axis] = plus(sum[axis], product(weight, part, e)))),
      );
    };
    add(sums[0], te, tm, cosPhi, sinPhi);
    add(sums[1], tm, te, -sinPhi, cosPhi);
    [before, pi] = [pi, ((2 * n + 1) * c * pi - (n + 1) * before) / n];
  });
  return sums;
}

export function mie({ k, background = {}, layers, ...placement }: MieSphere): MieSolution {
  const { center = [0, 0, 0], direction = [0, 0, 1], polarization = [1, 0, 0] } = placement;
  const media = [...layers, background].map(({ epsilon = background.epsilon ?? 1, mu = background.mu ?? 1 }) => ({
    kappa: times(k, upperRoot(times(epsilon, mu))),
    mu,
  }));
  const outer = media.at(-1)!.kappa;
  const size = magnitude(outer) * layers.at(-1)!.radius;
  const count = Math.ceil(size + 11 * Math.cbrt(size)) + 6;

  // E and H along each interface are continuous: U / κ and U′ / μ in one mode, and V / μ and V′ / κ in the other.
  const factors: Modes[] = [
    Array.from({ length: count }, () => [
      [ONE, ZERO],
      [ONE, ZERO],
    ]),
  ];
  layers.forEach(({ radius, conductor }, layer) => {
    const [inside, outside] = [media[layer], media[layer + 1]];
    const [byKappa, byMu] = [over(outside.kappa, inside.kappa), over(outside.mu, inside.mu)];
    const basis = riccati(count, times(outside.kappa, radius));
    const traces: Modes = conductor
      ? basis.map(() => [
          [ZERO, ONE],
          [ONE, ZERO],
        ])
      : radial(factors[layer], times(inside.kappa, radius)).map(([te, tm]) => [
          [times(te[0], byKappa), times(te[1], byMu)],
          [times(tm[0], byMu), times(tm[1], byKappa)],
        ]);
    const wronskian = (a: Pair, b: Pair): Complex => over(minus(times(a[0], b[1]), times(a[1], b[0])), I);
    const split = (trace: Pair, n: number): Pair => [wronskian(trace, basis[n].xi), wronskian(basis[n].psi, trace)];
    factors.push(traces.slice(0, basis.length).map(([te, tm], n) => [split(te, n), split(tm, n)]));
  });
  const last = factors.at(-1)!;
  const modes = factors.map((own, layer): Modes =>
    last.map((leading, n) => {
      const scaled = (mode: number): Pair => [
        layer === layers.length ? ZERO : over(own[n][mode][0], leading[mode][0]),
        over(own[n][mode][1], leading[mode][0]),
      ];
      return [scaled(0), scaled(1)];
    }),
  );
  const outgoing = modes.at(-1)!;

  const across = [1, 2, 0].map(
    (i) => direction[i] * polarization[(i + 1) % 3] - direction[(i + 1) % 3] * polarization[i],
  );
  const axes = [polarization, across, direction];
  const toFrame = (vector: readonly number[]): number[] => axes.map((axis) => dot(axis, vector));
  const fromFrame = (vector: readonly Complex[], factor: Scalar): Complex[] =>
    [0, 1, 2].map((i) =>
      times(
        factor,
        vector.reduce((sum, part, j) => plus(sum, times(part, axes[j][i])), ZERO),
      ),
    );
  const waveAt = (point: readonly number[]): Complex => phase(times(outer, dot(direction, point)));
  const admittance = (layer: number): Complex => over(media[layer].kappa, times(k, media[layer].mu));
  const total = (term: (factor: Complex) => number): number =>
    outgoing.reduce((sum, [te, tm], n) => sum + (2 * n + 3) * (term(te[1]) + term(tm[1])), 0) *
    ((2 * Math.PI) / outer.re ** 2);
  const [extinction, scattering] = [total(({ re }) => -re), total((factor) => magnitude(factor) ** 2)];

  return {
    at(point) {
      const offset = toFrame(point.map((x, axis) => x - center[axis]));
      const r = Math.max(Math.hypot(...offset), 1e-15 * layers[0].radius);
      const layer = layers.filter(({ radius }) => r >= radius * (1 - 1e-14)).length;
      const rho = times(media[layer].kappa, r);
      const [e, h] = harmonics(radial(modes[layer], rho), over(1, rho), offset);
      const factor = over(waveAt(center), rho);
      const [own, ownMagnetic] = [fromFrame(e, factor), fromFrame(h, product(-1, admittance(layer), factor))];
      const withWave = (field: Complex[], size: Scalar, along: readonly number[]): Complex[] =>
        field.map((part, axis) => plus(part, product(size, along[axis], waveAt(point))));
      if (layer < layers.length)
        return { value: own, magnetic: ownMagnetic, scattered: withWave(own, -1, polarization) };
      const magnetic = withWave(ownMagnetic, admittance(layer), across);
      return { value: withWave(own, 1, polarization), magnetic, scattered: own };
    },
    farField(toward) {
      const unit = toward.map((x) => x / Math.hypot(...toward));
      const limit = (factor: Complex, n: number): Pair => [
        times(factor, powerOfI(-n - 2)),
        times(factor, powerOfI(-n - 1)),
      ];
      const [e] = harmonics(
        outgoing.map(([te, tm], n) => [limit(te[1], n), limit(tm[1], n)]),
        0,
        toFrame(unit),
      );
      return fromFrame(e, over(times(waveAt(center), phase(times(outer, -dot(unit, center)))), outer));
    },
    crossSections: { extinction, scattering, absorption: extinction - scattering },
  };
}

/** The largest error in any component of a list of vectors, over the largest component of `scale`. */
export function vectorError(found: readonly (readonly Scalar[])[], exact: typeof found, scale = exact): number {
  const errors = exact.flatMap((vector, row) => vector.map((part, axis) => magnitude(minus(found[row][axis], part))));
  return Math.max(...errors) / Math.max(...scale.flat().map(magnitude));
}
