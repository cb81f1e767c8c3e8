// Complex LU beside OpenBLAS, through scipy.linalg.lu_factor.
import { factorLu, gemv, norm, Workspace, zeroMatrix } from '@huygens/numerics';
import { flag, hasTwoCores, leastSeconds, runPeer, target } from './measure.ts';

const size = Number(flag('size') ?? 2000);
const REPEATS = 4;

interface Run {
  readonly seconds: number;
  readonly residual: number;
}

function show(name: string, { seconds, residual }: Run): void {
  const rate = ((8 / 3) * size ** 3) / seconds / 1e9;
  console.log(`  ${name}: ${seconds.toFixed(3)} s, ${rate.toFixed(1)} GFLOPS, residual ${residual.toExponential(1)}`);
}

async function factor(threads: number): Promise<Run> {
  const workspace = Workspace.open({ threads });
  const [a, copy] = [0, 1].map(() => zeroMatrix(workspace, size, size, true));
  for (let at = 0, state = 1; at < a.data.length; at++) {
    a.data[at] = (2 * (state = (state * 48271) % 2147483647)) / 2147483647 - 1;
  }
  const b = workspace.float64(2 * size);
  gemv(workspace, a, workspace.float64(2 * size).fill(1), b);
  const x = workspace.copy(b);
  let seconds = Infinity;
  for (let run = 0; run < REPEATS; run++) {
    copy.data.set(a.data);
    seconds = Math.min(seconds, await leastSeconds(1, () => factorLu(workspace, copy)));
  }
  copy.data.set(a.data);
  factorLu(workspace, copy).solveVectors(x, 1);
  const sizeOfB = norm(workspace, b);
  gemv(workspace, a, x, b, { beta: -1 });
  const residual = norm(workspace, b) / sizeOfB;
  workspace.release();
  return { seconds, residual };
}

console.log(`Complex LU, n = ${size}`);
const ours = await factor(1);
show('Huygens, one thread', ours);
const peer = runPeer<Run & { library: string }>('lu.py', size, REPEATS);
if (peer) {
  show(peer.library, peer);
  target(`speed over that of ${peer.library}`, peer.seconds / ours.seconds, { atLeast: 0.4 });
  const forced = process.env.OPENBLAS_CORETYPE;
  const native = forced && runPeer<Run & { library: string }>('lu.py', size, REPEATS, 'native');
  if (native) {
    show(`without OPENBLAS_CORETYPE=${forced}, ${native.library}`, native);
    console.log(`  speed over that: ${(native.seconds / ours.seconds).toFixed(2)}`);
  }
}
if (hasTwoCores) {
  const shared = await factor(2);
  show('Huygens, two threads', shared);
  target('two threads over one', ours.seconds / shared.seconds, { atLeast: 1.6 });
}
