import fs from 'node:fs';
import type { Progress } from '@huygens/core';
import type { SingleBar } from 'cli-progress';
import { printable, tell } from './streams.ts';

const SECONDS_BEFORE_BAR = 0.5;
const SECONDS_BETWEEN_LINES = 5;

async function openBar(): Promise<SingleBar> {
  const { SingleBar } = (await import('cli-progress')).default;
  // The cursor and line wrapping are left alone, so that Ctrl-C has nothing to restore.
  return new SingleBar({
    format: '{bar} {share} {seconds} s  {stage}',
    barsize: 24,
    barCompleteChar: '█',
    barIncompleteChar: '░',
    stream: process.stderr,
    clearOnComplete: true,
    hideCursor: false,
    linewrap: true,
    gracefulExit: false,
  });
}

/** Shows long work on standard error: as a bar on a terminal, and otherwise as a line now and then. */
export class ProgressReport {
  private readonly started = performance.now();
  private lastLine = 0;
  private terminal?: boolean;
  private opening?: Promise<void>;
  private bar?: SingleBar;

  readonly update = ({ stage, fraction }: Progress): void => {
    const seconds = (performance.now() - this.started) / 1000;
    if (seconds < SECONDS_BEFORE_BAR) return;
    const share = fraction === undefined ? '' : `${Math.floor(100 * fraction)}%`;
    this.terminal ??= fs.fstatSync(2).isCharacterDevice() && process.stderr.isTTY && process.env.TERM !== 'dumb';
    if (this.terminal) {
      const payload = { stage: printable(stage), share: share.padStart(4), seconds: seconds.toFixed(1) };
      this.bar?.update(fraction ?? 0, payload);
      this.opening ??= openBar().then((bar) => (this.bar = bar).start(1, fraction ?? 0, payload));
    } else if (seconds - this.lastLine >= SECONDS_BETWEEN_LINES) {
      this.lastLine = seconds;
      tell(`${Math.round(seconds)} s: ${stage} ${share}`.trimEnd());
    }
  };

  async close(): Promise<void> {
    await this.opening;
    this.bar?.stop();
  }
}
