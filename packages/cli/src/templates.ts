// The texts of `init` and `new-plugin`.

export const SCHEMA_FILE = 'huygens.schema.json';

export const STARTER = `# yaml-language-server: $schema=./${SCHEMA_FILE}
# The line above gives editors completion and checks. "huygens list" shows every name that can stand here.

# Constants for the expressions below. Any number may be an expression.
parameters:
  wavelength: 0.5

equation: { type: helmholtz, k: 2 pi / wavelength } # or laplace, or { type: yukawa, lambda: 2 }

# The field fills all space outside the bodies. To solve inside a shape, drop farField and add:
# domain: { shape: { type: circle, radius: 4 }, boundary: impedance }
bodies:
  - name: obstacle
    shape: { type: ellipse, axes: [1, 0.5], rotate: 30 deg } # or circle, rectangle, polygon, curve, ...
    boundary: sound-soft # or sound-hard, or { type: dirichlet, value: x * y }

incident: { type: plane-wave, angle: 0 deg } # or { type: point-source, at: [-3, 0] }

# The relative error allowed in each output. The resolution follows from it.
tolerance: 1e-8

# What is left out is chosen automatically.
# method: { quadrature: lcn, solver: gmres }

outputs:
  points: [[2, 0], [0, 2]]
  farField: { count: 360 }
`;

const SOURCE = `// The equation -Δu + λ²u = 0, as a start. Put your own Green's function in its place.
import { definePlugin, equations, type Jet, type Kernel, pointwiseKernel, type RealInput, z } from '@huygens/core';
import { besselI, besselK, complex } from '@huygens/numerics';

/** The jet of a solution f(r), given f and its derivative at r. */
function radial(lambda: number, x: number, y: number, value: number, slope: number): Jet {
  const r = Math.hypot(x, y);
  const [p, q] = [x / r, y / r];
  const across = slope / r;
  const bend = lambda ** 2 * value - 2 * across;
  return { value, x: p * slope, y: q * slope, xx: across + p * p * bend, xy: p * q * bend, yy: across + q * q * bend };
}

/** G = K0(λr) / 2π, whose logarithm has the coefficient -I0(λr) / 2π. */
export function screenedKernel(lambda: number): Kernel {
  const factor = 1 / (2 * Math.PI);
  return pointwiseKernel({
    name: 'screened',
    wavenumber: complex(0, lambda),
    green(x, y) {
      const s = lambda * Math.hypot(x, y);
      return radial(lambda, x, y, factor * besselK(0, s).re, -factor * lambda * besselK(1, s).re);
    },
    logCoefficient(x, y) {
      const s = lambda * Math.hypot(x, y);
      return radial(lambda, x, y, -factor * besselI(0, s).re, -factor * lambda * besselI(1, s).re);
    },
  });
}

export default definePlugin({
  name: 'NAME',
  contributes: [
    equations.provide('screened', {
      summary: '-Δu + λ²u = 0.',
      options: (fields) => z.strictObject({ lambda: fields.real({ above: 0 }).describe('The rate of decay.') }),
      create({ lambda }) {
        const kernel = screenedKernel(lambda);
        return {
          type: 'screened',
          kernel: (dimension) => (dimension === 2 ? kernel : { refused: 'screened is written for the plane' }),
          conductivity: complex(1),
          sourceStrength: complex(1),
        };
      },
    }),
  ],
});

// Completion for programs that write problems as objects.
declare module '@huygens/core' {
  interface KnownChoices {
    'equation:screened': { lambda: RealInput };
  }
}
`;

const TEST = `import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertConforms, checkKernel } from '@huygens/core/testing';
import { solveFile } from '@huygens/standard';
import { screenedKernel } from '../dist/index.js';

test('the kernel conforms', async () => {
  assertConforms(await checkKernel(screenedKernel(2), { equation: (u) => [u.xx.re, u.yy.re, -4 * u.value.re] }));
});

test('the example has its exact solution', async () => {
  const { points } = await solveFile('problem.yaml');
  assert.ok(Math.abs(points[0].value / Math.E - 1) < 1e-8);
});
`;

const PROBLEM = `# The solution is exp(2x).
plugins: [./dist/index.js]
equation: { type: screened, lambda: 2 }
domain:
  shape: { type: ellipse, axes: [1, 0.6] }
  boundary: { type: dirichlet, value: exp(2 x) }
tolerance: 1e-8
outputs:
  points: [[0.5, 0.1]]
`;

const README = `# NAME

A plugin of Huygens that adds the equation \`screened\`.

\`\`\`sh
npm install
npm test # builds, and runs the conformance kit
npx huygens solve problem.yaml
\`\`\`

Where it is installed, a problem loads it with \`plugins: [NAME]\`.

If the \`@huygens\` packages are not in your registry, run \`npm run tarballs\` in a clone of Huygens. Then, here, run
\`npm install --save-dev CLONE/out/tarballs/*.tgz\` in place of \`npm install\`.
`;

const COMPILER = {
  target: 'ES2022',
  module: 'NodeNext',
  strict: true,
  declaration: true,
  rewriteRelativeImportExtensions: true,
  skipLibCheck: true,
  rootDir: 'src',
  outDir: 'dist',
};

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

/** The files of a plugin package. `local` gives the packages of Huygens that come from files. */
export function pluginFiles(name: string, version: string, local: Record<string, string>): Map<string, string> {
  const ranges = (...names: string[]): object =>
    Object.fromEntries(names.map((one) => [`@huygens/${one}`, `^${version}`]));
  const manifest = {
    name,
    version: '0.1.0',
    type: 'module',
    keywords: ['huygens-plugin'],
    exports: { '.': { types: './dist/index.d.ts', default: './dist/index.js' } },
    files: ['dist'],
    scripts: { build: 'tsc', prepack: 'tsc', test: 'tsc && node --test test/plugin.test.js' },
    peerDependencies: ranges('core', 'numerics'),
    devDependencies: { ...ranges('cli', 'standard'), ...local, typescript: '~6.0.3' },
  };
  return new Map([
    ['package.json', jsonText(manifest)],
    ['tsconfig.json', jsonText({ compilerOptions: COMPILER, include: ['src'] })],
    ['.gitignore', 'node_modules/\ndist/\n'],
    ['README.md', README.replaceAll('NAME', name)],
    ['problem.yaml', PROBLEM],
    ['src/index.ts', SOURCE.replace('NAME', name)],
    ['test/plugin.test.js', TEST],
  ]);
}
