import { type Condition, InputError, type Part } from '@huygens/core';
import type { ShapeEdge } from '../edges/edge.ts';
import { subject } from './outline.ts';

function listed(names: readonly string[]): string {
  return names.length > 12 ? `${names.slice(0, 10).join(', ')}, ... ${names[names.length - 1]}` : names.join(', ');
}

function checkSideNames(part: Part, edges: readonly ShapeEdge[]): void {
  if (part.sides.size === 0) return;
  const inOrder = edges.toSorted((a, b) => (a.number ?? 0) - (b.number ?? 0));
  const names = [...new Set(inOrder.flatMap(({ name }) => name ?? []))];
  const known = new Set([...names, ...edges.flatMap(({ number }) => number?.toString() ?? [])]);
  for (const name of part.sides.keys()) {
    if (known.has(name)) continue;
    throw new InputError(`${subject(part)} has no side called "${name}".`, {
      key: [...part.key, 'sides', name],
      mend:
        names.length === 0
          ? 'This shape is all one side: use `boundary`, or draw it as a `path` with named pieces.'
          : `Its sides are ${listed(names)}.`,
    });
  }
}

/** By the side's number, or else by its name, or else that of the whole shape. */
export function conditionOn({ sides, boundary }: Part, { name, number }: ShapeEdge): Condition | undefined {
  const byNumber = number === undefined ? undefined : sides.get(String(number));
  return byNumber ?? (name === undefined ? undefined : sides.get(name)) ?? boundary;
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
export function checkPart(part: Part, edges: readonly ShapeEdge[], closed: boolean, isDomain: boolean): void {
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
  const names = [...new Set(bare.flatMap(({ name }) => name ?? []))];
  const where = bare.length < edges.length ? ` on side${names.length > 1 ? 's' : ''} ${listed(names)}` : '';
  throw new InputError(`${subject(part)} has no condition${where}.`, {
    key: part.key,
    mend: 'Give it a `boundary`, which holds wherever `sides` says nothing.',
  });
}
