import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

const BASE = ['numerics', 'core'];
const PLUGINS = [
  'geometry',
  'kernels',
  'formulations',
  'quadrature',
  'boundary',
  'fem',
  'volume',
  'fmm',
  'solvers',
  'dd',
  'native',
  'outputs',
  'particles',
];

/** What each package may import of the others. Any that is not named here may import core and numerics. */
const FLOORS = {
  numerics: [],
  core: ['numerics'],
  standard: [...BASE, ...PLUGINS],
  cli: [...BASE, 'standard', 'outputs', 'plot'],
};

/** The only sources that may use Node: the rest also runs in a browser. */
const NODE_ONLY = ['packages/cli/src/**', 'packages/*/src/**/node.ts', 'packages/*/src/**/node-*.ts'];

const NODE_GLOBALS = ['process', 'Buffer'];
const readonly = (names) => Object.fromEntries(names.map((name) => [name, 'readonly']));

function floor(folder, allowed, entries = '/node|/internal') {
  const patterns = [
    {
      regex: `^@huygens/(?!(${allowed.join('|')})(${entries})?$)`,
      message: `Imports go down only. This package may import: ${allowed.join(', ') || 'no other'}.`,
    },
    { regex: '^(\\.\\./){2,}[^./]+/(src|dist)/', message: 'Import another package by its name.' },
  ];
  const node = { regex: `^(node:|(${builtinModules.join('|')})$)`, message: 'Library code also runs in a browser.' };
  const files = [`packages/${folder}/src/**`];
  return [
    { files, rules: { 'no-restricted-imports': ['error', { patterns }] } },
    { files, ignores: NODE_ONLY, rules: { 'no-restricted-imports': ['error', { patterns: [...patterns, node] }] } },
  ];
}

export default defineConfig(
  { ignores: ['**/dist/', '**/generated/', 'out/'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-new-func': 'error',
      // Tables of coefficients are given to more digits than a double holds, as their sources give them.
      'no-loss-of-precision': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.js'],
    languageOptions: { globals: readonly([...NODE_GLOBALS, 'console', 'URL', 'performance']) },
  },
  {
    files: ['packages/cli/bin/*.js'],
    languageOptions: { sourceType: 'commonjs', globals: readonly(['__dirname']) },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  {
    files: ['packages/*/src/**/*.ts', 'bench/**/*.ts', 'validation/**/*.ts', 'soak/**/*.ts'],
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['packages/*/src/**'],
    ignores: NODE_ONLY,
    rules: { 'no-restricted-globals': ['error', ...NODE_GLOBALS], 'no-console': 'error' },
  },
  floor('*', BASE),
  Object.entries(FLOORS).map(([name, allowed]) => floor(name, allowed)),
  // An application such as anyone could write: it keeps to what is promised.
  floor('particles', BASE, ''),
  {
    // AssemblyScript compares with ==, and has decorators on functions, which TypeScript cannot parse.
    files: ['packages/*/assembly/**'],
    processor: {
      preprocess: (text) => [text.replace(/^@\w+/gm, (decorator) => ' '.repeat(decorator.length))],
      postprocess: (messages) => messages.flat(),
    },
    rules: { eqeqeq: 'off', '@typescript-eslint/ban-ts-comment': 'off' },
  },
);
