import { type Condition, type Edge, InputError, nearest, type Part } from '@huygens/core';
import { subject } from './outline.ts';

function namesOf(edges: readonly Edge[]): Set<string> {
  return new Set(edges.flatMap(({ name }) => name ?? []));
}

function listed(names: ReadonlySet<string>): string {
  return [...names].slice(0, 12).join(', ') + (names.size > 12 ? ', ...' : '');
}

function checkSideNames(part: Part, edges: readonly Edge[]): void {
  if (part.sides.size === 0) return;
  const names = namesOf(edges);
  for (const name of part.sides.keys()) {
    if (names.has(name)) continue;
    const meant = nearest(name, [...names]);
    throw new InputError(`${subject(part)} has no side called "${name}".`, {
      key: [...part.key, 'sides', name],
      mend:
        names.size === 0
          ? 'This shape is all one side: use `boundary`, or draw it as a `path` with named pieces.'
          : `${meant === undefined ? '' : `Did you mean "${meant}"? `}Its sides are ${listed(names)}.`,
    });
  }
}

export function conditionOn({ sides, boundary }: Part, { name }: Pick<Edge, 'name'>): Condition | undefined {
  return (name === undefined ? undefined : sides.get(name)) ?? boundary;
}

function checkMaterial(part: Part, closed: boolean, isDomain: boolean): void {
  const key = [...part.key, 'material'];
  if (isDomain) {
    throw new InputError('The domain cannot have a material.', { key, mend: 'Set its coefficients in `equation`.' });
  }
  if (!closed) {
    throw new InputError(`${subject(part)} is an open arc, which has no inside to hold a material.`, {
      key,
      mend: 'Give it a `boundary`, or use a closed shape.',
    });
  }
  if (part.boundary || part.sides.size > 0) {
    throw new InputError(`${subject(part)} has both a material and a boundary condition.`, {
      key,
      mend: 'Keep `material` for a body that the field enters, or `boundary` and `sides` for one that it does not.',
    });
  }
}

/** Checks that what a part says about its inside and its sides suits its shape. */
export function checkPart(part: Part, edges: readonly Edge[], closed: boolean, isDomain: boolean): void {
  if (isDomain && !closed) {
    throw new InputError('The domain is an open arc, which encloses nothing.', {
      key: [...part.key, 'shape'],
      mend: 'Use a closed shape, or list the arc under `bodies`.',
    });
  }
  if (part.material) return checkMaterial(part, closed, isDomain);
  checkSideNames(part, edges);
  const bare = edges.filter((edge) => !conditionOn(part, edge));
  if (bare.length === 0) return;
  const names = namesOf(bare);
  const where = bare.length < edges.length ? ` on side${names.size > 1 ? 's' : ''} ${listed(names)}` : '';
  throw new InputError(`${subject(part)} has no condition${where}.`, {
    key: part.key,
    mend: 'Give it a `boundary`, which holds wherever `sides` says nothing.',
  });
}
