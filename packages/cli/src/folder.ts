// The folder of --out. Its files appear whole or not at all.
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '@huygens/core';
import { codeOf, inBlocks } from './streams.ts';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const DRAFTS = '.huygens-';
const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  ENOTDIR: 'a part of the path is a file',
  ENOENT: 'no folder can be made there',
  ENAMETOOLONG: 'the name is too long',
};

export type Contents = Uint8Array | Iterable<string>;

function refusal(folder: string, reason: string, cause?: unknown): InputError {
  return new InputError(`--out cannot write to ${folder}: ${reason}.`, { mend: 'Name another folder.', cause });
}

export function explained(folder: string, error: unknown): unknown {
  const code = codeOf(error);
  return code?.match(/^E[A-Z]+$/) ? refusal(folder, REASONS[code] ?? (error as Error).message, error) : error;
}

function nearestExisting(place: string): string {
  return fs.lstatSync(place, { throwIfNoEntry: false }) ? place : nearestExisting(path.dirname(place));
}

/** Refuses a folder that cannot take these files, or where one of them is an input. It leaves nothing behind. */
export function checkFolder(folder: string, names: readonly string[], inputs: readonly string[]): void {
  if (folder === '') throw refusal('""', 'the name is empty');
  try {
    fs.rmdirSync(fs.mkdtempSync(path.join(nearestExisting(path.resolve(folder)), DRAFTS)));
    const read = inputs.map((input) => fs.statSync(input, { bigint: true }));
    for (const name of names) {
      const found = fs.statSync(path.join(folder, name), { bigint: true, throwIfNoEntry: false });
      if (found?.isDirectory()) throw refusal(folder, `${name} is a folder there`);
      if (found && read.some(({ dev, ino }) => dev === found.dev && ino === found.ino)) {
        throw refusal(folder, `${name} there is an input of this problem, and would be overwritten`);
      }
    }
  } catch (error) {
    throw explained(folder, error);
  }
}

/**
 * Writes drafts, and renames them all at the end. Only here does the command listen for signals: at any other time
 * they end it at once, even inside a kernel that never yields.
 */
export async function writeFolder(folder: string, files: ReadonlyMap<string, Contents>): Promise<void> {
  let drafts: string | undefined;
  const cleanUp = (): void => {
    if (drafts) fs.rmSync(drafts, { recursive: true, force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    cleanUp();
    process.kill(process.pid, signal);
  };
  const letSignalsIn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    fs.mkdirSync(folder, { recursive: true });
    drafts = fs.mkdtempSync(path.join(folder, DRAFTS));
    for (const [name, contents] of files) {
      for (const block of contents instanceof Uint8Array ? [contents] : inBlocks(contents)) {
        fs.appendFileSync(path.join(drafts, name), block);
        await letSignalsIn();
      }
    }
    for (const name of files.keys()) fs.renameSync(path.join(drafts, name), path.join(folder, name));
  } catch (error) {
    throw explained(folder, error);
  } finally {
    cleanUp();
  }
}
