// The entry `@huygens/outputs/internal`: helpers that the stock packages share. Any release may change them.
export { sampleField } from './grid.ts';
export { axesOf } from './lattice.ts';
