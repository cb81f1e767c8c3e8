import { type Entries, gatherPoints, type Layout, type Points, type Proxies, RUN } from '@huygens/core';
import { gather } from '@huygens/core/internal';
import { magnitude, type Matrix, type SparseMatrix, type Workspace, zeroMatrix } from '@huygens/numerics';
import type { DiscreteTrace } from './discretize.ts';
import { addPicked, pick } from './picks.ts';
import { ProxyBlocks } from './proxies.ts';
import type { SplitSystem } from './split.ts';
import { findColumn } from './triplets.ts';

/** Near runs are looked up by their sources in chunks of 2^CHUNK nodes. */
const CHUNK = 4;
/** A search in a sparse row costs as much as scanning this many entries. */
const SEARCH_COST = 16;

function runsBySource({ near: { runs } }: DiscreteTrace, nodes: number): { start: Int32Array; run: Int32Array } {
  const start = new Int32Array((nodes >> CHUNK) + 2);
  const eachChunk = (visit: (chunk: number, at: number) => void): void => {
    for (let at = 0; at < runs.length; at += RUN) {
      for (let chunk = runs[at + 1] >> CHUNK; chunk <= (runs[at + 1] + runs[at + 2] - 1) >> CHUNK; chunk++)
        visit(chunk, at);
    }
  };
  eachChunk((chunk) => start[chunk + 1]++);
  for (let chunk = 1; chunk < start.length; chunk++) start[chunk] += start[chunk - 1];
  const [next, run] = [start.slice(), new Int32Array(start[start.length - 1])];
  eachChunk((chunk, at) => (run[next[chunk]++] = at));
  return { start, run };
}

/** Entries of a split system with no intermediate densities. */
export class SystemEntries implements Entries {
  readonly points: Points;
  readonly body: Int32Array;
  readonly weights: Float64Array;
  readonly border: number;
  readonly wavenumber: number;
  readonly clearance?: Float64Array;
  readonly perProxy: number;
  private readonly nodeOf: Int32Array;
  /** For each unknown, a mark that is zero between calls. */
  private readonly marks: Int32Array;
  private readonly proxies: ProxyBlocks;
  private bySource?: ReturnType<typeof runsBySource>[];

  constructor(
    private readonly split: SplitSystem,
    { walls }: Layout,
    private readonly workspace: Workspace,
  ) {
    const { blocks, nodes, firstConstant, size } = split.numbering;
    this.nodeOf = new Int32Array(firstConstant);
    this.weights = new Float64Array(firstConstant);
    for (const { index, columnScale } of blocks) {
      index.forEach((unknown, node) => {
        if (unknown < 0) return;
        this.nodeOf[unknown] = node;
        this.weights[unknown] = nodes.weight[node] * columnScale[node];
      });
    }
    this.points = gatherPoints({ ...nodes, normal: undefined }, this.nodeOf);
    this.body = this.nodeOf.map((node) => walls[nodes.wall[node]].loop);
    this.border = size - firstConstant;
    this.wavenumber = Math.max(0, ...split.traces.map(({ trace }) => magnitude(trace.potential.kernel.wavenumber)));
    this.clearance = split.rule.smooth.clearance && gather(split.rule.smooth.clearance, this.nodeOf);
    this.marks = new Int32Array(size);
    this.proxies = new ProxyBlocks(split, this.nodeOf, workspace);
    this.perProxy = this.proxies.perProxy;
  }

