// H0 and H1 at scattered arguments in (0.01, 100), on one thread, beside SciPy.
import { besselSequence, complex, type Complex, hankel01, times, Workspace } from '@huygens/numerics';
import { leastSeconds, runPeer, target } from './measure.ts';

const COUNT = 20_000;
const DAMPED = complex(0.96, 0.28);

interface Run {
  readonly seconds: number;
  /** H0 and H1, interleaved. */
  readonly values: readonly ArrayLike<number>[];
}

const workspace = Workspace.open({ threads: 1 });
const r = workspace.copy(Float64Array.from({ length: COUNT }, (_, i) => 0.01 + 99.99 * ((i * 0.6180339887498949) % 1)));

async function measure(k: Complex): Promise<Run> {
  const values = [workspace.float64(2 * COUNT), workspace.float64(2 * COUNT)];
  return { seconds: await leastSeconds(500, () => hankel01(k, r, values[0], values[1], workspace)), values };
}

/** Errors are against the scalar functions, which use no table and are tested against mpmath. */
function report(name: string, k: Complex, { seconds, values }: Run): void {
  let worst = 0;
  r.forEach((distance, i) => {
    const exact = besselSequence('H1', 1, times(k, distance));
    values.forEach((found, n) => {
      const error = Math.hypot(found[2 * i] - exact[2 * n], found[2 * i + 1] - exact[2 * n + 1]);
      worst = Math.max(worst, error / Math.hypot(exact[2 * n], exact[2 * n + 1]));
    });
  });
  console.log(`  ${name}: ${((1e9 * seconds) / COUNT).toFixed(1)} ns, relative error ${worst.toExponential(1)}`);
}

const [real, damped] = [await measure(complex(1)), await measure(DAMPED)];
report('H0 and H1, real argument', complex(1), real);
report('H0 and H1, complex argument', DAMPED, damped);
const peer = runPeer<{ real: Run; damped: Run }>('bessel.py', COUNT, DAMPED.re, DAMPED.im);
if (peer) {
  report('SciPy j0, y0, j1 and y1', complex(1), peer.real);
  report('SciPy hankel1 of orders 0 and 1', DAMPED, peer.damped);
  target('times as fast as SciPy, real argument', peer.real.seconds / real.seconds, { atLeast: 4 });
  target('times as fast as SciPy, complex argument', peer.damped.seconds / damped.seconds, { atLeast: 4 });
}
workspace.release();
