// The types of a problem that a program writes as an object.
import type { Complex } from '@huygens/numerics';
import type { CurveFunction, DataFunction } from '../expressions/callbacks.ts';
import type { Plugin } from '../registry/slot.ts';

/** A number, or an expression such as `'2 pi'`. */
export type RealInput = number | string;
export type ComplexInput = RealInput | Complex;
export type VectorInput = readonly RealInput[];
/** Samples on a regular grid, in a file. */
export interface SampledInput {
  readonly file: string;
  readonly origin: VectorInput;
  readonly extent?: VectorInput;
  readonly spacing?: VectorInput;
  readonly shape?: VectorInput;
  readonly format?: 'text' | 'npy' | 'float32' | 'float64';
  readonly endian?: 'little' | 'big';
  readonly fastest?: 'x' | 'y' | 'z';
  readonly interpolation?: 'linear' | 'nearest';
  readonly centred?: boolean;
  readonly scale?: RealInput;
}
export type DataInput = ComplexInput | DataFunction | SampledInput;
export type CurveInput = RealInput | CurveFunction;

/**
 * The options of each name, for completion. A plugin package adds its own:
 * `declare module '@huygens/core' { interface KnownChoices { 'shape:star': { arms: RealInput } } }`.
 * Under `outputs:NAME` and `material:EQUATION` stands the type of the whole value.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface KnownChoices {}

type NamesIn<Slot extends string, Key = keyof KnownChoices> = Key extends `${Slot}:${infer Name}` ? Name : never;
type OptionsOf<Slot extends string, Name extends string> = KnownChoices[`${Slot}:${Name}` & keyof KnownChoices];

/** Gives a function its parameter types under a name that is not in `KnownChoices`. */
interface OtherOptions {
  readonly x?: CurveInput;
  readonly y?: CurveInput;
  readonly value?: DataInput;
  readonly source?: DataInput;
  readonly [option: string]: unknown;
}

/** `name` or `{ type: name, ...options }`. Known names are completed; any other is checked when it is read. */
export type ChoiceInput<Slot extends string> =
  | NamesIn<Slot>
  | (string & {})
  | { [Name in NamesIn<Slot>]: { readonly type: Name } & OptionsOf<Slot, Name> }[NamesIn<Slot>]
  | ({ readonly type: string & {} } & OtherOptions);

export interface DomainInput {
  readonly name?: string;
  readonly shape: ChoiceInput<'shape'>;
  readonly boundary?: ChoiceInput<'boundary'>;
  readonly sides?: Readonly<Record<string, ChoiceInput<'boundary'>>>;
}

export interface BodyInput extends DomainInput {
  readonly material?: OptionsOf<'material', NamesIn<'material'>> | OtherOptions;
}

/** `parameter` is a name that expressions use, or the path of a key. */
export type SweepInput = { readonly parameter: string } & (
  | { readonly values: readonly ComplexInput[] }
  | ({ readonly from: RealInput; readonly to: RealInput; readonly scale?: 'linear' | 'logarithmic' } & (
      { readonly count: RealInput } | { readonly step: RealInput }
    ))
);

type MethodSlot = 'discretization' | 'formulation' | 'quadrature' | 'evaluator' | 'solver';

export interface ProblemInput {
  readonly version?: 1;
  readonly parameters?: Readonly<Record<string, ComplexInput>>;
  /** Plugins, or the names and paths that the host loads them from. */
  readonly plugins?: readonly (string | Plugin)[];
  readonly equation: ChoiceInput<'equation'>;
  readonly domain?: DomainInput;
  readonly bodies?: readonly BodyInput[];
  readonly incident?: ChoiceInput<'incident'> | readonly ChoiceInput<'incident'>[];
  readonly tolerance?: RealInput;
  readonly sweep?: SweepInput;
  readonly method?: { readonly [Slot in MethodSlot]?: ChoiceInput<Slot> } & Readonly<Record<string, unknown>>;
  readonly outputs?: { readonly [Name in NamesIn<'outputs'>]?: OptionsOf<'outputs', Name> } & Readonly<
    Record<string, unknown>
  >;
}