  block(rows: Int32Array, columns: Int32Array, out: Matrix): void {
    const { numbering, rule, traces, sparse } = this.split;
    const { blocks, width } = numbering;
    const { marks } = this;
    const { data, stride } = out;
    columns.forEach((column, place) => (marks[column] = place + 1));
    for (const { equation, trace, near, firstRun } of traces) {
      const [row, column] = [blocks[equation], blocks[trace.potential.density]];
      const [targets, sources] = [
        pick(rows, row, 'rowScale', this.nodeOf),
        pick(columns, column, 'columnScale', this.nodeOf),
      ];
      if (targets.nodes.length === 0 || sources.nodes.length === 0) continue;
      this.workspace.scoped((scratch) => {
        const smooth = zeroMatrix(scratch, targets.nodes.length, sources.nodes.length, out.complex);
        rule.smooth.block(trace, targets.nodes, sources.nodes, smooth, scratch);
        addPicked(smooth, targets, sources, out);
      });
      const { runs, values } = near;
      targets.nodes.forEach((target, i) => {
        for (let at = RUN * firstRun[target]; at < RUN * firstRun[target + 1]; at += RUN) {
          for (
            let source = runs[at + 1], entry = runs[at + 3];
            source < runs[at + 1] + runs[at + 2];
            source++, entry++
          ) {
            const place = column.index[source] < 0 ? 0 : marks[column.index[source]];
            if (place === 0) continue;
            const scale = targets.scales[i] * column.columnScale[source];
            for (let part = 0; part < width; part++)
              data[width * (targets.places[i] * stride + place - 1) + part] += scale * values[width * entry + part];
          }
        }
      });
    }
    for (const matrix of sparse) this.addSparse(matrix, rows, columns, out);
    for (const column of columns) marks[column] = 0;
  }

  /** A constant's row is full, so it is searched and not scanned. */
  private addSparse(matrix: SparseMatrix, rows: Int32Array, columns: Int32Array, { data, stride }: Matrix): void {
    const { rowStart, column, values } = matrix;
    const { width } = this.split.numbering;
    const add = (i: number, at: number): void => {
      const place = this.marks[column[at]];
      for (let part = 0; place > 0 && part < width; part++)
        data[width * (i * stride + place - 1) + part] += values[width * at + part];
    };
    rows.forEach((row, i) => {
      const end = rowStart[row + 1];
      if (end - rowStart[row] <= SEARCH_COST * columns.length) for (let at = rowStart[row]; at < end; at++) add(i, at);
      else
        for (const wanted of columns)
          for (let at = findColumn(matrix, row, wanted); at < end && column[at] === wanted; at++) add(i, at);
    });
  }

  coupled(unknowns: Int32Array): Int32Array {
    const { numbering, traces, sparse } = this.split;
    const { blocks, nodes, firstConstant } = numbering;
    const { marks } = this;
    const found: number[] = [];
    const add = (unknown: number): void => {
      if (unknown < 0 || unknown >= firstConstant || marks[unknown]) return;
      marks[unknown] = 1;
      found.push(unknown);
    };
    this.bySource ??= traces.map((trace) => runsBySource(trace, nodes.count));
    for (const unknown of unknowns) {
      const node = this.nodeOf[unknown];
      for (const { index } of blocks) add(index[node]);
      for (const { rowStart, column } of sparse)
        for (let at = rowStart[unknown]; at < rowStart[unknown + 1]; at++) add(column[at]);
      traces.forEach(({ equation, trace, near: { runs }, firstRun }, term) => {
        const [rowOf, columnOf] = [blocks[equation].index, blocks[trace.potential.density].index];
        for (let at = RUN * firstRun[node]; rowOf[node] === unknown && at < RUN * firstRun[node + 1]; at += RUN) {
          for (let source = runs[at + 1]; source < runs[at + 1] + runs[at + 2]; source++) add(columnOf[source]);
        }
        const { start, run } = this.bySource![term];
        for (
          let entry = start[node >> CHUNK];
          columnOf[node] === unknown && entry < start[(node >> CHUNK) + 1];
          entry++
        ) {
          const at = run[entry];
          if (node >= runs[at + 1] && node < runs[at + 1] + runs[at + 2]) add(rowOf[runs[at]]);
        }
      });
    }
    for (const unknown of found) marks[unknown] = 0;
    return Int32Array.from(found);
  }

  incoming(rows: Int32Array, proxies: Proxies, out: Matrix): void {
    this.proxies.incoming(rows, proxies, out);
  }

  outgoing(columns: Int32Array, proxies: Proxies, out: Matrix): void {
    this.proxies.outgoing(columns, proxies, out);
  }
}
