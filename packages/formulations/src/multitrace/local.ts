// The local multitrace formulation: (3.7), (6.1) and (6.2) in Jerez-Hanckes, Pérez-Arancibia and Turc (2017).
// Subdomain j has its own Cauchy data U_j = (u, ρ du/dn) of the field less its incident fields, with ρ = 1/ε.
// Here n is each wall's own normal, so the paper's exchange diag(X, -X) only copies from the other side.
import { type Formulation, isRefusal } from '@huygens/core';
import { over, times } from '@huygens/numerics';
import { held, within } from '../transmission/bodies.ts';
import { type Cauchy, combination, diagonal, multiple } from '../transmission/expression.ts';
import { type Potential, potentialIn } from '../transmission/levels.ts';
import { incidentData } from '../transmission/media.ts';
import { systemOf } from '../transmission/second-kind.ts';
import { type Composite, compositeOf, type Subdomain } from './composite.ts';

export const VARIANTS = ['plain', 'calderon', 'schur'] as const;

/** Green's representation of the subdomain's field. */
function potentialOf(composite: Composite, subdomain: Subdomain, data: Cauchy): Potential {
  const { conductivity, outward } = subdomain;
  return potentialIn(composite, subdomain, {
    single: multiple((wall) => over(outward(wall), conductivity), data.flux),
    double: multiple((wall) => -outward(wall), data.value),
  });
}

/** C = [K, -εS; N/ε, -K']. Its square is I/4, and it takes a solution's Cauchy data U to -U/2. */
function calderon(composite: Composite, subdomain: Subdomain, data: Cauchy): Cauchy {
  const { walls, conductivity } = subdomain;
  return diagonal(-1, times(-1, conductivity), potentialOf(composite, subdomain, data).traces(walls));
}

function incidentOn({ problem }: Composite, subdomain: Subdomain): Cauchy {
  return diagonal(1, subdomain.conductivity, incidentData(problem, subdomain));
}

/** What U_j must equal: the total field of its neighbours, less its own incident fields. */
function received(composite: Composite, region: number, data: readonly Cauchy[]): Cauchy {
  const { subdomains, problem } = composite;
  const { walls, outward } = subdomains[region];
  const across = (wall: number): number => problem.layout.walls[wall][outward(wall) > 0 ? 'outside' : 'inside']!;
  const sent = [...new Set(walls.map(across))].map((neighbour) => {
    const { value, flux } = combination([
      [1, data[neighbour]],
      [1, incidentOn(composite, subdomains[neighbour])],
    ]);
    return [1, { value: within(walls, value), flux: within(walls, flux) }] as const;
  });
  return combination([...sent, [-1, incidentOn(composite, subdomains[region])]]);
}

export function multitrace({ variant }: { readonly variant: (typeof VARIANTS)[number] }): Formulation {
  return {
    formulate(problem) {
      const composite = compositeOf(problem);
      if (isRefusal(composite)) return composite;
      const { builder, subdomains } = composite;
      const { walls, loops } = problem.layout;
      const kept = [...subdomains.keys()].slice(variant === 'schur' ? 1 : 0);
      const unknowns = kept.map((region) => ({
        region,
        u: builder.unknown('value', subdomains[region].walls),
        q: builder.unknown('flux', subdomains[region].walls),
      }));
      const data: Cauchy[] = [];
      for (const { region, u, q } of unknowns) data[region] = { value: u.itself, flux: q.itself };
      if (variant === 'schur') {
        // The background's own equation gives U_0, since the inverse of C is 4 C.
        const outer = calderon(composite, subdomains[0], held(composite, received(composite, 0, data)));
        data[0] = held(composite, diagonal(-2, -2, outer));
      }
      for (const { region, u, q } of unknowns) {
        const plain = combination([
          [1, calderon(composite, subdomains[region], data[region])],
          [1 / 2, received(composite, region, data)],
        ]);
        const residual = variant === 'plain' ? plain : calderon(composite, subdomains[region], held(composite, plain));
        builder.equate(u, residual.value);
        builder.equate(q, residual.flux);
      }
      const fields = subdomains.map((subdomain, region) => potentialOf(composite, subdomain, data[region]).field);
      return {
        ...systemOf(composite),
        fields,
        spans: walls.map(({ loop }) => (2 * Math.PI) / loops[loop].walls.length),
        secondKind: false,
        stiff: true,
      };
    },
  };
}
