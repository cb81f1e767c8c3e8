import type { Transport } from './contracts/transport.ts';

/** Gives every rank what JSON keeps of the value of each. */
export async function shareJson<T>(transport: Transport, value: T): Promise<T[]> {
  const text = new TextEncoder().encode(JSON.stringify([value]));
  const padded = new Uint8Array(8 * Math.ceil(text.length / 8)).fill(' '.charCodeAt(0));
  padded.set(text);
  const all = await transport.share(new Float64Array(padded.buffer));
  return all.map((numbers) => (JSON.parse(new TextDecoder().decode(numbers)) as [T])[0]);
}

/** Only the first rank does the work, and all get its answer. */
export async function fromFirstRank<T>(transport: Transport, work: () => T | Promise<T>): Promise<T> {
  const [answer] = await shareJson(transport, transport.rank === 0 ? await work() : undefined);
  return answer as T;
}
