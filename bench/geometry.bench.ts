// Checking shapes and locating points must stay a small part of a solve.
import {
  createRegistry,
  type Condition,
  type Equation,
  isRefusal,
  type Layout,
  layouts,
  readChoice,
  shapes,
} from '@huygens/core';
import { geometryPlugin } from '@huygens/geometry';
import { leastSeconds, target } from './measure.ts';

const registry = createRegistry([geometryPlugin]);
const builder = registry.defaults(layouts)[0].create();

/** Reads the shapes once, and returns the work of making them and laying them out. */
async function prepare(options: readonly object[]): Promise<() => Layout> {
  const choices = await Promise.all(options.map((shape) => readChoice(registry, shapes, shape)));
  return () => {
    const bodies = choices.map((choice, index) => ({
      key: ['bodies', index],
      shape: choice.create(),
      boundary: {} as Condition,
      sides: new Map<string, Condition>(),
    }));
    const layout = builder.build({ dimension: 2, equation: {} as Equation, bodies });
    if (isRefusal(layout)) throw new Error(layout.refused);
    return layout;
  };
}

function discs(count: number): object[] {
  const row = Math.ceil(Math.sqrt(count));
  const place = (index: number): number => (4 * index) / row - 2;
  return Array.from({ length: count }, (_, i) => ({
    type: 'circle',
    center: [place(i % row), place(Math.floor(i / row))],
    radius: 1.9 / row,
  }));
}

const x = Float64Array.from({ length: 1e6 }, (_, i) => (i % 1000) / 250 - 2);
const y = x.map((_, i) => Math.floor(i / 1000) / 250 - 2);
const grid = { count: x.length, position: [x, y] };

const kite = await prepare([{ type: 'curve', x: 'cos(t) + 0.65 * cos(2 * t) - 0.65', y: '1.5 * sin(t)' }]);
target('the kite, made and laid out, warm, ms', 1e3 * (await leastSeconds(500, kite)), { atMost: 0.5 });

const many = await prepare(discs(1000));
target('1,000 discs, made and laid out, s', await leastSeconds(3, many), { atMost: 0.3 });

const radius = '(1 + 0.8 * cos(2000 * t))';
const star = await prepare([{ type: 'curve', x: `${radius} * cos(t)`, y: `${radius} * sin(t)` }]);
target('a star of 2,000 arms, made and laid out, s', await leastSeconds(2, star), { atMost: 1.5 });

for (const [name, layOut, atMost] of [
  ['the kite', kite, 0.3],
  ['1,000 discs', many, 1],
  ['2,000 arms', star, 1.5],
] as const) {
  const layout = layOut();
  target(`a million points located by ${name}, s`, await leastSeconds(1, () => layout.locate(grid)), { atMost });
}
