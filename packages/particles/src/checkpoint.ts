// The state of a run as a file. JSON writes each number so that it is read back exactly.
import { type CommandSetting, type Folder, InputError } from '@huygens/core';
import type { Keys } from './keys.ts';
import type { Progress } from './progress.ts';

export const CHECKPOINT = 'checkpoint.json';
const FORMAT = 'huygens-particles';
const VERSION = 1;

/** For each key of the file that shapes the trajectory, a digest of it. */
export type Identity = Readonly<Record<string, string>>;

interface Saved {
  readonly format: string;
  readonly version: number;
  readonly identity: Identity;
  readonly digest: string;
  readonly progress: Progress;
}

/** An editor may have put the keys in another order. */
function inOrder(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** Two multiplicative hashes of its JSON. They notice slips, and are no defence against intent. */
function digestOf(value: unknown): string {
  const text = JSON.stringify(value, inOrder) ?? '';
  let [one, other] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < text.length; at++) {
    one = Math.imul(one ^ text.charCodeAt(at), 0x01000193);
    other = Math.imul(other ^ (other >>> 15) ^ text.charCodeAt(at), 0x85ebca6b);
  }
  return [one, other].map((hash) => (hash >>> 0).toString(16).padStart(8, '0')).join('');
}

/** It is taken from what was written. Defaults and computed places may differ in another release, or on another engine. */
export function identityOf(written: CommandSetting['written'], keys: Keys): Identity {
  const { maxSteps: _limit, checkpoint: _interval, time, particles, ...others } = written;
  const stepping = Object.entries(time ?? {}).filter(([key]) => key.toLowerCase() !== 'end');
  const tables = keys.particles.flatMap(({ file }) => file?.text() ?? []);
  const parts = { ...others, time: Object.fromEntries(stepping), particles: [particles, tables] };
  return Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, digestOf(part)]));
}

export function checkpointText(identity: Identity, progress: Progress): string[] {
  const saved: Saved = { format: FORMAT, version: VERSION, identity, digest: digestOf(progress), progress };
  return [JSON.stringify(saved), '\n'];
}

export function refuseCheckpoint(cause: string, mend = ''): InputError {
  return new InputError(`The ${CHECKPOINT} in the output folder ${cause}.`, {
    mend: `${mend}To start afresh, name another folder, or delete that file. Nothing was overwritten.`,
  });
}

function parsed(bytes: Uint8Array): Partial<Saved> | null {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) as Partial<Saved> | null;
  } catch {
    throw refuseCheckpoint('is damaged: it is not JSON in UTF-8');
  }
}

/** Undefined if no step was saved. One that cannot be continued is refused, and so is never overwritten. */
export async function readCheckpoint(folder: Folder, identity: Identity): Promise<Progress | undefined> {
  const bytes = await folder.read(CHECKPOINT);
  if (!bytes) return undefined;
  const saved = parsed(bytes);
  if (saved?.format !== FORMAT) throw refuseCheckpoint('is not that of a simulation');
  if (saved.version !== VERSION)
    throw refuseCheckpoint(
      `has version ${JSON.stringify(saved.version)} of the format, and this is version ${VERSION}`,
      'To resume, use the Huygens that wrote it. ',
    );
  if (!saved.progress || saved.digest !== digestOf(saved.progress))
    throw refuseCheckpoint('is damaged: its digest does not match');
  if (saved.progress.step === 0) return undefined;
  const changed = Object.keys({ ...identity, ...saved.identity }).filter(
    (part) => saved.identity?.[part] !== identity[part],
  );
  if (changed.length > 0)
    throw refuseCheckpoint(
      `is of another simulation, which differs in: ${changed.join(', ')}`,
      'To resume, undo the change. ',
    );
  return saved.progress;
}
