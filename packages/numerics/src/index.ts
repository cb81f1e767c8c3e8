export { complex, magnitude, over, plus, times, type Complex, type Scalar } from './complex.ts';
export { subMatrix, widthOf, zeroMatrix, type Matrix } from './dense/matrix.ts';
export { OutOfMemoryError, WORKSPACE_BYTES } from './runtime/heap.ts';
export type { WasmBinary } from './runtime/module.ts';
export { Workspace, type WasmArgument } from './runtime/workspace.ts';
export { fft, inverseFft } from './fft.ts';
export { gaussJacobi, gaussLegendre, type GaussRule } from './gauss.ts';
