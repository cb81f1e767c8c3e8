// Takes a fresh clone to a running product with nothing but Node and npm. It installs and builds only what is stale.
//   start [ARGUMENTS]  runs the command; by default it solves the kite
//   test [ARGUMENTS]   runs the tests
//   tarballs           packs the packages into out/tarballs
//   browser            serves the browser example
//   prepare            builds the command; npm calls this when it installs from a git repository
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { pnpmPackage, readIfThere, root } from './workspace.js';

const KITE = ['solve', 'examples/kite.yaml', '--out', 'out/kite'];

/** Ends this process as the child ended, if that was badly. */
function run(command, args, options) {
  const { status, signal, error } = spawnSync(command, args, { cwd: root, stdio: 'inherit', ...options });
  if (error) console.error(`${command} could not be run: ${error.message}`);
  if (signal) process.kill(process.pid, signal);
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  const [wanted, installed] = ['pnpm-lock.yaml', 'node_modules/.pnpm/lock.yaml'].map((file) =>
    readIfThere(path.join(root, file))?.replaceAll('\r', ''),
  );
  if (wanted === installed) return;
  console.error('Installing dependencies');
  // The flags of an npm that is installing this repository are not meant for this install.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|location|dry_run|force)$/i.test(name)),
  );
  const flags = ['--frozen-lockfile', '--ignore-scripts', '--prod=false', '--config.confirmModulesPurge=false'];
  // Standard output is kept for the command's own.
  run('npx', ['-y', pnpmPackage(), 'install', ...flags], {
    env,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
}

const node = (script, args, options) => run(process.execPath, [path.join(root, script), ...args], options);
const [task, ...args] = process.argv.slice(2);

if (!process.env.npm_config_user_agent?.startsWith('pnpm') || task !== 'prepare') install();
node('scripts/build.js', ['start', 'prepare'].includes(task) ? ['--cli'] : []);
if (task === 'tarballs') node('scripts/pack.js', args);
if (task === 'browser') node('examples/browser/node_modules/vite/bin/vite.js', ['examples/browser', ...args]);
if (task === 'test') node('node_modules/vitest/vitest.mjs', ['run', ...args]);
if (task === 'start') {
  const asked = args.length > 0;
  node('packages/cli/bin/huygens.js', asked ? args : KITE, { cwd: (asked && process.env.INIT_CWD) || root });
}
