// A constrained Delaunay triangulation that takes new vertices, after Bowyer (1981) and Watson (1981).
import { incircle, orient2d } from 'robust-predicates';

/** Half-edge 3t + i of triangle t leaves its corner i, anticlockwise. */
export function next(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

export function previous(edge: number): number {
  return edge % 3 === 0 ? edge + 2 : edge - 1;
}

export function triangleOf(edge: number): number {
  return (edge / 3) | 0;
}

export class Triangulation {
  readonly x: number[] = [];
  readonly y: number[] = [];
  /** For each half-edge: the vertex that it leaves, and the half-edge that runs back along it or -1. */
  readonly corner: number[] = [];
  readonly twin: number[] = [];
  /** For each half-edge: 2s if it runs along segment s, 2s + 1 if against it, and -1 if it is free. */
  readonly bond: number[] = [];
  /** The half-edge that has each bond, or -1 if there are no cells on that side. */
  readonly bonded: number[] = [];
  /** For each triangle; -1 where there is no field. */
  readonly region: number[] = [];

  addVertex(x: number, y: number): number {
    this.x.push(x);
    return this.y.push(y) - 1;
  }

  addTriangle(region: number): number {
    this.corner.push(-1, -1, -1);
    this.twin.push(-1, -1, -1);
    this.bond.push(-1, -1, -1);
    return this.region.push(region) - 1;
  }

  /** Sets what lies beyond a half-edge, on both sides. */
  link(edge: number, twin: number, bond: number): void {
    this.twin[edge] = twin;
    this.bond[edge] = bond;
    if (bond >= 0) this.bonded[bond] = edge;
    if (twin < 0) return;
    this.twin[twin] = edge;
    this.bond[twin] = bond < 0 ? -1 : bond ^ 1;
    if (bond >= 0) this.bonded[bond ^ 1] = twin;
  }

  /** Positive, in exact arithmetic, if the point lies to the left of the line from a to b. */
  leftOf(a: number, b: number, x: number, y: number): number {
    return -orient2d(this.x[a], this.y[a], this.x[b], this.y[b], x, y);
  }

  inCircle(triangle: number, px: number, py: number): boolean {
    const { x, y, corner } = this;
    const a = corner[3 * triangle];
    const b = corner[3 * triangle + 1];
    const c = corner[3 * triangle + 2];
    return incircle(x[a], y[a], x[b], y[b], x[c], y[c], px, py) > 0;
  }

  distance(a: number, b: number): number {
    return Math.sqrt((this.x[a] - this.x[b]) ** 2 + (this.y[a] - this.y[b]) ** 2);
  }

  /** The angle of a triangle at the vertex that a half-edge leaves. */
  angleAt(edge: number): number {
    const { x, y, corner } = this;
    const [a, b, c] = [corner[edge], corner[next(edge)], corner[previous(edge)]];
    const [ux, uy, vx, vy] = [x[b] - x[a], y[b] - y[a], x[c] - x[a], y[c] - y[a]];
    return Math.atan2(ux * vy - uy * vx, ux * vx + uy * vy);
  }
}

/** The triangles whose circles hold a point, and their rim, anticlockwise. Nothing changes until it is filled. */
export class Cavity {
  /** The number of edges on the rim, and for each its ends, the half-edge beyond it and its bond. */
  size = 0;
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly bond: number[] = [];
  /** Once it is filled, the triangle on each edge of the rim. That edge is the triangle's first. */
  readonly triangles: number[] = [];
  private readonly beyond: number[] = [];
  private readonly pending: number[] = [];
  private dug = 0;
  private region = 0;
  private x = 0;
  private y = 0;

  constructor(private readonly mesh: Triangulation) {}

  /** Digs from a triangle whose circle holds the point. Tells whether the point sees all of the rim. */
  dig(triangle: number, x: number, y: number): boolean {
    this.begin(triangle, x, y);
    this.triangles[this.dug++] = triangle;
    this.pending.push(3 * triangle + 2, 3 * triangle + 1, 3 * triangle);
    return this.spread();
  }

  /** Digs on one side of a segment, for a point that is to split it. The rim runs from its end round to its start. */
  digBeside(edge: number, x: number, y: number): boolean {
    const { mesh } = this;
    this.begin(triangleOf(edge), x, y);
    if (!mesh.inCircle(triangleOf(edge), x, y))
      return this.addRim(mesh.corner[next(edge)], mesh.corner[edge], edge, -1);
    this.triangles[this.dug++] = triangleOf(edge);
    this.pending.push(previous(edge), next(edge));
    return this.spread();
  }

  /** Joins the rim to a vertex. A rim that is not closed leaves the first and last spokes unlinked. */
  fill(vertex: number): void {
    const { mesh, triangles, size, from, to } = this;
    for (let i = 0; i < size; i++) {
      if (i >= this.dug) triangles[i] = mesh.addTriangle(this.region);
      const first = 3 * triangles[i];
      mesh.corner[first] = from[i];
      mesh.corner[first + 1] = to[i];
      mesh.corner[first + 2] = vertex;
      mesh.link(first, this.beyond[i], this.bond[i]);
      if (i > 0) mesh.link(first + 2, 3 * triangles[i - 1] + 1, -1);
    }
    if (from[0] === to[size - 1]) mesh.link(this.firstSpoke, this.lastSpoke, -1);
  }

  get firstSpoke(): number {
    return 3 * this.triangles[0] + 2;
  }

  get lastSpoke(): number {
    return 3 * this.triangles[this.size - 1] + 1;
  }

  private begin(triangle: number, x: number, y: number): void {
    this.size = this.dug = 0;
    this.region = this.mesh.region[triangle];
    this.x = x;
    this.y = y;
  }

  private spread(): boolean {
    const { mesh, pending } = this;
    let seen = true;
    for (let edge = pending.pop(); edge !== undefined; edge = pending.pop()) {
      const twin = mesh.twin[edge];
      if (twin >= 0 && mesh.bond[edge] < 0 && mesh.inCircle(triangleOf(twin), this.x, this.y)) {
        this.triangles[this.dug++] = triangleOf(twin);
        pending.push(previous(twin), next(twin));
      } else if (!this.addRim(mesh.corner[edge], mesh.corner[next(edge)], twin, mesh.bond[edge])) seen = false;
    }
    return seen;
  }

  private addRim(from: number, to: number, beyond: number, bond: number): boolean {
    const i = this.size++;
    this.from[i] = from;
    this.to[i] = to;
    this.beyond[i] = beyond;
    this.bond[i] = bond;
    return this.mesh.leftOf(from, to, this.x, this.y) > 0;
  }
}
