export { complex, magnitude, over, plus, times, type Complex, type Scalar } from './complex.ts';
export { rowOf, subMatrix, widthOf, zeroMatrix, type Matrix } from './dense/matrix.ts';
export { OutOfMemoryError, WORKSPACE_BYTES } from './runtime/heap.ts';
export type { WasmBinary } from './runtime/module.ts';
export { Workspace, type WasmArgument } from './runtime/workspace.ts';
export { fft, inverseFft } from './fft.ts';
export { gaussJacobi, gaussLegendre, type GaussRule } from './gauss.ts';
export type { SpatialItems } from './tree/cells.ts';
export { SpatialIndex } from './tree/search.ts';
export { buildTree, type SpatialTree, type TreeOptions } from './tree/tree.ts';
export { factorLu, factorLuInSteps, type Lu } from './dense/lu.ts';
export type { Transpose } from './dense/operands.ts';
export { copyMatrix, gemm, gemv, type GemmOptions, type GemvOptions } from './dense/products.ts';
export { sparseProduct, type SparseMatrix, type SparseProductOptions } from './sparse/matrix.ts';
export { axpy, dot, norm, scaleVector } from './dense/vectors.ts';
export { interpolateColumns, interpolateRows, type Interpolation } from './dense/interpolation.ts';
export type { Truncation } from './dense/pivoting.ts';
export { factorPivotedQr, factorQr, type PivotedQr, type Qr } from './dense/qr.ts';
export { singularValues } from './dense/singular-values.ts';
export {
  reducedRegular,
  reducedSingular,
  stableP,
  stableQ,
  type RadialValue,
  type ReducedSequence,
} from './special/askham.ts';
export {
  besselI,
  besselJ,
  besselK,
  besselSequence,
  besselY,
  hankel1,
  hankel2,
  type BesselKind,
  type BesselOptions,
  type BesselSequenceOptions,
} from './special/bessel.ts';
export { squareRoot } from './special/series.ts';
export { hankel01 } from './special/ray.ts';
export {
  addSparse,
  scaleSparse,
  sparseDiagonal,
  sparseFromTriplets,
  sparseToDense,
  subSparse,
  transposeSparse,
  type Triplets,
} from './sparse/algebra.ts';
export { denseEigen, type DensePencil, type Spectrum } from './eigen/dense.ts';
export {
  type Modes,
  type ShiftedSolve,
  sparseEigen,
  type SparseEigenOptions,
  type SparsePencil,
} from './eigen/sparse.ts';
export type { SparseSystem } from './sparse/analysis.ts';
export { factorSparse, type SparseFactors, type SparseSolve } from './sparse/factor.ts';
export { partitionGraph, type Graph, type PartitionOptions } from './graph/partition.ts';
