import { type Interactions, type Kernel, type Points, type Values } from '@huygens/core';
import { complex, type Complex, magnitude, plus, times, Workspace } from '@huygens/numerics';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { helmholtz2d, laplace2d } from '../src/index.ts';
import { distance, entry, KERNELS, LAYERS, relativeError, type Vector, workspace } from './support.ts';

type Part = 'absent' | 'real' | 'complex';

function noise(count: number, seed: number, size = 1): Float64Array {
  return Float64Array.from({ length: count }, (_, i) => size * Math.sin(seed + 7.3 * i * i + i * seed));
}

/** At distances that put one block in every range of the tables. */
function cloud(count: number, seed: number): Points {
  const sizes = noise(count, seed + 0.5).map((u) => 10 ** (2.2 * u - 0.3));
  const angles = noise(count, seed + 1, 4);
  return {
    count,
    position: [seed + 2, seed + 3].map((own) => noise(count, own).map((u, i) => u * sizes[i])),
    normal: [angles.map(Math.cos), angles.map(Math.sin)],
  };
}

function coefficients(part: Part, count: number, seed: number): Values | undefined {
  if (part === 'absent') return undefined;
  return { re: noise(count, seed), im: part === 'complex' ? noise(count, seed + 1) : undefined };
}

function valueAt(values: Values | undefined, i: number): Complex {
  return complex(values?.re[i] ?? 0, values?.im?.[i] ?? 0);
}

function vectorAt(axes: readonly Float64Array[], i: number): Vector {
  return [axes[0][i], axes[1][i]];
}

