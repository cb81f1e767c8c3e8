// The global multitrace formulation, (3.9) and (3.10) in Jerez-Hanckes, Pérez-Arancibia and Turc (2017).
// Every subdomain's field is u_j = S_j v - ε_j D_j p, over the whole skeleton and with the same two densities.
// The equations are the jumps of u and of ρ du/dn, with ρ = 1/ε; the paper's print has S where K' belongs.
import { type Formulation, isRefusal } from '@huygens/core';
import { over } from '@huygens/numerics';
import { traces } from '../transmission/builder.ts';
import { combination, diagonal, multiple } from '../transmission/expression.ts';
import { incidentData } from '../transmission/media.ts';
import { systemOf } from '../transmission/second-kind.ts';
import { compositeOf } from './composite.ts';

export const globalMultitrace: Formulation = {
  formulate(problem) {
    const composite = compositeOf(problem);
    if (isRefusal(composite)) return composite;
    const { builder, subdomains } = composite;
    const skeleton = [...problem.layout.walls.keys()];
    const [p, v] = [builder.unknown('value', skeleton), builder.unknown('flux', skeleton)];
    const potentials = subdomains.map(({ kernel, conductivity }) =>
      builder.layers(kernel, { single: v.itself, double: multiple(over(-1, conductivity), p.itself) }),
    );
    const jumps = combination(
      subdomains.map((subdomain, region) => {
        const { walls, conductivity, outward } = subdomain;
        const densities = diagonal(over(1, conductivity), 1, { value: p.on(walls), flux: v.on(walls) });
        const limit = combination([
          [1, traces(potentials[region], walls)],
          [(wall) => outward(wall) / 2, densities],
          [1, incidentData(problem, subdomain)],
        ]);
        return [outward, diagonal(1, conductivity, limit)];
      }),
    );
    builder.equate(p, jumps.value);
    builder.equate(v, jumps.flux);
    return {
      ...systemOf(composite),
      fields: potentials.map((layers) => ({ potentials: layers })),
      secondKind: true,
      stiff: true,
      fragile: 'this formulation is not known to be solvable for every arrangement of materials',
    };
  },
};
