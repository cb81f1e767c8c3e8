// Written by "npm run generate" from the schemas of the options.
export type {} from '@huygens/geometry';
export type {} from '@huygens/kernels';
export type {} from '@huygens/formulations';
export type {} from '@huygens/quadrature';
export type {} from '@huygens/boundary';
export type {} from '@huygens/fem';
export type {} from '@huygens/volume';
export type {} from '@huygens/fmm';
export type {} from '@huygens/solvers';
export type {} from '@huygens/dd';
export type {} from '@huygens/native';
export type {} from '@huygens/outputs';
export type {} from '@huygens/particles';
