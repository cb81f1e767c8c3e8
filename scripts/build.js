// Builds what is stale: node scripts/build.js [--cli]
// With --cli it builds only the command, straight from the sources and without checking types.
import { buildLibraries } from './build-libraries.js';
import { buildWasm } from './build-wasm.js';
import { bundleCommand } from './bundle.js';
import { packagesInOrder } from './workspace.js';

try {
  await buildWasm();
  const packages = packagesInOrder();
  if (!process.argv.includes('--cli')) await buildLibraries(packages.filter(({ name }) => name !== 'cli'));
  await bundleCommand(packages.find(({ name }) => name === 'cli'));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
