import { serveSweep } from './node-crew.ts';

await serveSweep();
