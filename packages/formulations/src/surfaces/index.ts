// The formulations that have a form in space. They differ only in which layers a face with a condition carries.
import { describePart, type Face, type Formulation, isRefusal, type Refusal, type SurfaceSystem } from '@huygens/core';
import { type Complex, complex, times } from '@huygens/numerics';
import { coupling, RESONANCES } from '../layers.ts';
import { isDirichlet, isLaplace, sideOf } from '../walls.ts';
import { meetsContrast } from './materials.ts';
import { onFaces, regionsOf, type Space, spaceOf } from './regions.ts';
import { type SurfaceLayers, surfaceSystem } from './system.ts';

type OnSurfaces = NonNullable<Formulation['onSurfaces']>;

function inSpace(penetrable: boolean, formulate: (space: Space) => SurfaceSystem | Refusal): OnSurfaces {
  return (problem) => {
    const body = problem.bodies.find(({ material }) => material);
    if (body && !penetrable)
      return { refused: `it is for impenetrable bodies, and ${describePart(body)} has a material` };
    if (!body && penetrable) return { refused: 'it is for penetrable bodies, and no body has a material' };
    const space = spaceOf(problem);
    return isRefusal(space) ? space : formulate(space);
  };
}

/** Whether a bounded space lies behind a face with a condition: an indirect equation solves there too. */
function encloses({ faces, shells }: Space, face: Face): boolean {
  if (!face.condition) return false;
  return (
    sideOf(face) > 0 ||
    new Set(faces.flatMap(({ part }, index) => (part === face.part ? [...shells[index]] : []))).size > 1
  );
}

function resonates(space: Space, face: Face): boolean {
  return space.kernels[regionsOf(face)[0]].wavenumber.re !== 0 && encloses(space, face);
}

/**
 * D - iηS for Dirichlet conditions (Brakhage and Werner), and S for the others. Where that could resonate it becomes
 * S + i D R (Panich), which keeps the equation of the second kind.
 */
function combinedLayers(space: Space, eta?: Complex): SurfaceLayers {
  const { faces, kernels, lengths } = space;
  const kernelOf = (face: Face): Space['kernels'][number] => kernels[regionsOf(face)[0]];
  const needy = faces.filter((face) => resonates(space, face) && !isDirichlet(face.condition!)).flatMap(regionsOf);
  return {
    single: onFaces(space, (face, index) => {
      if (!face.condition) return undefined;
      if (!isDirichlet(face.condition)) return 1 / lengths[index];
      return eta ? times(complex(0, -1), eta) : coupling(kernelOf(face), lengths[index]);
    }),
    double: onFaces(space, ({ condition }) => (condition && isDirichlet(condition) ? 1 : undefined)),
    regularized: onFaces(space, (face) =>
      encloses(space, face) && needy.includes(regionsOf(face)[0])
        ? complex(0, Math.sign(kernelOf(face).wavenumber.re))
        : undefined,
    ),
  };
}

function withResonances(space: Space, system: SurfaceSystem): SurfaceSystem {
  return space.faces.some((face) => resonates(space, face)) ? { ...system, fragile: RESONANCES } : system;
}

export function combinedFieldOnSurfaces(eta?: Complex): OnSurfaces {
  return inSpace(false, (space) => surfaceSystem(space, combinedLayers(space, eta)));
}

export const secondKindOnSurfaces: OnSurfaces = inSpace(true, (space) => {
  const system = surfaceSystem(space, combinedLayers(space));
  const fragile = 'this formulation converges slowly where a body meets an interface, and first-kind does not';
  return space.faces.some(
    (face, index) => !face.condition && meetsContrast(space.problem.layout, face, space.lengths[index]),
  )
    ? { ...system, fragile }
    : system;
});

/** Green's identity for the field from either side (Zinser, chapter 2). That from outside fails where the inside resonates. */
export const firstKindOnSurfaces: OnSurfaces = inSpace(true, (space) => {
  const system = surfaceSystem(space, combinedLayers(space), 'first');
  return space.kernels.some(({ wavenumber }) => wavenumber.re !== 0) ? { ...system, fragile: RESONANCES } : system;
});

export const singleLayerOnSurfaces: OnSurfaces = inSpace(false, (space) => {
  const single = onFaces(space, (_, face) => 1 / space.lengths[face]);
  return withResonances(space, surfaceSystem(space, { single, double: [] }));
});

export const doubleLayerOnSurfaces: OnSurfaces = inSpace(false, (space) => {
  const { faces, kernels } = space;
  const system = surfaceSystem(space, { single: [], double: onFaces(space, () => 1) });
  const enclosing = faces.some((face) => encloses(space, face));
  if (isLaplace(kernels[0]) && (enclosing || system.floating.length > 0))
    return {
      refused: 'in space a double layer of laplace carries no charge, so it takes no bodies and no pure Neumann data',
    };
  return withResonances(
    space,
    enclosing ? { ...system, fragile: 'this formulation loses digits when bodies are small' } : system,
  );
});
