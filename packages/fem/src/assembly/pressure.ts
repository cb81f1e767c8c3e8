// The pressure of the mixed form is continuous within a material, and free to jump between two.
import type { ElasticForm } from '@huygens/core';
import { range } from '@huygens/numerics/internal';
import { type Basis, nodesOf } from '../elements/basis.ts';
import { ruleAt } from '../elements/quadrature.ts';
import { moduliOf } from './elastic-form.ts';
import type { Geometry } from './geometry.ts';
import { numberNodes } from './numbering.ts';
import { cellSites } from './site.ts';
import type { Medium } from './statement.ts';
import { valuesOf } from './terms.ts';

/** Moduli whose limits at a node differ by more than this share belong to two materials. */
const JUMP = 1e-4;

export interface Pressures {
  /** The pressure of each function of each cell. */
  readonly ofCells: Int32Array;
  /** The node of each. At a vertex it is the displacement's. */
  readonly node: readonly number[];
  /** The most that share a node. */
  readonly most: number;
  /** A pressure is its unknown times this, shear modulus over cell size, which makes its rows as large as the others. */
  readonly scale: readonly number[];
}

export function pressuresOf(geometry: Geometry, media: readonly Medium[], basis: Basis, fieldNodes: number): Pressures {
  const { mesh, dimension } = geometry;
  const { nodes, count } = numberNodes(mesh, basis);
  const size = basis.functions.length;
  const ofCells = new Int32Array(nodes.length);
  const latest = new Int32Array(count).fill(-1);
  const [earlier, node, scale, shears, compliances]: number[][] = [[], [], [], [], []];
  const alike = (a: number, b: number): boolean => Math.abs(a - b) <= JUMP * a;
  let most = 1;
  for (const site of cellSites(geometry, range(mesh.count), ruleAt(`pressures ${basis.name}`, nodesOf(basis)))) {
    const moduli = moduliOf(media[site.region].form as ElasticForm, site.innerPoints);
    const [shear, compliance] = [moduli.shear, moduli.compliance].map((modulus) => valuesOf(modulus, site.count).re);
    site.eachFrame((_, determinant, point, i, index) => {
      const at = size * site.cells[index] + i;
      let pressure = latest[nodes[at]];
      for (let tried = 2; pressure >= 0; pressure = earlier[pressure], tried++) {
        if (alike(shears[pressure], shear[point]) && alike(compliances[pressure], compliance[point])) break;
        most = Math.max(most, tried);
      }
      if (pressure < 0) {
        pressure = earlier.push(latest[nodes[at]]) - 1;
        latest[nodes[at]] = pressure;
        node.push(nodes[at] < mesh.vertices.count ? nodes[at] : fieldNodes + nodes[at] - mesh.vertices.count);
        scale.push((4 * shear[point]) / determinant ** (1 / dimension));
        shears.push(shear[point]);
        compliances.push(compliance[point]);
      }
      ofCells[at] = pressure;
    });
  }
  return { ofCells, node, most, scale };
}
