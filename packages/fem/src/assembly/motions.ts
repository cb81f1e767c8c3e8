// What costs no energy: a constant, or the rigid motions of a solid.
import { gatherPoints, type Points } from '@huygens/core';
import type { Space } from './space.ts';

/** At these slots. Rotations are about their mean place, and about as large as the translations. */
export function motionsAt(
  space: Space,
  slots: Int32Array,
  places = (): Points => gatherPoints(space.places(), slots),
): Float64Array[] {
  const { components, firstPressure } = space;
  const componentOf = (slot: number): number => (slot < firstPressure ? slot % components : -1);
  const translations = Array.from({ length: components }, (_, component) =>
    new Float64Array(slots.length).map((_, i) => Number(componentOf(slots[i]) === component)),
  );
  if (components === 1) return translations;
  const arms = places().position.map((axis) => {
    const mean = axis.reduce((sum, x) => sum + (x - axis[0]), 0) / axis.length;
    return axis.map((x) => x - axis[0] - mean);
  });
  const reach = Math.max(...arms.map((arm) => arm.reduce((most, x) => Math.max(most, Math.abs(x)), 0))) || 1;
  const rotations = arms.flatMap((first, a) =>
    arms
      .slice(0, a)
      .map((second, b) => first.map((x, i) => (translations[a][i] * second[i] - translations[b][i] * x) / reach)),
  );
  return [...translations, ...rotations];
}
