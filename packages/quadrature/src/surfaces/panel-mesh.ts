// Panels of one order, with their nodes.
import type { SurfaceRequest, SurfaceRule, Values } from '@huygens/core';
import type { Workspace } from '@huygens/numerics';
import { once } from '@huygens/numerics/internal';
import { binary } from '../generated/surfaces.ts';
import { type Chart, chartOf } from './chart.ts';
import { creasesOf } from './creases.ts';
import { type Element, elementOf, interpolation, type PanelShape } from './element.ts';
import { type Cell, type Panel, partOf, shapeOf, WHOLE, within } from './panel.ts';

/** Doubles in a row of WebAssembly's scratch memory, and the rows before its channels. */
export const ROW = 264;
export const FIXED_ROWS = 40;
/** Doubles for a point: its position, normal and weight. */
export const POINT = 7;
const SHAPES: readonly PanelShape[] = ['quadrilateral', 'triangle'];

/** Panels with their charts, which do not depend on the order. */
export interface Tiling {
  readonly panels: readonly Panel[];
  readonly charts: readonly Chart[];
}

/** For each panel, the cells that it is cut into; nothing if it is kept. */
export type Cuts = readonly (readonly Cell[] | undefined)[];

/** No round of refinement changes a chart, so its error must be small even beside a weak field. */
export function chartFor(panel: Panel, { tolerance, system }: SurfaceRequest): Chart {
  return chartOf(panel, tolerance * (system.share ?? 1));
}

export function cut({ panels, charts }: Tiling, cuts: Cuts, request: SurfaceRequest): Tiling {
  const parts = panels.map((panel, index) => cuts[index]?.map((cell) => partOf(panel, cell)));
  return {
    panels: panels.flatMap((panel, index) => parts[index] ?? panel),
    charts: charts.flatMap((chart, index) => parts[index]?.map((part) => chartFor(part, request)) ?? chart),
  };
}

export class PanelMesh implements Tiling {
  readonly panels: readonly Panel[];
  readonly charts: readonly Chart[];
  readonly elements: readonly Element[];
  /** Where the nodes of each panel start, and where the last one's end. */
  readonly first: Int32Array;
  readonly nodes: SurfaceRule['nodes'];
  readonly areas: Float64Array;

  constructor(
    { panels, charts }: Tiling,
    readonly order: number,
    workspace: Workspace,
  ) {
    this.panels = panels;
    this.charts = charts;
    const made: Element[] = [];
    this.elements = panels.map(
      ({ corners }) => (made[corners.length] ??= elementOf(shapeOf(corners), order, workspace)),
    );
    this.first = new Int32Array(panels.length + 1);
    this.elements.forEach(({ count }, index) => (this.first[index + 1] = this.first[index] + count));
    const count = this.first[panels.length];
    const wall = new Int32Array(count);
    panels.forEach(({ face }, index) => wall.fill(face, this.first[index], this.first[index + 1]));
    const parts = Array.from({ length: POINT }, () => new Float64Array(count));
    workspace.scoped((scratch) => {
      const { table, elements } = this.upload(scratch);
      const out = scratch.float64(POINT * count);
      scratch.call(binary, 'placeNodes', table, panels.length, elements, out, scratch.float64(ROW * FIXED_ROWS));
      parts.forEach((part, index) => {
        for (let node = 0; node < count; node++) part[node] = out[POINT * node + index];
      });
    });
    const creases = once(() => creasesOf(this));
    this.nodes = { count, position: parts.slice(0, 3), normal: parts.slice(3, 6), weight: parts[6], wall, creases };
    this.areas = new Float64Array(panels.length);
    for (let panel = 0; panel < panels.length; panel++)
      for (let node = this.first[panel]; node < this.first[panel + 1]; node++) this.areas[panel] += parts[6][node];
  }

  /** The records that assembly/surfaces.wasm.ts reads. */
  upload(workspace: Workspace): { table: Int32Array; elements: Int32Array } {
    const geometry = workspace.float64(this.charts.reduce((sum, { data }) => sum + data.length, 0));
    const table = workspace.int32(6 * this.panels.length);
    const elements = workspace.int32(2 * SHAPES.length);
    let at = 0;
    this.panels.forEach(({ corners, face }, index) => {
      const [{ data, size }, element] = [this.charts[index], this.elements[index]];
      const shape = SHAPES.indexOf(shapeOf(corners));
      geometry.set(data, at);
      table.set([geometry.byteOffset + 8 * at, size, this.first[index], element.count, shape, face], 6 * index);
      at += data.length;
      if (elements[2 * shape] === 0)
        elements.set(
          [element.table, element.cardinals].map((array) => workspace.copy(array).byteOffset),
          2 * shape,
        );
    });
    return { table, elements };
  }

  /** A function at the nodes of a mesh that was made from this one by these cuts. */
  carry({ re, im }: Values, cuts: Cuts, finer: PanelMesh): Values {
    const carried = [re, im].map((part) => part && new Float64Array(finer.nodes.count));
    const known = new Map<string, Float64Array[]>();
    let child = 0;
    this.panels.forEach(({ corners }, index) => {
      for (const cell of cuts[index] ?? [WHOLE[shapeOf(corners)]]) {
        const key = cuts[index] ? `${corners.length} ${cell.join()}` : `${corners.length}`;
        const { places } = finer.elements[child];
        if (!known.has(key))
          known.set(
            key,
            places.map((place) => interpolation(this.elements[index], within(cell, place))),
          );
        const [from, to] = [this.first[index], finer.first[child++]];
        known.get(key)!.forEach((row, node) => {
          for (let j = 0; j < row.length; j++) {
            carried[0]![to + node] += row[j] * re[from + j];
            if (im) carried[1]![to + node] += row[j] * im[from + j];
          }
        });
      }
    });
    return { re: carried[0]!, im: carried[1] };
  }
}
