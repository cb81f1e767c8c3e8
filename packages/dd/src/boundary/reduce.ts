// From a rule on the walls to the interface system, and from its solution back to the densities.
import {
  type BoundaryRule,
  type Capability,
  type Context,
  isRefusal,
  type Layout,
  type Nodes,
  type ReducedSystem,
  type Refusal,
  slicePoints,
  type Values,
  zeroValues,
} from '@huygens/core';
import { complex, over, times, type Workspace } from '@huygens/numerics';
import { eliminate } from '../interface/elimination.ts';
import { byLu, byNeumannSeries, type RoundTrips } from '../interface/inverses.ts';
import { countOf, partitionOf } from '../interface/partition.ts';
import { type CauchyData, type CauchyRelation, type InterfaceSystem, RobinMaps } from '../interface/robin.ts';
import { Border, type Stretch } from './border.ts';
import type { Options } from './options.ts';
import { DENSITIES, densityOf, type Subdomain } from './subdomains.ts';
import { type Decomposition, TRANSMISSIONS } from './transmission.ts';

export interface Setting {
  readonly layout: Layout;
  readonly subdomains: readonly Subdomain[];
  readonly spans: readonly number[];
  readonly options: Options;
}

const KINDS = ['value', 'flux'] as const;

function decompose({ layout, subdomains, spans }: Setting, rule: BoundaryRule): Decomposition {
  const stretches = spans.map((span) => ({ first: 0, count: 0, span }));
  rule.nodes.wall.forEach((wall, node) => {
    if (stretches[wall].count++ === 0) stretches[wall].first = node;
  });
  const nodesOn = (walls: readonly number[]): number => countOf(walls.map((wall): Stretch => stretches[wall]));
  const shared = subdomains.map(({ shared }) => new Map([...shared].map(([other, walls]) => [other, nodesOn(walls)])));
  const borders = subdomains.map((subdomain) => new Border(subdomain, rule, stretches));
  return { layout, stretches, borders, partition: partitionOf(shared) };
}

/** Fluxes on faces are ρ du/dn |x'|, with the normal that leaves the subdomain. */
function incidentData(
  { partition, borders, stretches }: Decomposition,
  nodes: Nodes,
  workspace: Workspace,
): CauchyData {
  const data = { value: new Float64Array(2 * partition.size), flux: new Float64Array(2 * partition.size) };
  borders.forEach(({ subdomain: { shared, incident, outward, conductivity }, speeds }, index) => {
    const { place } = partition.parts[index];
    let done = 0;
    for (const wall of [...shared.values()].flat()) {
      const { first, count } = stretches[wall];
      for (const kind of KINDS) {
        const { re, im } = incident[kind](wall, slicePoints(nodes, first, first + count), workspace);
        for (let j = 0; j < count; j++) {
          const factor = kind === 'flux' ? times(outward.get(wall)! * speeds[done + j], conductivity) : 1;
          const entry = times(factor, complex(re[j], im?.[j]));
          data[kind].set([entry.re, entry.im], 2 * (place + done + j));
        }
      }
      done += count;
    }
  });
  return data;
}

function densitiesOf({ partition, borders }: Decomposition, { count, wall }: Nodes, data: CauchyData): Values[] {
  const densities = DENSITIES.map(() => zeroValues(count, true));
  borders.forEach(({ subdomain: { outward, conductivity }, nodes, speeds }, index) => {
    nodes.forEach((node, j) => {
      const [sign, at] = [outward.get(wall[node])!, 2 * (partition.parts[index].place + j)];
      for (const kind of KINDS) {
        const factor = kind === 'flux' ? times(sign * speeds[j], conductivity) : 1;
        const { re, im } = over(complex(data[kind][at], data[kind][at + 1]), factor);
        const density = densities[densityOf(sign > 0 ? 'inside' : 'outside', kind)];
        [density.re[node], density.im![node]] = [re, im];
      }
    });
  });
  return densities;
}

async function mapsOf(decomposition: Decomposition, options: Options, context: Context): Promise<RobinMaps | Refusal> {
  const transmission = await TRANSMISSIONS[options.transmission](decomposition, context);
  if (isRefusal(transmission)) return transmission;
  const relations: CauchyRelation[] = [];
  for (const border of decomposition.borders) relations.push(await border.relation(context));
  return RobinMaps.of(decomposition.partition, relations, transmission, context);
}

export async function reduce(
  setting: Setting,
  rule: BoundaryRule,
  needs: readonly Capability[],
  context: Context,
): Promise<ReducedSystem | Refusal> {
  const { elimination, terms } = setting.options;
  const decomposition = decompose(setting, rule);
  const maps = await mapsOf(decomposition, setting.options, context);
  if (isRefusal(maps)) return maps;
  const data = maps.dataFrom(incidentData(decomposition, rule.nodes, context.workspace));
  const reduced = ({ operator, data, robinData }: InterfaceSystem): ReducedSystem => ({
    operator,
    data,
    densities: (x) => densitiesOf(decomposition, rule.nodes, maps.cauchyData(robinData(x))),
  });
  const eliminated = async (roundTrips: RoundTrips, stored: boolean): Promise<ReducedSystem | Refusal> => {
    const system = await eliminate(maps, data, { roundTrips, stored }, context);
    return isRefusal(system) ? system : reduced(system);
  };
  const stored = needs.includes('matrix');
  if (elimination === 'none') return reduced(maps.system(data, stored));
  if (elimination === 'lu') return eliminated(byLu, stored);
  const truncated = await eliminated(byNeumannSeries(terms), stored);
  return isRefusal(truncated) ? truncated : { ...truncated, exact: () => eliminated(byLu, false) };
}
