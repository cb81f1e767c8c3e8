import type { Choice } from '../registry/slot.ts';
import type { Layout } from './geometry.ts';
import type { Output } from './output.ts';
import type { Equation, IncidentField, Part } from './physics.ts';
import type { Dimension } from './points.ts';

/** A problem that has been read and checked. */
export interface Problem {
  readonly dimension: Dimension;
  readonly equation: Equation;
  readonly domain?: Part;
  readonly bodies: readonly Part[];
  readonly layout: Layout;
  readonly incident: readonly IncidentField[];
  readonly tolerance: number;
  readonly toleranceStated: boolean;
  /** How many problems will share its operator, itself among them. 1 if left out. */
  readonly rightHandSides?: number;
  /** What the problem names, by slot. */
  readonly method: Readonly<Record<string, Choice<unknown, never> | undefined>>;
  /** By their keys under `outputs`. */
  readonly outputs: ReadonlyMap<string, Output>;
}
