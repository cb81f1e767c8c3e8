import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const conditions = ['huygens-source', 'node', 'import'];
const all = ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'];
/** They are slow and need the registry, so they run only with --mode install. */
const installChecks = ['test/install*.test.ts'];
/** They run the manual, the papers' rows and many other processes, so they run only with --mode long. */
const long = ['docs', 'validation', 'sweep', 'mpi', 'browser', 'report'].map((name) => `test/${name}.test.ts`);
/** They replace a module or change the engine, so each has a process of its own. */
const isolated = ['test/mpi.test.ts', 'packages/kernels/test/other-build.test.ts'];

/** Fused multiply-add is behind a flag before Node 22. */
const fused = Number.parseInt(process.versions.node) < 22 ? ['--experimental-wasm-relaxed-simd'] : [];
const hooks = ['--conditions=huygens-source', '--import', new URL('scripts/source-hooks.js', import.meta.url).href];

function projectsOf(mode: string) {
  if (mode === 'install') return [{ name: 'install', include: installChecks }];
  const [include, exclude] = mode === 'long' ? [long, []] : [all, [...long, ...installChecks]];
  return [
    { name: 'isolated', include: isolated.filter((file) => long.includes(file) === (mode === 'long')) },
    // The rest share a process for each core, where the sources are loaded and compiled once.
    {
      name: 'shared',
      include,
      exclude: ['**/node_modules/**', ...exclude, ...isolated],
      isolate: false,
      execArgv: [...fused, ...hooks],
      experimental: { viteModuleRunner: false, nodeLoader: false },
    },
  ];
}

/** The short unit tests go last, so that no core waits for another at the end. */
class UnitsLast extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const rank = ({ project, moduleId }: TestSpecification) =>
      project.name === 'shared' && /packages\/[^/]+\/test\//.test(moduleId) ? 1 : 0;
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

export default defineConfig(({ mode }) => ({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 120_000,
    sequence: { sequencer: UnitsLast },
    projects: projectsOf(mode).map((test) => ({ extends: true as const, test })),
  },
}));
