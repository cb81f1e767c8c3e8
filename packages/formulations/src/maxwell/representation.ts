// The field of a region from its traces (Stratton and Chu 1939). With ν pointing into the region, the strengths of its
// single layers are the three components of J = ν × H and the charge ν·E, and then those of M = -ν × E and ν·H:
//   E = ikμ S[J] - grad S[ν·E] - curl S[M],   H = ikε S[M] - grad S[ν·H] + curl S[J].
// Since the charges are strengths of their own, nothing is hypersingular and nothing is divided by k.
import {
  addScaled,
  along,
  type Axes,
  type Points,
  type Problem,
  type Samples,
  scaled,
  type Values,
  zeroValues,
} from '@huygens/core';
import { type Complex, complex, times, type Workspace } from '@huygens/numerics';
import { ELECTRIC, type Kind, MAGNETIC, type Medium, otherKind, SIGNS } from './media.ts';
import {
  across,
  addMultiple,
  cross,
  curl,
  divergence,
  multiple,
  realVector,
  stacked,
  traceOf,
  transformed,
  unstacked,
  type Vector,
} from './vectors.ts';

/** E and H. */
export type Fields = readonly [Vector, Vector];

/** What belongs to one kind, among things that are listed as the strengths are. */
export function ofKind<Item>(all: readonly Item[], kind: Kind): { current: Item[]; charge: Item } {
  return { current: all.slice(4 * kind, 4 * kind + 3), charge: all[4 * kind + 3] };
}

/** ikε or ikμ. The divergence of the kind's current is this times its charge. */
export function admittance({ k, constants }: Medium, kind: Kind): Complex {
  return times(times(complex(0, 1), k), constants[kind]);
}

export function fieldsOf(medium: Medium, layers: readonly Samples[]): Fields {
  const zero = zeroValues(layers[0].value.re.length, false);
  const fields: [Vector, Vector] = [
    [zero, zero, zero],
    [zero, zero, zero],
  ];
  for (const kind of medium.kinds) {
    const [{ current, charge }, other] = [ofKind(layers, kind), otherKind(kind)];
    const potential = current.map(({ value }) => value);
    fields[kind] = addMultiple(addMultiple(fields[kind], admittance(medium, other), potential), -1, charge.gradient!);
    fields[other] = addMultiple(fields[other], SIGNS[kind], curl(current));
  }
  return fields;
}

/** The excess in Lorenz's gauge, which vanishes if charge is conserved. */
export function gaugeOf(medium: Medium, layers: readonly Samples[], kind: Kind): Values {
  const { current, charge } = ofKind(layers, kind);
  return addScaled(divergence(current), times(-1, admittance(medium, kind)), charge.value);
}

/** At a fold the charge and the current along it are singular, and the current across it is not. */
export function excessOf(strengths: readonly Values[], imbalance: Axes): Values[] {
  return ([ELECTRIC, MAGNETIC] as const).slice(0, strengths.length / 4).flatMap((kind) => {
    const { current, charge } = ofKind(strengths, kind);
    return [...transformed(imbalance, current), scaled(traceOf(imbalance), charge)];
  });
}

/** Far away the gradient is iκ times the direction, and the charges only remove what lies along that. */
export function farFieldOf(medium: Medium, directions: Axes, patterns: readonly Values[]): Values {
  const electric = multiple(admittance(medium, MAGNETIC), across(directions, ofKind(patterns, ELECTRIC).current));
  if (!medium.kinds.includes(MAGNETIC)) return stacked(electric);
  const turned = cross(realVector(directions), ofKind(patterns, MAGNETIC).current);
  return stacked(addMultiple(electric, times(complex(0, -1), medium.kernel.wavenumber), turned));
}

export function incidentFields({ incident }: Problem, region: number, points: Points, workspace: Workspace): Fields {
  const all = incident
    .filter((field) => field.region === region)
    .map((field) => field.sample(points, false, workspace));
  const total = (part: 'value' | 'magnetic'): Vector =>
    unstacked(all.reduce((sum, samples) => addScaled(sum, 1, samples[part]!), zeroValues(3 * points.count, true)));
  return [total('value'), total('magnetic')];
}

/** The strengths that some fields have on faces with these normals. */
export function tracesOf({ kinds }: Medium, normal: Axes, fields: Fields): Values[] {
  return kinds.flatMap((kind) => [
    ...cross(realVector(normal), fields[otherKind(kind)]).map((part) => scaled(SIGNS[kind], part)),
    along(normal, fields[kind]),
  ]);
}
