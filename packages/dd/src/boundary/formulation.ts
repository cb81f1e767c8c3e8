// Non-overlapping domain decomposition with integral equations in the subdomains
// (Jerez-Hanckes, Pérez-Arancibia and Turc 2017).
import { type Density, type Formulation, isRefusal, type Layout } from '@huygens/core';
import { magnitude, over, plus, times } from '@huygens/numerics';
import { forecastOf } from './forecast.ts';
import type { Options } from './options.ts';
import { reduce } from './reduce.ts';
import { DENSITIES, onBorder, potentialsOf, type Subdomain, subdomainsOf } from './subdomains.ts';

/** What the quadrature must resolve: the traces of each subdomain's potentials, and its incident fields. */
function densitiesOf({ walls }: Layout, subdomains: readonly Subdomain[]): Density[] {
  const observed = subdomains.map((subdomain) => ({ subdomain, potentials: potentialsOf(subdomain) }));
  return DENSITIES.map(({ side, kind }) => ({
    scaling: walls.map(() => kind),
    equationScaling: walls.map(() => kind),
    traces: observed.flatMap(({ subdomain, potentials }) => {
      const seen = onBorder(subdomain, (sign) => (sign > 0 === (side === 'inside') ? 1 : undefined));
      const [value, derivative] = kind === 'value' ? [seen, []] : [[], seen];
      return seen.length > 0 ? potentials.map((potential) => ({ potential, value, derivative })) : [];
    }),
    local: [],
    data: (wall, points, workspace) => subdomains[walls[wall][side]!].incident[kind](wall, points, workspace),
  }));
}

/** The interface data are as large as the incident field, of which a small or a faint body scatters this much. */
function shareOf([outer, ...inner]: readonly Subdomain[]): number {
  const shares = inner.map(({ kernel, conductivity, radius }) => {
    const slower = magnitude(plus(kernel.wavenumber, times(-1, outer.kernel.wavenumber))) * radius;
    const stiffer = magnitude(plus(over(conductivity, outer.conductivity), -1));
    const phase = Math.min(1, magnitude(outer.kernel.wavenumber) * radius);
    return slower * Math.min(1, Math.max(slower, phase)) + stiffer * phase ** 2;
  });
  return Math.min(1, Math.max(...shares)) || 1;
}

export function boundaryDecomposition(options: Options): Formulation {
  return {
    formulate(problem) {
      if (!problem.method.formulation) return { refused: 'it runs only when named, as second-kind is faster' };
      const subdomains = subdomainsOf(problem);
      if (isRefusal(subdomains)) return subdomains;
      if (options.terms && problem.method.quadrature?.settings.nodes === undefined)
        return {
          refused: 'no refinement mends a series of fixed length: leave terms out, or give the quadrature its nodes',
        };
      const { layout, incident } = problem;
      const spans = layout.walls.map(({ loop }) => (2 * Math.PI) / layout.loops[loop].walls.length);
      return {
        complex:
          incident.some(({ complex }) => complex) ||
          subdomains.some(({ kernel, conductivity }) => kernel.complex || conductivity.im !== 0),
        densities: densitiesOf(layout, subdomains),
        constants: [],
        fields: subdomains.map((subdomain) => ({ potentials: potentialsOf(subdomain) })),
        secondKind: false,
        share: incident.every(({ region }) => region === 0) ? shareOf(subdomains) : 1,
        reduction: {
          forecast: (nodes, tolerance) => forecastOf(layout, subdomains, options, { nodes, tolerance }),
          reduce: (rule, needs, context) => reduce({ layout, subdomains, spans, options }, rule, needs, context),
        },
        remarks: options.terms
          ? ['A Neumann series that is cut short may leave only a digit or two: for more, leave terms out.']
          : undefined,
      };
    },
  };
}
