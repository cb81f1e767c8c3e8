// The two-parameter Robin–Robin method of Chen, Liu and Xu (2016), on two strips and on many.
import type { Preconditioning } from '@huygens/core';
import type { Network } from './network.ts';
import { pick, type Seam } from './seams.ts';
import type { Subproblems } from './subproblems.ts';

/** The problems of the strips with γ₁ at their far end, or those with γ₂ at their near end, and their data. */
interface Family {
  readonly problems: Subproblems;
  readonly data: Float64Array;
  passed?: Float64Array;
}

/** Its unknowns are the data at the far ends of both families. */
export function robinRobin(network: Network, lower: Subproblems, upper: Subproblems, theta: number): Preconditioning {
  const { seams, vectors } = network;
  const { count, partition } = seams.decomposition;
  const { width } = vectors;
  const [left, right] = [lower, upper].map((problems): Family => ({
    problems,
    data: new Float64Array(width * problems.size),
  }));
  const state = [left, right].flatMap(({ problems, data }) =>
    problems
      .inlets()
      .filter(({ subdomain, neighbour }) => neighbour > subdomain.index)
      .map((seam) => problems.dataOf(seam, data)),
  );

  const renew = ({ problems, data }: Family, seam: Seam, values: Float64Array, weight: number): void =>
    problems.dataOf(seam, data).forEach((old, at, own) => (own[at] = old + weight * (values[at] - old)));

  /** Solves a strip of one family, and gives its data to the neighbour in the other. */
  async function pass(
    from: Family,
    strip: number,
    to: Family,
    neighbour: number,
    weight: number,
    loads?: Float64Array,
  ): Promise<void> {
    await from.problems.solve([{ subdomain: strip, reads: 0 }], from.data, loads);
    const arrived = await seams.carry([[strip, neighbour]], () => from.problems.solution(strip));
    for (const [seam, values] of to.problems.receive(arrived, to.passed)) renew(to, seam, values, weight);
  }

  /** Solves a strip of one family, and restates its data on one seam for the same strip of the other: h + (T' - T) u. */
  async function restate(
    from: Family,
    to: Family,
    strip: number,
    neighbour: number,
    weight: number,
    loads?: Float64Array,
  ): Promise<void> {
    await from.problems.solve([{ subdomain: strip, reads: 0 }], from.data, loads);
    const seam = seams.between(strip, neighbour);
    if (!seam) return;
    const trace = pick(from.problems.solution(strip), seam.places, width, new Float64Array(width * seam.collar.length));
    const [before, after] = [from, to].map(({ problems }) => problems.receive(new Map([[seam, trace]]))[0][1]);
    renew(
      to,
      seam,
      from.problems.dataOf(seam, from.data).map((datum, at) => datum + after[at] - before[at]),
      weight,
    );
  }

  async function forward(x: Float64Array, loads?: Float64Array): Promise<void> {
    for (const family of [left, right]) {
      family.data.fill(0);
      family.passed = network.passedLoads(family.problems, loads);
    }
    state.reduce((start, part) => (part.set(x.subarray(start, start + part.length)), start + part.length), 0);
    for (let strip = 1; strip < count; strip++) {
      await pass(left, strip - 1, right, strip, 1, loads);
      if (strip < count - 1) await restate(right, left, strip, strip - 1, 1, loads);
    }
  }

  const recast = network.interface({
    size: state.reduce((sum, { length }) => sum + length / width, 0),
    async map(x, y, loads) {
      await forward(x, loads);
      for (let strip = count - 1; strip > 0; strip--) {
        await pass(right, strip, left, strip - 1, theta, loads);
        if (strip > 1) await restate(left, right, strip - 1, strip, theta, loads);
      }
      state.reduce((start, part) => (y.set(part, start), start + part.length), 0);
    },
    async finish(x, loads) {
      await forward(x, loads);
      await upper.solve([{ subdomain: count - 1, reads: 0 }], right.data, loads);
      return (strip) => (strip < Math.min(1, count - 1) ? lower : upper).solution(strip);
    },
  });
  return { partition, recast, precondition: async (x, y) => y.set(x) };
}
