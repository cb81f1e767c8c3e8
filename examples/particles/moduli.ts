// The elastic moduli of a bilayer, from the equilibria of the files in this folder. The fits are those of Fu et al., section 3.
import type { Simulation } from '@huygens/particles';
import { readProblemFile, runCommand } from '@huygens/standard';

/** In pN nm. */
const KT = 4.1;
const LOAD = 0.012;
const STRAIN = 0.02;
const BOND_STIFFNESS = 10;

/** Values for the file's `parameters`. */
export type Parameters = Readonly<Record<string, number>>;
type Particles = Simulation['particles'];

async function relaxed(name: string, parameters: Parameters, keys: object = {}): Promise<Simulation> {
  const overrides = {
    ...Object.fromEntries(Object.entries(parameters).map(([key, value]) => [`parameters.${key}`, value])),
    ...keys,
  };
  const { result } = await runCommand('simulate', readProblemFile(`examples/particles/${name}.yaml`), { overrides });
  if (!result.converged) throw new Error(`${name}: ${result.warnings.join(' ')}`);
  return result as unknown as Simulation;
}

const mean = (values: readonly number[]): number => values.reduce((sum, value) => sum + value) / values.length;

/** The least-squares slope of y against x. */
function slope(x: readonly number[], y: readonly number[]): number {
  const centred = x.map((value) => value - mean(x));
  return mean(centred.map((value, at) => value * y[at])) / mean(centred.map((value) => value * value));
}

/**
 * k_B in kT, from the deflection that the load adds. The beam's equation is 2 k_B y'' = k (L - x)² / 2; it is fitted in
 * its first integral, which leaves out the give of the clamp. `leaflets` is the difference of the leaflets' strains over
 * their distance × curvature: 0 if they slide on each other, as that equation assumes, and 1 if they are locked.
 */
export async function bending(
  parameters: Parameters = {},
): Promise<{ modulus: number; leaflets: number; thickness: number }> {
  const rest = (await relaxed('bending', { ...parameters, load: 0 })).particles;
  const bent = (await relaxed('bending', { ...parameters, load: LOAD })).particles;
  const half = rest.length / 2;
  const length = (rest[half - 1].at[0] + rest[2 * half - 1].at[0]) / 2;
  // The particles at both ends are left out.
  const inner = Array.from({ length: half - 4 }, (_, at) => at + 1);
  const link = (particles: Particles, from: number): number[] =>
    particles[from].at.map((value, axis) => particles[from + 1].at[axis] - value);
  const change = (measure: (span: number[]) => number, from: number): number =>
    measure(link(bent, from)) - measure(link(rest, from));
  const both = (measure: (from: number) => number): number[] =>
    inner.map((from) => (measure(from) + measure(half + from)) / 2);
  const turn = both((from) => change(([x, y]) => Math.atan2(y, x), from));
  const shape = both((from) => -((length - (rest[from].at[0] + rest[from + 1].at[0]) / 2) ** 3) / 6);
  const modulus = (LOAD * rest.length) / length / (2 * slope(shape, turn));

  const thickness = mean(inner.map((from) => rest[half + from].at[1] - rest[from].at[1]));
  let excess = 0;
  const excesses = inner.map((from) => {
    const own = change((span) => Math.hypot(...span), from) - change((span) => Math.hypot(...span), half + from);
    return (excess += own) - own / 2;
  });
  return { modulus: modulus / KT, leaflets: slope(turn, excesses) / thickness, thickness };
}

/** The decay length λ in nm, from α = α(L) sinh(x/λ) / sinh(L/λ), fitted up to the last free rod: the law is for small tilts. */
export async function tilt(parameters: Parameters = {}): Promise<number> {
  const { particles } = await relaxed('tilt', parameters);
  const leaflet = particles.slice(0, particles.length / 2 - 1).map(({ at: [x], angle }) => [x, angle - Math.PI / 2]);
  const [length, end] = leaflet.at(-1)!;
  const misfit = (decay: number): number =>
    mean(leaflet.map(([x, angle]) => (angle - (end * Math.sinh(x / decay)) / Math.sinh(length / decay)) ** 2));
  const decays = Array.from({ length: 1000 }, (_, step) => (length * (step + 5)) / 1000);
  return decays.reduce((best, decay) => (misfit(decay) < misfit(best) ? decay : best));
}

/** k_A in kT/nm², from ΔΦ = 2π k_A (r - r0)² / r0, as bonds to the centre stretch and compress the ring; with r0, and the energy at rest in kT/nm. */
export async function stretching(
  parameters: Parameters = {},
): Promise<{ modulus: number; radius: number; energy: number }> {
  const rest = await relaxed('stretching', parameters);
  const centre = [0, 1].map((axis) => mean(rest.particles.map(({ at }) => at[axis])));
  const radiiOf = ({ particles }: Simulation): number[] =>
    particles.map(({ at }) => Math.hypot(at[0] - centre[0], at[1] - centre[1]));
  const radii = radiiOf(rest);
  const outer = radii.filter((radius) => radius > (Math.min(...radii) + Math.max(...radii)) / 2).length;
  const midplane = (all: readonly number[]): number => (mean(all.slice(0, outer)) + mean(all.slice(outer))) / 2;
  const r0 = midplane(radii);
  const [shifts, moduli]: number[][] = [[], []];
  for (const sign of [1, -1]) {
    const strained = await relaxed('stretching', parameters, {
      particles: rest.particles.map(({ at, angle }) => ({ at, angle })),
      bonds: radii.map((radius, from) => ({
        from,
        to: centre,
        stiffness: BOND_STIFFNESS,
        length: radius + sign * STRAIN * r0,
      })),
    });
    const shift = midplane(radiiOf(strained)) - r0;
    const rise = strained.energy.attraction + strained.energy.repulsion - rest.energy.total;
    shifts.push(shift);
    moduli.push((rise * r0) / (2 * Math.PI * shift ** 2));
  }
  // At no shift, where the cubic term drops out.
  return { modulus: (moduli[0] - slope(shifts, moduli) * shifts[0]) / KT, radius: r0, energy: rest.energy.total / KT };
}
