export type { ElementName } from '../elements/elements.ts';
export { type FiniteFunction, interpolate, sampleFunction, unknownsOf } from './function.ts';
export { type Batch, errorNorms, fluxThrough, overCells, overSides } from './integrals.ts';
export type { Load } from './load.ts';
export type { Space } from './space.ts';
export type * from './statement.ts';
export { discretize, type System } from './system.ts';
