// The entry `@huygens/numerics/internal`: helpers that the stock packages share. Any release may change them.
export { indicesWhere, joined, range } from './arrays.ts';
export { once } from './once.ts';
export { sumError } from './tree/cells.ts';
export { balanceRows } from './dense/products.ts';
export { screenedLog } from './special/askham.ts';
export { cylinderTable } from './special/ray.ts';
