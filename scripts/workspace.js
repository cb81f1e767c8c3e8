// What the build scripts share. It imports only Node's own modules, so it loads before anything is installed.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export function readIfThere(file) {
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : undefined;
}

export function pnpmPackage() {
  return `pnpm@${JSON.parse(readIfThere(path.join(root, 'package.json'))).config.pnpm}`;
}

/** Readers see the old file or the new one, and never a part. */
export function writeAtomically(file, contents) {
  const draft = `${file}.${process.pid}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(draft, contents);
  fs.renameSync(draft, file);
}

export function filesIn(folder) {
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? filesIn(path.join(folder, entry.name)) : path.join(folder, entry.name)))
    .filter((file) => !file.endsWith('.tmp'))
    .sort();
}

export function digest(...parts) {
  return createHash('sha256').update(parts.join('\0')).digest('hex').slice(0, 16);
}

/** Of the names and contents of files, given from the root or in full. */
export function digestOfFiles(files) {
  const full = files.map((file) => path.resolve(root, file));
  return digest(...full.flatMap((file) => [path.relative(root, file), fs.readFileSync(file, 'utf8')]));
}

/** Each package after those that it depends on, with a digest of its sources and of theirs. */
export function packagesInOrder() {
  const ordered = new Map();
  const visit = (name) => {
    if (!ordered.has(name)) {
      const folder = path.join(root, 'packages', name);
      const manifest = path.join(folder, 'package.json');
      const { bin, dependencies, devDependencies } = JSON.parse(fs.readFileSync(manifest, 'utf8'));
      // The command is a bundle, so what it is made of is needed only to build it.
      const needs = Object.keys({ ...dependencies, ...(bin && devDependencies) })
        .filter((dependency) => dependency.startsWith('@huygens/'))
        .map((dependency) => visit(path.basename(dependency)).digest);
      const own = digestOfFiles([manifest, ...filesIn(path.join(folder, 'src'))]);
      ordered.set(name, { name, folder, digest: digest(own, ...needs) });
    }
    return ordered.get(name);
  };
  for (const name of fs.readdirSync(path.join(root, 'packages'))) {
    if (fs.existsSync(path.join(root, 'packages', name, 'package.json'))) visit(name);
  }
  return [...ordered.values()];
}

/** The licences of the libraries that are copied into a bundle, which those licences ask to travel with it. */
export function writeNotices(dist, sources) {
  const folders = new Set(sources.flatMap((file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
  const notices = [...folders].sort().map((relative) => {
    const folder = path.join(root, relative);
    const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
    const files = fs.readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const texts = files.map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim());
    return [`${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  // With LICENSE in this name, pnpm would take it for the package's own and not pack that.
  writeAtomically(path.join(dist, 'THIRD-PARTY-NOTICES.txt'), `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`);
}
