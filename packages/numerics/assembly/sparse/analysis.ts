// All that comes before the elimination, in steps that can be put down and taken up on any thread.
import { arena, Doubles, doubles, Ints, ints, record, useArena } from '../graph/arena';
import { Dissection } from '../graph/dissection';
import { compress } from './compress';
import { balance } from './scale';
import { System } from './system';
import { Tree } from './tree';

/** Some 50 ms. */
const EDGES_PER_STEP = 5e6;

/** It stands at the start of its own scratch, which is zeroed. */
@unmanaged
export class Analysis {
  private system: System;
  private dimension: i32;
  /** One axis after another. */
  private places: Doubles;
  private top: usize;
  private end: usize;
  private vertexOf: Ints;
  private dissection: Dissection;
  private tree: Tree;

  static of(system: System, dimension: i32, places: Doubles, scratch: usize, bytes: usize): Analysis {
    useArena(scratch, scratch + bytes);
    const analysis = record<Analysis>();
    analysis.system = system;
    analysis.dimension = dimension;
    analysis.places = places;
    analysis.top = arena.top;
    analysis.end = arena.end;
    return analysis;
  }

  /** -1 until the analysis is complete. */
  get frontCount(): i32 {
    return changetype<usize>(this.tree) ? this.tree.frontCount : -1;
  }

  advance(): void {
    useArena(this.top, this.end);
    if (!changetype<usize>(this.dissection)) this.begin();
    if (this.dissection.advance(EDGES_PER_STEP)) this.tree = Tree.of(this.dissection.arrangement);
    this.top = arena.top;
  }

  /** `fronts` is zeroed. */
  finish(fronts: usize): void {
    useArena(this.top, this.end);
    const system = this.system;
    const vertexOf = this.vertexOf;
    system.fronts = fronts;
    system.frontCount = this.frontCount;
    for (let i = 0; i < system.size; i++) vertexOf[i] = this.dissection.arrangement.position[vertexOf[i]];
    this.tree.lay(system, vertexOf);
  }

  private begin(): void {
    const system = this.system;
    const size = system.size;
    const dimension = this.dimension;
    if (system.complex) balance<v128>(system);
    else balance<f64>(system);
    const leaders = ints(size);
    this.vertexOf = ints(size);
    const graph = compress(system, this.vertexOf, leaders);
    const places = doubles(dimension * graph.count);
    for (let v = 0; v < graph.count; v++) {
      for (let axis = 0; axis < dimension; axis++) places[dimension * v + axis] = this.places[axis * size + leaders[v]];
    }
    this.dissection = Dissection.of(graph, dimension, places);
  }
}
