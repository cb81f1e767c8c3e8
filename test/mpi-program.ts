// What each rank runs in mpi.test.ts, as a user of the library would. The first prints what all have found.
import type { Transport } from '@huygens/core';
import { shareJson } from '@huygens/core/internal';
import { onRanks, solve } from '@huygens/standard';
import { DIVISIBLE } from './mpi-problems.ts';

/** Enough for a message to go in several pieces. */
const LONG = 2 ** 21 + 5;

const TASKS: Record<string, (transport: Transport) => Promise<unknown>> = {
  async solves(transport) {
    const results = [];
    for (const problem of Object.values(DIVISIBLE)) results.push(await solve(problem, { transport }));
    return results;
  },
  async messages(transport) {
    const { rank, size } = transport;
    const sums = Float64Array.of(rank + 1, [1e16, 1, -1e16][rank % 3], 0.1 * Math.sqrt(rank + 2));
    await transport.sum(sums);
    const shared = await transport.share(new Float64Array(rank).fill(rank));
    const messages = [(rank + 1) % size, (rank + size - 1) % size].map((other) => ({
      rank: other,
      send: new Float64Array(LONG).map((_, i) => i + rank / 8),
      receive: new Float64Array(LONG),
    }));
    await transport.exchange(messages);
    const arrived = messages.every((message) => message.receive.every((value, i) => value === i + message.rank / 8));

    if (rank === 0) await new Promise((resolve) => setTimeout(resolve, 500));
    const before = process.cpuUsage();
    await transport.sum(new Float64Array(1));
    const { user, system } = process.cpuUsage(before);
    return { sums: [...sums], shared: shared.map((values) => [...values]), arrived, cpuSeconds: (user + system) / 1e6 };
  },
  fault: (transport) =>
    interrupted(transport, () => {
      throw new Error('A slip in the middle of a solve.');
    }),
  kill: (transport) => interrupted(transport, () => process.kill(process.pid, 'SIGKILL')),
  astray: async (transport) => (transport.rank === 0 ? transport.sum(new Float64Array(1)) : undefined),
};

function interrupted(transport: Transport, mishap: () => void): Promise<unknown> {
  return solve(DIVISIBLE['one-level Schwarz'], {
    transport,
    onProgress: ({ stage }) => transport.rank === 1 && stage === 'iterating' && mishap(),
  });
}

await onRanks(async (transport) => {
  const found = await shareJson(transport!, await TASKS[process.argv[2]](transport!));
  if (transport!.rank === 0) console.log(JSON.stringify(found));
});
