// The record of a stack of plane layers, which is all that its Green's function depends on. Offsets are in bytes.

/** How many layers, and the terms along each axis of a cell of the table. */
export const COUNT: usize = 0;
export const ORDER: usize = 8;
/** A number that no other table in this memory has. */
export const IDENTITY: usize = 16;
/** A height within this of an interface lies on it, and belongs to the layer above. */
export const SLACK: usize = 24;
/** The distance below which cells stop shrinking. It is infinite if the images leave no remainder. */
export const FINEST: usize = 32;
/** The address of the rule for Sommerfeld's integral, and its number of nodes. */
export const RULE: usize = 40;
export const NODES: usize = 48;
/** The address of the threads' stores of cells, and the bytes of each. */
export const STORES: usize = 56;
export const STORE_BYTES: usize = 64;
const LAYERS: usize = 72;

export function wordOf(stack: usize, offset: usize): usize {
  return <usize>load<f64>(stack + offset);
}

/** The height of a layer's lower (-1) or upper (1) interface, which may be infinite. */
export function levelOf(stack: usize, layer: i32, side: i32): f64 {
  return load<f64>(stack + 32 * layer + 4 * (side + 1), LAYERS);
}

export function epsilonOf(stack: usize, layer: i32): f64 {
  return load<f64>(stack + 32 * layer, LAYERS + 16);
}

export function lambdaOf(stack: usize, layer: i32): f64 {
  return load<f64>(stack + 32 * layer, LAYERS + 24);
}

export function thicknessOf(stack: usize, layer: i32): f64 {
  return levelOf(stack, layer, 1) - levelOf(stack, layer, -1);
}

export function layerAt(stack: usize, z: f64): i32 {
  let layer = 0;
  while (z >= levelOf(stack, layer, 1) - load<f64>(stack, SLACK)) layer++;
  return layer;
}

/** The strength of the image in one of a layer's interfaces; 0 if there is none. */
export function imageOf(stack: usize, layer: i32, side: i32): f64 {
  if (abs(levelOf(stack, layer, side)) == Infinity) return 0;
  const own = epsilonOf(stack, layer);
  const beyond = epsilonOf(stack, layer + side);
  return (own - beyond) / (own + beyond);
}
