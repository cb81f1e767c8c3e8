import type { Answer } from './worker.ts';

const MILLISECONDS_AFTER_TYPING = 300;

const editor = document.querySelector<HTMLTextAreaElement>('#problem')!;
const field = document.querySelector<HTMLImageElement>('#field')!;
const status = document.querySelector('#status')!;
const points = document.querySelector('#points')!;

let worker: Worker | undefined;
let busy = false;
let timer: ReturnType<typeof setTimeout> | undefined;

function tell(state: 'solving' | 'solved' | 'failed', text: string): void {
  document.body.dataset.state = state;
  status.textContent = text;
}

function show(answer: Answer): void {
  busy = false;
  if ('error' in answer) return tell('failed', answer.error);
  const { converged, errorEstimate, unknowns, seconds, warnings } = answer.result;
  URL.revokeObjectURL(field.src);
  field.src = URL.createObjectURL(answer.picture);
  field.hidden = false;
  const rows = (answer.result.points ?? []) as readonly { at: number[]; value: unknown }[];
  points.textContent = rows.map(({ at, value }) => `u(${at.join(', ')}) = ${JSON.stringify(value)}`).join('\n');
  const facts = `estimated error ${errorEstimate?.toExponential(1) ?? 'unknown'}, ${unknowns} unknowns`;
  const summary = `${converged ? 'Solved in' : 'NOT CONVERGED after'} ${seconds.total.toFixed(2)} s: ${facts}.`;
  tell(converged ? 'solved' : 'failed', [summary, ...warnings].join('\n'));
}

function solve(): void {
  worker ??= new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }: MessageEvent<Answer>) => show(data);
  worker.onerror = ({ message }) => tell('failed', `The solver could not run: ${message}`);
  worker.postMessage(editor.value);
  busy = true;
}

/** A worker that is idle stays warm. One that is solving what has since been edited is ended. */
function restart(delay: number): void {
  if (busy && worker) {
    worker.onmessage = null;
    worker.terminate();
    worker = undefined;
  }
  busy = false;
  points.textContent = '';
  tell('solving', 'Solving…');
  clearTimeout(timer);
  timer = setTimeout(solve, delay);
}

editor.addEventListener('input', () => restart(MILLISECONDS_AFTER_TYPING));
restart(0);
