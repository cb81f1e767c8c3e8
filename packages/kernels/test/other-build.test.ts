// The same tests on the build that this engine would not choose by itself: with or without fused multiply-add.
import v8 from 'node:v8';
import { expect, test, vi } from 'vitest';
import { binary } from '../src/generated/fill.ts';

const fused = Buffer.from(binary.fused, 'base64');
const fusedByDefault = WebAssembly.validate(fused);
if (fusedByDefault) vi.spyOn(WebAssembly, 'validate').mockReturnValue(false);
else v8.setFlagsFromString('--experimental-wasm-relaxed-simd');

test('the other build is chosen', () => {
  expect(WebAssembly.validate(fused)).toBe(!fusedByDefault);
});

await import('./kernels.test.ts');
await import('./expanded.test.ts');
await import('../../numerics/test/hankel.test.ts');
