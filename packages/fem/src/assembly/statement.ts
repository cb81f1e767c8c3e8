// What is to be discretized, apart from any problem file.
import type {
  Condition,
  Data,
  Edge,
  ElasticForm,
  Mesh,
  Points,
  ScalarForm,
  Side,
  Stretch,
  Values,
} from '@huygens/core';
import type { Scalar } from '@huygens/numerics';
import type { ElementName } from '../elements/elements.ts';

/** The equation of one region. */
export interface Medium {
  readonly form: ScalarForm | ElasticForm;
  readonly source?: Data;
}

/** A wall or a face of a layout. */
export type MeshSide = Side & { readonly edge?: Edge };

export interface Statement {
  readonly mesh: Mesh;
  readonly element: ElementName;
  /** By region. Their forms are all of one kind. */
  readonly media: readonly Medium[];
  readonly sides: readonly MeshSide[];
  /** Where the mesh cuts open space off, with the normal pointing out of the mesh. It is u = 0 if left out. */
  readonly truncation?: Condition;
  readonly stretch?: Stretch;
  /** Whether a solid has a pressure beside its displacement, so that it does not lock when nearly incompressible. */
  readonly mixed?: boolean;
  /** Whether convection is stabilized along streamlines. It is unless this is false. */
  readonly stabilized?: boolean;
  /** Makes the system complex although its coefficients and data are real, as a complex `stretch` needs. */
  readonly complex?: boolean;
}

/** The right-hand side amplitude × weight × δ. A solid takes an amplitude for each axis. */
export interface PointLoad {
  readonly at: readonly number[];
  readonly amplitude: Scalar | readonly Scalar[];
  readonly region?: number;
}

/**
 * ∫ value v + gradient·∇v, over all cells or the given ones, with no weight, stretch or stabilization.
 * A vector's components lie one after another.
 */
export interface VolumeLoad {
  readonly cells?: Int32Array;
  sample(points: Points, region: number): { readonly value?: Values; readonly gradient?: readonly Values[] };
}

/** ∫ f v over the sides of one region. The normals at the points lead out of the shape. */
export interface SurfaceLoad {
  readonly sides: readonly number[];
  readonly region: number;
  sample(points: Points): Values;
}

/** Loads beside the media's sources and the conditions' data. */
export interface Loading {
  /** In place of the statement's, from which they may differ in sources and data alone. */
  readonly media?: readonly Medium[];
  readonly sides?: readonly MeshSide[];
  readonly truncation?: Condition;
  readonly points?: readonly PointLoad[];
  readonly volume?: readonly VolumeLoad[];
  readonly surface?: readonly SurfaceLoad[];
}
