// From an order to the tree of fronts. Vertices go by their position in the order.
import { arena, Doubles, doubles, Ints, ints, record } from '../graph/arena';
import { Arrangement } from '../graph/graph';
import { System } from './system';

/** A front joins its parent if that stores this many more zeros for each row of its border, and a few besides. */
const ZEROS_PER_ROW = 1.0;
const FREE_ZEROS = 24.0;
/** Or if no more than this share of the two is zeros. */
const ZERO_SHARE = 0.03;

@unmanaged
export class Tree {
  count: i32;
  frontCount: i32;
  /** -1 for a root. */
  private parent: Ints;
  private firstChild: Ints;
  private sibling: Ints;
  private postorder: Ints;
  /** For the last vertex of a front, the unknowns in the front and in its border. Other vertices have no pivots. */
  private pivots: Ints;
  private border: Ints;

  static of(arrangement: Arrangement): Tree {
    const tree = record<Tree>();
    const count = arrangement.graph.count;
    tree.count = count;
    tree.parent = ints(count).fill(count, -1);
    tree.firstChild = ints(count).fill(count, -1);
    tree.sibling = ints(count);
    tree.postorder = ints(count);
    tree.pivots = ints(count);
    tree.border = ints(count).fill(count, 0);
    for (let v = 0; v < count; v++) tree.pivots[v] = arrangement.graph.weights[arrangement.order[v]];
    const mark = arena.top;
    const work = ints(2 * count);
    tree.findParents(arrangement, work);
    tree.traverse();
    tree.countBorders(arrangement, work, work.from(count));
    arena.top = mark;
    tree.amalgamate(doubles(count).fill(count, 0));
    arena.top = mark;
    return tree;
  }

  /** The elimination tree, with path compression (Liu 1986). */
  private findParents(arrangement: Arrangement, ancestor: Ints): void {
    const graph = arrangement.graph;
    for (let v = 0; v < this.count; v++) {
      const vertex = arrangement.order[v];
      ancestor[v] = v;
      for (let edge = graph.start[vertex], end = graph.start[vertex + 1]; edge < end; edge++) {
        for (let u = arrangement.position[graph.neighbours[edge]]; u < v;) {
          const next = ancestor[u];
          ancestor[u] = v;
          if (next == u) this.parent[u] = v;
          u = next == u ? v : next;
        }
      }
    }
  }

  private traverse(): void {
    const parent = this.parent;
    const firstChild = this.firstChild;
    let roots = -1;
    for (let v = this.count - 1; v >= 0; v--) {
      this.sibling[v] = parent[v] < 0 ? roots : firstChild[parent[v]];
      if (parent[v] < 0) roots = v;
      else firstChild[parent[v]] = v;
    }
    for (let done = 0, v = roots, descend = true; done < this.count; done++) {
      while (descend && firstChild[v] >= 0) v = firstChild[v];
      this.postorder[done] = v;
      descend = this.sibling[v] >= 0;
      v = descend ? this.sibling[v] : parent[v];
    }
  }

  /**
   * A row of L lies in the columns on the paths from its entries up to itself. Each entry adds the row's weight, and
   * each meeting of two paths takes it away, so that sums over subtrees count it once (Gilbert, Ng and Peyton 1994).
   */
  private countBorders(arrangement: Arrangement, ancestor: Ints, lastEntry: Ints): void {
    const graph = arrangement.graph;
    const border = this.border;
    for (let v = 0; v < this.count; v++) {
      ancestor[v] = v;
      lastEntry[v] = -1;
    }
    for (let at = 0; at < this.count; at++) {
      const v = this.postorder[at];
      const vertex = arrangement.order[v];
      for (let edge = graph.start[vertex], end = graph.start[vertex + 1]; edge < end; edge++) {
        const row = arrangement.position[graph.neighbours[edge]];
        if (row < v) continue;
        let meeting = lastEntry[row] < 0 ? row : lastEntry[row];
        while (ancestor[meeting] != meeting) {
          ancestor[meeting] = ancestor[ancestor[meeting]];
          meeting = ancestor[meeting];
        }
        border[v] += this.pivots[row];
        border[meeting] -= this.pivots[row];
        lastEntry[row] = v;
      }
      if (this.parent[v] < 0) continue;
      border[this.parent[v]] += border[v];
      ancestor[v] = this.parent[v];
    }
  }

  /** Relaxed supernodes (Ashcraft and Grimes 1989). The child with the longest border is the first to be asked. */
  private amalgamate(zeros: Doubles): void {
    const sibling = this.sibling;
    this.frontCount = this.count;
    for (let v = 0; v < this.count; v++) {
      let longest = this.firstChild[v];
      if (longest < 0) continue;
      for (let child = sibling[longest]; child >= 0; child = sibling[child]) {
        if (this.border[child] > this.border[longest]) longest = child;
      }
      this.absorb(v, longest, zeros);
      for (let child = this.firstChild[v]; child >= 0; child = sibling[child]) {
        if (child != longest) this.absorb(v, child, zeros);
      }
    }
  }

  private absorb(v: i32, child: i32, zeros: Doubles): void {
    const pivots = this.pivots[v] + this.pivots[child];
    const added = <f64>this.pivots[child] * (this.pivots[v] + this.border[v] - this.border[child]);
    const all = added + zeros[v] + zeros[child];
    const entries = <f64>pivots * (0.5 * pivots + this.border[v]);
    const cheap = all <= ZEROS_PER_ROW * this.border[child] + FREE_ZEROS;
    if (added > 0 && !cheap && all > ZERO_SHARE * entries) return;
    zeros[v] = all;
    this.pivots[v] = pivots;
    this.pivots[child] = 0;
    this.frontCount--;
  }

  /** Fills in the system's fronts and order. `vertexOf` gives the position here of each unknown's vertex. */
  lay(system: System, vertexOf: Ints): void {
    const frontOf = ints(this.count);
    for (let at = 0, index = 0, first = 0; at < this.count; at++) {
      const v = this.postorder[at];
      if (this.pivots[v] == 0) continue;
      const front = system.front(index);
      front.first = first;
      front.pivots = this.pivots[v];
      front.border = this.border[v];
      front.firstDescendant = index;
      front.subtreeWork = system.workOf(front.pivots, front.pivots + front.border);
      frontOf[v] = index++;
      first += front.pivots;
    }
    for (let v = this.count - 1; v >= 0; v--) if (this.pivots[v] == 0) frontOf[v] = frontOf[this.parent[v]];
    for (let v = 0; v < this.count; v++) {
      if (this.pivots[v] == 0 || this.parent[v] < 0) continue;
      const child = system.front(frontOf[v]);
      const parent = system.front(frontOf[this.parent[v]]);
      parent.firstDescendant = min(parent.firstDescendant, child.firstDescendant);
      parent.subtreeWork += child.subtreeWork;
    }

    // Within a front the vertices keep their order, so that a child's border is a few runs of its parent's rows.
    const next = ints(this.count).fill(this.count, 0);
    const filled = ints(this.frontCount).fill(this.frontCount, 0);
    for (let i = 0; i < system.size; i++) next[vertexOf[i]] += 1;
    for (let at = 0; at < this.count; at++) {
      const v = this.postorder[at];
      const unknowns = next[v];
      next[v] = system.front(frontOf[v]).first + filled[frontOf[v]];
      filled[frontOf[v]] += unknowns;
    }
    for (let i = 0; i < system.size; i++) {
      const position = next[vertexOf[i]];
      next[vertexOf[i]] = position + 1;
      system.position[i] = position;
      system.order[position] = i;
    }
  }
}
