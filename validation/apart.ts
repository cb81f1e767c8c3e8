// Each experiment runs in a process of its own, so that none inherits the memory or the caches of those before it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Experiment, Row } from './experiment.ts';

const TITLE = 'HUYGENS_EXPERIMENT';

export async function runApart({ title }: Experiment): Promise<Row[]> {
  const child = fork(process.argv[1], { env: { ...process.env, [TITLE]: title }, serialization: 'advanced' });
  let rows: Row[] | undefined;
  child.on('message', (message) => (rows = message as Row[]));
  const [status, signal] = await once(child, 'close');
  if (!rows) throw new Error(`The experiment "${title}" ended with ${signal ?? `exit code ${status}`}.`);
  return rows;
}

/** In a process that `runApart` started, it runs that experiment and never returns. */
export async function serveExperiment(experiments: readonly Experiment[]): Promise<void> {
  const asked = experiments.find(({ title }) => title === process.env[TITLE]);
  if (!asked) return;
  const rows = await asked.run(false);
  await new Promise((sent) => process.send!(rows, sent));
  process.exit(0);
}
