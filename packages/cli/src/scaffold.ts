// The commands that start something new. Neither ever replaces a file.
import fs from 'node:fs';
import path from 'node:path';
import { createRegistry, InputError, jsonSchema } from '@huygens/core';
import { standardPlugins } from '@huygens/standard';
import { Status } from './status.ts';
import { codeOf, printLines } from './streams.ts';
import { jsonText, pluginFiles, SCHEMA_FILE, STARTER } from './templates.ts';

const NEEDED_TARBALLS = ['cli', 'core', 'numerics', 'standard'];

/** Turns what the file system refuses into a refusal of the input. */
function onDisk<T>(failure: string, mend: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!codeOf(cause)?.match(/^E[A-Z]+$/)) throw cause;
    throw new InputError(`${failure}: ${(cause as Error).message}.`, { mend, cause });
  }
}

function writeNew(file: string, text: string): void {
  onDisk(`${file} cannot be written`, 'Name another place.', () => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text, { flag: 'wx' });
  });
}

export function initCommand(file: string): number {
  if (!/\.ya?ml$/i.test(file)) {
    throw new InputError(`The starter file is YAML, and "${file}" is not named so.`, {
      mend: 'Give a name that ends in .yaml.',
    });
  }
  if (fs.existsSync(file)) {
    throw new InputError(`${file} exists, and is not overwritten.`, {
      mend: 'Give another name, as in: huygens init other.yaml',
    });
  }
  writeNew(file, STARTER);
  const schemaFile = path.join(path.dirname(file), SCHEMA_FILE);
  const hasSchema = fs.existsSync(schemaFile);
  if (!hasSchema) writeNew(schemaFile, jsonText(jsonSchema(createRegistry(standardPlugins))));
  printLines([
    hasSchema
      ? `Wrote ${file}. ${schemaFile} is kept: "huygens schema" prints a fresh one.`
      : `Wrote ${file} and ${schemaFile}.`,
    `Next: huygens solve ${file} --out out`,
  ]);
  return Status.solved;
}

/** The packed packages of this version in a folder, as dependencies. */
function tarballsIn(folder: string, version: string): Record<string, string> {
  const mend = 'Run "npm run tarballs" in a clone of Huygens, and name its out/tarballs.';
  const suffix = `-${version}.tgz`;
  const names = onDisk('--tarballs cannot be read', mend, () => fs.readdirSync(folder))
    .filter((file) => /^huygens-[a-z]+$/.test(file.slice(0, -suffix.length)) && file.endsWith(suffix))
    .map((file) => file.slice('huygens-'.length, -suffix.length));
  const missing = NEEDED_TARBALLS.find((name) => !names.includes(name));
  if (missing) throw new InputError(`There is no huygens-${missing}${suffix} in ${folder}.`, { mend });
  return Object.fromEntries(
    names.map((name) => [`@huygens/${name}`, `file:${path.resolve(folder, `huygens-${name}${suffix}`)}`]),
  );
}

export function newPluginCommand(folder: string, version: string, tarballs?: string): number {
  const name = path.basename(path.resolve(folder));
  if (!/^[a-z0-9][a-z0-9._-]*$/.test(name)) {
    throw new InputError(`The package is named after its folder, and npm does not take the name "${name}".`, {
      mend: 'Use small letters, digits and hyphens, as in huygens-plugin-screened.',
    });
  }
  const mend = 'Name a folder that is new or empty.';
  const place = path.resolve(folder);
  if (fs.existsSync(place) && onDisk(`${folder} cannot be used`, mend, () => fs.readdirSync(place)).length > 0)
    throw new InputError(`The folder ${folder} is not empty.`, { mend });
  const local = tarballs === undefined ? {} : tarballsIn(tarballs, version);
  for (const [file, text] of pluginFiles(name, version, local)) writeNew(path.join(folder, file), text);
  printLines([
    `Wrote the package ${name}. Next, in ${folder}:`,
    tarballs === undefined ? '  npm install (README.md there tells how to install from tarballs)' : '  npm install',
    '  npm test',
    '  npx huygens solve problem.yaml',
  ]);
  return Status.solved;
}
