// Gathers the faces of an STL or OBJ file.
import { InputError } from '@huygens/core';
import type { MeshFile } from '../meshes/elements.ts';
import type { Vector } from '../surfaces/chart.ts';
import { split } from './split.ts';

const SHAPES = ['triangle', 'quadrilateral'] as const;

export class Polygons {
  /** The line being read, in a text file. */
  line?: number;
  readonly points: Vector[] = [];
  private readonly labels: (readonly string[])[] = [[]];
  private readonly labelOfNames = new Map([['', 0]]);
  private readonly batches = SHAPES.map(() => ({
    nodes: [] as number[],
    numbers: [] as number[],
    label: [] as number[],
  }));
  private label = 0;
  private count = 0;

  constructor(private readonly path: string) {}

  error(message: string, mend = 'Export the file again.'): InputError {
    return new InputError(message, { file: this.path, line: this.line, mend });
  }

  /** Calls `read` with the words of each line that has any. */
  eachLine(lines: readonly string[], read: (words: readonly string[]) => void): void {
    lines.forEach((text, index) => {
      this.line = index + 1;
      const trimmed = text.trim();
      if (trimmed !== '') read(trimmed.split(/\s+/));
    });
  }

  /** Returns the new point's index. */
  addPoint(coordinates: readonly (string | number)[]): number {
    const point = coordinates.map(Number);
    if (point.length !== 3 || !point.every(Number.isFinite)) {
      const message = `A vertex is given as "${coordinates.join(' ').slice(0, 80)}", which is not three finite numbers.`;
      throw this.error(message, 'Export the file again, with a point for decimals.');
    }
    return this.points.push(point) - 1;
  }

  /** The faces that follow have these names. */
  name(names: readonly string[]): void {
    const key = names.join('\n');
    if (!this.labelOfNames.has(key)) this.labelOfNames.set(key, this.labels.push(names) - 1);
    this.label = this.labelOfNames.get(key)!;
  }

  addFace(corners: readonly number[]): void {
    if (corners.length < 3) throw this.error(`A face has ${corners.length} vertices, and needs at least 3.`);
    const pieces = split(corners, this.points);
    if (!pieces) throw this.error('A face crosses itself.', 'Export the file again, with triangles.');
    this.count++;
    for (const piece of pieces) {
      const { nodes, numbers, label } = this.batches[piece.length - 3];
      nodes.push(...piece);
      numbers.push(this.count);
      label.push(this.label);
    }
  }

  finish(): MeshFile {
    this.line = undefined;
    if (this.count === 0) throw this.error('The file has no faces.', 'Export the surface as a mesh of polygons.');
    const elements = this.batches.map(({ nodes, numbers, label }, i) => ({
      shape: SHAPES[i],
      nodesEach: i + 3,
      nodes: new Int32Array(nodes),
      numbers,
      label: new Int32Array(label),
    }));
    const position = [0, 1, 2].map((k) => new Float64Array(this.points.length).map((_, i) => this.points[i][k]));
    return {
      path: this.path,
      spatial: true,
      position,
      elements: elements.filter(({ label }) => label.length > 0),
      labels: this.labels,
    };
  }
}
