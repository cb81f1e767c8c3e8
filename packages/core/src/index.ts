export { z } from 'zod';
export * from './contracts/index.ts';
export * from './errors.ts';
export type * from './registry/fields.ts';
export * from './registry/slot.ts';
export * from './slots.ts';
export * from './values.ts';
export type * from './pipeline/result.ts';
