import { defineConfig } from 'vitest/config';

const conditions = ['huygens-source', 'node', 'import'];
const all = ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'];
/** They are slow and need the registry, so they run only with --mode install. */
const installChecks = ['test/install*.test.ts'];
/** They replace a module or change the engine, so each has a process of its own. */
const isolated = ['test/mpi.test.ts', 'packages/kernels/test/other-build.test.ts'];

/** Fused multiply-add is behind a flag before Node 22. */
const fused = Number.parseInt(process.versions.node) < 22 ? ['--experimental-wasm-relaxed-simd'] : [];
const hooks = ['--conditions=huygens-source', '--import', new URL('scripts/source-hooks.js', import.meta.url).href];

/** The rest share a process for each core, where the sources are loaded and compiled once. */
const shared = {
  name: 'shared',
  include: all,
  exclude: ['**/node_modules/**', ...installChecks, ...isolated],
  isolate: false,
  execArgv: [...fused, ...hooks],
  experimental: { viteModuleRunner: false, nodeLoader: false },
};

export default defineConfig(({ mode }) => ({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 120_000,
    projects: (mode === 'install'
      ? [{ name: 'install', include: installChecks }]
      : [{ name: 'isolated', include: isolated }, shared]
    ).map((test) => ({ extends: true as const, test })),
  },
}));
