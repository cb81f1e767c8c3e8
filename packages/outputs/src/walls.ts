// Outputs that live on the walls.
import { InputError, type Json, type Load, type Measure, type Output, outputs, z } from '@huygens/core';
import { isComplex, nest, type Posed, reported, warnIfNotFinite } from './numbers.ts';

function loadsOutput(problem: Posed): Output {
  if (problem.equation.electromagnetic) {
    throw new InputError('There are no loads of an electromagnetic field.', {
      mend: 'Remove loads. The power that each body absorbs comes with crossSections: true.',
    });
  }
  if (problem.bodies.length === 0) {
    throw new InputError('Loads are given for bodies, and there are none.', {
      mend: 'Remove loads, or add bodies.',
    });
  }
  const count = problem.bodies.length;
  return {
    async measure(field, context) {
      if (!field.loads) {
        throw new InputError('This discretization gives no loads.', {
          key: ['outputs', 'loads'],
          mend: 'Remove loads, or choose another discretization.',
        });
      }
      return (await field.loads(context)).map(({ name, ...load }) => ({ name: `loads (${name})`, key: name, ...load }));
    },
    report(_field, measures, context) {
      const bodies = problem.bodies.map(({ name }): Record<string, Json> => (name === undefined ? {} : { name }));
      for (const { key, values, given } of measures as readonly (Measure & Pick<Load, 'given'> & { key: string })[]) {
        warnIfNotFinite('loads', values, context);
        const complex = isComplex(problem, values.im?.some((part) => part !== 0) ? values : { re: values.re });
        const width = values.re.length / count;
        bodies.forEach((body, index) => {
          if (given && !given[index]) return;
          body[key] = nest(width > 1 ? [width] : [], (part) => reported(values, part * count + index, complex));
        });
      }
      return Promise.resolve({ bodies });
    },
  };
}

function densityOutput({ layout }: Posed): Output {
  const parts = layout.faces?.map(({ part }) => part) ?? layout.walls.map(({ loop }) => layout.loops[loop].part);
  const owners = parts.map(({ key, name }) => ({ body: key[1] ?? key[0], ...(name !== undefined && { name }) }));
  return {
    densities: true,
    // Its nodes change with the resolution, so there is nothing to compare.
    measure: () => Promise.resolve([]),
    report(field, _measures, context) {
      if (!field.densities) {
        throw new InputError('This discretization has no boundary density.', {
          key: ['outputs', 'density'],
          mend: 'Remove density, or choose the boundary discretization.',
        });
      }
      const { points, wall, values } = field.densities();
      for (const density of values) warnIfNotFinite('density', density, context);
      const complex = values.some(({ im }) => im !== undefined);
      const row = (_: unknown, node: number): Json => {
        const all = values.map((density) => reported(density, node, complex));
        return {
          ...owners[wall[node]],
          at: points.position.map((axis) => axis[node]),
          ...(points.normal && { normal: points.normal.map((axis) => axis[node]) }),
          value: all.length === 1 ? all[0] : all,
        };
      };
      return Promise.resolve({ density: Array.from({ length: points.count }, row) });
    },
  };
}

export const loads = outputs.provide('loads', {
  summary: 'The flux ∮ du/dn out of each body; for a vector field, the force on it, and in a fluid the torque.',
  options: () => z.boolean(),
  create: (wanted, { problem }) => (wanted ? loadsOutput(problem) : undefined),
});

export const density = outputs.provide('density', {
  summary: "The formulation's boundary densities at their nodes. The tolerance does not cover them.",
  options: () => z.boolean(),
  create: (wanted, { problem }) => (wanted ? densityOutput(problem) : undefined),
});
