// A unit disc with fields that are known in closed form, so that outputs are tested apart from any solver.
import {
  constantData,
  type Context,
  type Equation,
  type Field,
  type IncidentField,
  type Json,
  type Kernel,
  type Output,
  type OutputSetting,
  type Part,
  type Points,
  type Samples,
} from '@huygens/core';
import { complex, Workspace } from '@huygens/numerics';
import { outputsPlugin } from '../src/index.ts';

export type Posed = OutputSetting['problem'];

/** (re + i im) × (a + b x + c y). */
export function linear([a, b, c]: number[], re = 1, im = 0) {
  return ({ count, position: [x, y] }: Points, gradient: boolean): Samples => {
    const times = (numbers: Float64Array) => ({
      re: numbers.map((number) => number * re),
      im: im === 0 ? undefined : numbers.map((number) => number * im),
    });
    return {
      value: times(x.map((_, i) => a + b * x[i] + c * y[i])),
      gradient: gradient ? [b, c].map((slope) => times(new Float64Array(count).fill(slope))) : undefined,
    };
  };
}

export function disc({ k = 0, penetrable = false, incident = [] as IncidentField[] } = {}): Posed {
  const kernel = { complex: k > 0, wavenumber: complex(k), ...(k > 0 && { farField: () => undefined }) };
  const equation: Equation = {
    type: k > 0 ? 'helmholtz' : 'laplace',
    kernel: () => kernel as Kernel,
    conductivity: complex(1),
    sourceStrength: complex(1),
  };
  const part = { name: 'disc', key: ['bodies', 0] } as unknown as Part;
  const bounds = { min: [-1, -1], max: [1, 1] };
  const edge = {
    start: [1, 0] as const,
    end: [1, 0] as const,
    sample(s: Float64Array) {
      const [x, y] = [s.map((t) => Math.cos(2 * Math.PI * t) - 1), s.map((t) => Math.sin(2 * Math.PI * t))];
      return { x, y, dx: s, dy: s, ddx: s, ddy: s };
    },
  };
  const condition = { type: 'dirichlet', value: constantData(1), derivative: complex(0), data: constantData(0) };
  return {
    dimension: 2,
    equation,
    bodies: [part],
    incident,
    tolerance: 1e-6,
    toleranceStated: false,
    method: {},
    layout: {
      dimension: 2,
      bounds,
      regions: [{ equation, bounded: false }, ...(penetrable ? [{ equation, bounded: true, part }] : [])],
      walls: [{ edge, loop: 0, length: 2 * Math.PI, periodic: false, outside: 0, condition }],
      loops: [{ part, walls: [0], closed: true, bounds }],
      vertices: [{ at: [1, 0], ends: [] }],
      locate: ({ position: [x, y] }) =>
        Int32Array.from(x, (_, i) => (Math.hypot(x[i], y[i]) >= 1 ? 0 : penetrable ? 1 : -1)),
    },
  };
}

/** It keeps the points that it was asked for. */
export function fieldOf(...regions: ReturnType<typeof linear>[]): Field & { asked: Points[] } {
  const asked: Points[] = [];
  return {
    asked,
    incidentSize: 0,
    sample(points, region, gradient) {
      asked.push(points);
      return Promise.resolve(regions[region](points, gradient));
    },
    farField: ([x, y]) => Promise.resolve({ re: x.map((value) => 3 * value), im: y.map((value) => 3 * value) }),
    loads: () =>
      Promise.resolve([{ name: 'flux', values: { re: Float64Array.of(1.5), im: Float64Array.of(0) }, unit: 1 }]),
    probe: () => Promise.resolve({ re: Float64Array.of(1) }),
  };
}

export function create(problem: Posed, name: string, requested: Record<string, unknown>): Output {
  const { provider } = outputsPlugin.contributes.find((contribution) => contribution.name === name)!;
  return provider.create(requested[name], { problem, requested } as never) as Output;
}

export async function run<Entry = Record<string, Json>[]>(output: Output, field: Field) {
  const workspace = Workspace.open({ threads: 1 });
  const warnings = new Set<string>();
  const context: Context = { workspace, checkpoint: () => Promise.resolve(), warn: (text) => void warnings.add(text) };
  try {
    const measures = await output.measure(field, context);
    const [entry] = Object.values(await output.report(field, measures, context));
    return { measures, entry: entry as Entry, warnings: [...warnings].join('\n') };
  } finally {
    workspace.release();
  }
}