test('every mixture of parts, in any runs, is the sum of its layers and writes nothing else', () => {
  const part = fc.constantFrom<Part>('absent', 'real', 'complex');
  const job = fc.record({
    kernel: fc.constantFrom(...KERNELS.map(([, kernel]) => kernel)),
    parts: fc.tuple(part, part, part, part),
    lengths: fc.array(fc.constantFrom(0, 1, 2, 3, 16, 131), { minLength: 1, maxLength: 3 }),
    mode: fc.constantFrom('plain', 'logs', 'expanded'),
    widen: fc.boolean(),
  });
  const property = fc.property(job, ({ kernel, parts, lengths, mode, widen }) => {
    const [value, derivative] = [coefficients(parts[0], 4, 1), coefficients(parts[1], 4, 3)];
    const [charge, dipole] = [coefficients(parts[2], 140, 5), coefficients(parts[3], 140, 7)];
    const targets = { ...cloud(4, 10), value, derivative };
    const sources = { ...cloud(140, 20), charge, dipole };
    const isComplex = widen || kernel.complex || parts.includes('complex');
    const width = isComplex ? 2 : 1;
    const runs = lengths.map((length, run) => [3 - run, 2 * run + 1, length, 133 * run + 1, run + 3]);
    const logFactors = mode === 'logs' ? noise(140, 9) : undefined;
    const centres = { offset: [noise(4, 11, 1e-3), noise(4, 12, 1e-3)], order: 4 };
    workspace.scoped((scope) => {
      const out = scope.float64(400 * width).fill(7);
      const interactions = {
        targets,
        sources,
        runs: Int32Array.from(runs.flat()),
        logFactors,
        out,
        complex: isComplex,
      };
      if (mode === 'expanded') kernel.fillExpanded!(interactions, centres, scope);
      else kernel.fill(interactions, scope);
      for (const [i, first, length, start, factor] of runs) {
        for (let step = 0; step < length; step += step < 4 || step > 124 ? 1 : 11) {
          const j = first + step;
          const pair = {
            x: vectorAt(targets.position, i),
            y: vectorAt(sources.position, j),
            nx: vectorAt(targets.normal!, i),
            ny: vectorAt(sources.normal!, j),
            logFactor: logFactors?.[factor + step],
            centre: mode === 'expanded' ? { offset: vectorAt(centres.offset, i), order: 4 } : undefined,
          };
          const terms = LAYERS.map((layer, index) => {
            const weight = times(valueAt(index < 2 ? value : derivative, i), valueAt(index % 2 ? dipole : charge, j));
            return times(weight, entry(kernel, layer, pair));
          });
          const at = width * (start + step);
          const error = distance(complex(out[at], isComplex ? out[at + 1] : 0), terms.reduce(plus));
          expect(error).toBeLessThanOrEqual(1e-13 * Math.max(...terms.map(magnitude)));
        }
        out.fill(7, width * start, width * (start + length));
      }
      expect(out.every((untouched) => untouched === 7)).toBe(true);
    });
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test.each(KERNELS)('residues keep apart points of %s that rounding has merged', (_, kernel) => {
  const at = (residue: Vector): Points => ({
    count: 1,
    position: [Float64Array.of(1e9), Float64Array.of(-3)],
    residue: residue.map((part) => Float64Array.of(part)),
  });
  const one = { re: Float64Array.of(1) };
  const out = workspace.float64(2);
  const job = { targets: { ...at([3e-30, 0]), value: one }, sources: { ...at([0, 4e-30]), charge: one }, out };
  const interactions = { ...job, runs: Int32Array.of(0, 0, 1, 0, 0), complex: true };
  const exact = entry(kernel, 'S', { x: [5e-30, 0], y: [0, 0] });
  kernel.fill(interactions, workspace);
  expect(relativeError(complex(out[0], out[1]), exact)).toBeLessThan(1e-15);
  kernel.fillExpanded!(interactions, { offset: [Float64Array.of(1e-31), Float64Array.of(0)], order: 12 }, workspace);
  expect(relativeError(complex(out[0], out[1]), exact)).toBeLessThan(1e-15);
});

test('tasks and threads, with inputs too large to stage, give the entries of short runs on one thread', () => {
  const kernel = helmholtz2d(complex(2, 0.1));
  const [rows, count] = [5, 50_001];
  const targets = { ...cloud(rows, 1), value: coefficients('complex', rows, 2) };
  const sources = { ...cloud(count + 9, 3), dipole: coefficients('real', count + 9, 4) };
  const centres = { offset: [noise(rows, 5, 1e-3), noise(rows, 6, 1e-3)], order: 3 };
  const threaded = Workspace.open({ threads: 2 });
  for (const expanded of [false, true]) {
    const fillInto = (out: Float64Array, runs: number[], own: Workspace): void => {
      const interactions = { targets, sources, runs: Int32Array.from(runs), out, complex: true };
      if (expanded) kernel.fillExpanded!(interactions, centres, own);
      else kernel.fill(interactions, own);
    };
    const expected = workspace.float64(2 * rows * count);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < count; j += 1000) {
        fillInto(expected, [i, 9 + j, Math.min(1000, count - j), i * count + j, 0], workspace);
      }
    }
    const runs = Array.from({ length: rows }, (_, i) => [i, 9, count, i * count, 0]).flat();
    // Repeats give the workers time to start.
    for (let repeat = 0; repeat < 10; repeat++) {
      threaded.scoped((scope) => {
        const out = scope.float64(expected.length);
        fillInto(out, runs, scope);
        expect(out.findIndex((found, index) => found !== expected[index])).toBe(-1);
      });
    }
  }
  threaded.release();
});

test('a request that would read or write out of bounds is refused', () => {
  const one = coefficients('real', 4, 1);
  const valid = {
    targets: { ...cloud(4, 1), value: one },
    sources: { ...cloud(4, 2), charge: one },
    runs: Int32Array.of(0, 0, 4, 0, 0),
    out: workspace.float64(4),
    complex: false,
  };
  const filling = (change: Partial<Interactions>, kernel: Kernel = laplace2d()): (() => void) => {
    return () => kernel.fill({ ...valid, ...change }, workspace);
  };
  expect(filling({ runs: Int32Array.of(0, 1, 4, 0, 0) })).toThrow(/read 5 entries of sources/);
  expect(filling({ runs: Int32Array.of(0, 0, 4, 1, 0) })).toThrow(/write 5 doubles/);
  expect(filling({ runs: Int32Array.of(-1, 0, 4, 0, 0) })).toThrow(/negative/);
  expect(filling({ logFactors: new Float64Array(3) })).toThrow(/log factors/);
  expect(filling({ out: new Float64Array(4) })).toThrow(/in the workspace/);
  expect(filling({ sources: { ...valid.sources, normal: undefined, dipole: one } })).toThrow(/no normals/);
  expect(filling({}, helmholtz2d(1))).toThrow(/must be complex/);
});

test.each(KERNELS)('a NaN position of %s is not turned into a number', (_, kernel) => {
  for (const layer of LAYERS) expect(entry(kernel, layer, { x: [NaN, 0], y: [1, 1] }).re).toBeNaN();
});
