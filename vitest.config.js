import { defineConfig } from 'vitest/config';

const conditions = ['huygens-source', 'node', 'import'];
/** They are slow and need the registry, so they run only with --mode install. */
const installChecks = ['test/install*.test.ts'];

export default defineConfig(({ mode }) => ({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    include: mode === 'install' ? installChecks : ['packages/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    exclude: ['**/node_modules/**', ...(mode === 'install' ? [] : installChecks)],
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 120_000,
  },
}));
