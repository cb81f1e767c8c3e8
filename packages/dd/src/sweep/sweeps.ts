// Bouziani, Nataf and Tournier (2023): one order of solves is a preconditioner of the interface system, or of the given one.
import type { Preconditioning } from '@huygens/core';
import type { Network } from './network.ts';
import { type Order, type Stage, type Step, together } from './orders.ts';
import type { Link } from './seams.ts';
import type { Subproblems } from './subproblems.ts';

function linksOf(graph: readonly Int32Array[], { subdomain, sends }: Step): Link[] {
  return Array.from(graph[subdomain], (neighbour): Link => [subdomain, neighbour]).filter(
    ([from, to]) => sends * (to - from) >= 0,
  );
}

/** Every rank goes through all the stages, and does its part of each. New data are what the neighbour sends, plus `offset`. */
async function relay(
  family: Subproblems,
  stages: readonly Stage[],
  data: Float64Array,
  { loads, offset }: { loads?: Float64Array; offset?: Float64Array },
): Promise<void> {
  const { seams } = family;
  for (const stage of stages) {
    await family.solve(stage, data, loads);
    const senders = new Map(
      stage.flatMap((step) => linksOf(seams.decomposition.graph, step).map((link) => [link, step])),
    );
    const arrived = await seams.carry([...senders.keys()], (link) =>
      family.solution(link[0], senders.get(link)!.reads),
    );
    for (const [seam, values] of family.receive(arrived, offset)) family.dataOf(seam, data).set(values);
  }
}

/** The solves that are still needed after these stages, for each strip to have used all of its newest data. */
function outdated(stages: readonly Stage[], count: number): Stage {
  const current = new Uint8Array(count);
  for (const stage of stages) {
    for (const { subdomain, reads } of stage) current[subdomain] = reads === 0 ? 1 : 0;
    for (const { subdomain, sends } of stage) {
      for (const side of [-1, 1]) if (sends !== -side) current[subdomain + side] = 0;
    }
  }
  return together(count).filter(({ subdomain }) => !current[subdomain]);
}

/** The system on the cuts, preconditioned by the order. */
export function onInterface(network: Network, family: Subproblems, order: Order): Preconditioning {
  const { count, partition } = network.seams.decomposition;
  const [all, stages] = [together(count), order.stages(count)];
  return {
    partition,
    recast: network.interface({
      size: family.size,
      map(data, next, loads) {
        next.set(data);
        return relay(family, [all], next, { loads, offset: network.passedLoads(family, loads) });
      },
      async finish(data, loads) {
        await family.solve(all, data, loads);
        return (subdomain) => family.solution(subdomain);
      },
    }),
    precondition(x, y) {
      if (order.primed) y.set(x);
      else y.fill(0);
      return relay(family, stages, y, { offset: x });
    },
  };
}

/** f ↦ Σ χᵢ Sᵢ(h, f) with h = P G(f). The load is carried through the stages, which saves the solves for G and most at the end. */
export function inVolume(network: Network, family: Subproblems, order: Order): Preconditioning {
  const { seams, vectors, loads } = network;
  const { count, partition, overlap } = seams.decomposition;
  const stages = [...(order.primed ? [together(count)] : []), ...order.stages(count)];
  const last = outdated(stages, count);
  const data = new Float64Array(vectors.width * family.size);
  // Without overlap a seam takes the later strip's values, as in Kim and Zhang: then the next sweep forward finds that strip's data.
  const laterWins = (subdomain: number): Float64Array => {
    const solution = family.solution(subdomain);
    for (const { neighbour, places } of seams.around(subdomain)) {
      for (const place of places) {
        for (let part = 0; part < vectors.width; part++)
          solution[vectors.width * place + part] *= neighbour > subdomain ? 0 : 2;
      }
    }
    return solution;
  };
  return {
    partition,
    recast: network.volume(),
    async precondition(x, y) {
      await vectors.restrict(x, loads);
      await relay(family, stages, data.fill(0), { loads });
      await family.solve(last, data, loads);
      await network.glue(overlap > 0 ? (subdomain) => family.solution(subdomain) : laterWins, y);
    },
  };
}
