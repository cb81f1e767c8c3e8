// A warm solve of the sound-soft kite, estimate included, beside Kress's method in NumPy; and the gain from a second thread.
import type { Complex } from '@huygens/numerics';
import { solve } from '@huygens/standard';
import { hasTwoCores, leastSeconds, runPeer, target } from './measure.ts';
import { ANGLE, distance, KITE, milliseconds, POINTS, scatteredOf, scattering } from './problems.ts';

interface Peer {
  nodes: number;
  error: number;
  seconds: number;
  reference: Complex[];
  version: string;
}

for (const k of [10, 50]) {
  const problem = scattering(KITE, 'sound-soft', k, 1e-10);
  const seconds = await leastSeconds(60, () => solve(problem, { threads: 1 }));
  const result = await solve(problem, { threads: 1 });
  const peer = runPeer<Peer>('kite.py', k, 1e-10, ANGLE, ...POINTS.flat());
  const error = peer ? `, error ${distance(scatteredOf(result), peer.reference).toExponential(1)}` : '';
  console.log(
    `  k = ${k}: ${milliseconds(seconds)}, ${result.unknowns} unknowns, ${result.method.solver.type}${error}`,
  );
  if (!peer) continue;
  console.log(
    `    ${peer.version}: ${milliseconds(peer.seconds)}, ${peer.nodes} nodes, error ${peer.error.toExponential(1)}`,
  );
  if (k === 50) target('speed over NumPy at k = 50', peer.seconds / seconds, { atLeast: 1 });
}

if (hasTwoCores) {
  const large = scattering(KITE, 'sound-soft', 300, 1e-10, { solver: 'lu' });
  const [one, two] = [
    await leastSeconds(2, () => solve(large, { threads: 1 })),
    await leastSeconds(2, () => solve(large, { threads: 2 })),
  ];
  console.log(`  k = 300 by lu: ${one.toFixed(2)} s on one thread, ${two.toFixed(2)} s on two`);
  target('two threads over one', one / two, { atLeast: 1.6 });
}
