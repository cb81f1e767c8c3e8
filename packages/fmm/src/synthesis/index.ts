// The entry `@huygens/fmm/synthesis`. It stands apart because it loads the parser, which a plain solve may not need.
import { loadParser } from '@huygens/core/internal';

export { type GreenFormula, greenKernel } from './green.ts';
export { formulaKernel, type KernelFormula } from './kernel.ts';

await loadParser();
