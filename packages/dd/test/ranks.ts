import type { Transport } from '@huygens/core';

/** Runs the work on several ranks in this process. Their messages are copied, and matched in order. */
export function onRanks<T>(size: number, work: (transport: Transport) => Promise<T>): Promise<T[]> {
  const mail = new Map<string, { values: Promise<Float64Array>; deliver(values: Float64Array): void }>();
  const turns = new Map<string, number>();
  function next(action: 'send' | 'receive', line: string): NonNullable<ReturnType<typeof mail.get>> {
    const turn = (turns.get(action + line) ?? 0) + 1;
    turns.set(action + line, turn);
    const key = `${line} ${turn}`;
    const waiting = mail.get(key);
    if (waiting) return (mail.delete(key), waiting);
    let deliver!: (values: Float64Array) => void;
    const letter = { values: new Promise<Float64Array>((resolve) => (deliver = resolve)), deliver };
    mail.set(key, letter);
    return letter;
  }

  const ranks = Array.from({ length: size }, (_, rank) => rank);
  return Promise.all(
    ranks.map((rank) => {
      const swap = (channel: string, other: number, values: Float64Array): Promise<Float64Array> => {
        next('send', `${channel} ${rank} ${other}`).deliver(values.slice());
        return next('receive', `${channel} ${other} ${rank}`).values;
      };
      const share = (values: Float64Array): Promise<Float64Array[]> =>
        Promise.all(ranks.map((other) => swap('all', other, values)));
      return work({
        rank,
        size,
        share,
        async sum(values) {
          const terms = await share(values);
          values.forEach((_, i) => (values[i] = terms.reduce((sum, term) => sum + term[i], 0)));
        },
        async exchange(messages) {
          const received = await Promise.all(messages.map((message) => swap('pair', message.rank, message.send)));
          messages.forEach(({ receive }, i) => {
            if (received[i].length !== receive.length) throw new RangeError('A message has the wrong length.');
            receive.set(received[i]);
          });
        },
      });
    }),
  );
}
