export type { ElementName } from '../elements/elements.ts';
export { fluxThrough } from './flux.ts';
export { type FiniteFunction, sampleFunction } from './function.ts';
export { errorIndicators } from './indicators.ts';
export { type Batch, overCells, overSides } from './integrals.ts';
export { functionOf, type Load } from './load.ts';
export type { Space } from './space.ts';
export type * from './statement.ts';
export { discretize, type System } from './system.ts';
