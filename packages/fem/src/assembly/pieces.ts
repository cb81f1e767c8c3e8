// The equations on subsets of the cells, for domain decomposition.
import {
  type CellCoefficients,
  type Cells,
  type Data,
  gatherPoints,
  type Piece,
  type Stretch,
  type Values,
  zeroValues,
} from '@huygens/core';
import type { SparseMatrix, Workspace } from '@huygens/numerics';
import { once } from '@huygens/numerics/internal';
import { ruleAt } from '../elements/quadrature.ts';
import { cutOf } from './cut.ts';
import { moduliOf } from './elastic-form.ts';
import { extentOf, formIntegrals } from './forms.ts';
import { Marks } from './marks.ts';
import { assembleMatrix, couplingsOf, type Rows } from './matrix.ts';
import { motionsAt } from './motions.ts';
import { cellSites, type Coefficient, type Site } from './site.ts';
import { placesIn, slotsAt, type Space } from './space.ts';
import { valuesOf } from './terms.ts';
import { cornersPerCell } from './topology.ts';

type MarksOf = Readonly<Record<'slots' | 'cells' | 'vertices', Marks>>;

/** The cells that share a vertex with these. */
function withNeighbours(space: Space, cells: Int32Array, marks: MarksOf): Int32Array {
  const { corners } = space.mesh;
  const perCell = cornersPerCell(space.mesh);
  const stars = space.stars();
  const listed = new Int32Array(cells.length * perCell);
  for (let i = 0, at = 0; i < cells.length; i++) {
    for (let corner = 0; corner < perCell; corner++) listed[at++] = corners[perCell * cells[i] + corner];
  }
  const vertices = marks.vertices.distinct(listed);
  const around = new Int32Array(
    vertices.reduce((sum, vertex) => sum + stars.start[vertex + 1] - stars.start[vertex], 0),
  );
  for (let i = 0, count = 0; i < vertices.length; i++) {
    for (let at = stars.start[vertices[i]]; at < stars.start[vertices[i] + 1]; at++) around[count++] = stars.cells[at];
  }
  return marks.cells.distinct(around);
}

function pieceOf(space: Space, cells: Int32Array, complex: boolean, marks: MarksOf): Piece {
  const { components, firstPressure, pressures } = space;
  const unknowns = marks.slots.distinct(slotsAt(space, cells, undefined, space.unknownOf)).sort();
  const slots = unknowns.map((unknown) => space.slotOf[unknown]);
  const withRows = <T>(work: (rows: Rows) => T): T =>
    marks.slots.withPlaces(slots, (numbers) => work({ slots, numbers }));
  const over = (covered: Int32Array, workspace: Workspace, stretch?: Stretch): SparseMatrix =>
    withRows((rows) => {
      const shape = { rows, couplings: couplingsOf(space, covered, rows), complex: complex || stretch !== undefined };
      return assembleMatrix(space, shape, formIntegrals(space, extentOf(space, covered), stretch), workspace);
    });
  const nodeOf = (slot: number): number =>
    pressures && slot >= firstPressure ? pressures.node[slot - firstPressure] : Math.floor(slot / components);
  const points = once(() =>
    space.slots === space.mesh.corners
      ? gatherPoints(space.places(), slots)
      : withRows(({ numbers }) => placesIn(space, cells, slots.length, numbers)),
  );
  const cut = once(() => cutOf(space, cells, marks.cells, withRows));
  return {
    unknowns,
    nodes: slots.map(nodeOf),
    get points() {
      return points();
    },
    get cut() {
      return cut();
    },
    neumann: (workspace, stretch) => over(cells, workspace, stretch),
    dirichlet: (workspace) => over(withNeighbours(space, cells, marks), workspace),
    motions: () => motionsAt(space, slots, points),
  };
}

/** A form's coefficients by name, with the velocity's components named by their axes. */
function namedCoefficients({ statement }: Space, site: Site): [string, Coefficient][] {
  const { form } = statement.media[site.region];
  if (form.kind === 'elastic') {
    const { shear, lame } = moduliOf(form, site.innerPoints);
    return Object.entries({ diffusion: shear, lame });
  }
  const { diffusion, reaction, wavenumber, velocity = [] } = form;
  const given = Object.entries<Data | undefined>({
    diffusion,
    reaction,
    wavenumber,
    ...Object.fromEntries(velocity.entries()),
  });
  return given.flatMap(([name, data]) => (data ? [[name, site.sample(data)]] : []));
}

function coefficientsOf(space: Space, cells: Int32Array, marks: Marks): CellCoefficients {
  const { cell } = space.element.basis;
  const rule = { ...ruleAt(`the centre of a ${cell.shape}`, [cell.centre]), touches: false };
  const found: Record<string, Values | undefined> = {};
  return marks.withPlaces(cells, (places) => {
    for (const site of cellSites(space, cells, rule)) {
      for (const [name, coefficient] of namedCoefficients(space, site)) {
        const { re, im } = valuesOf(coefficient, site.count);
        const before = found[name] ?? zeroValues(cells.length, false);
        const all = (found[name] = { re: before.re, im: before.im ?? (im && new Float64Array(cells.length)) });
        for (let i = 0; i < site.count; i++) all.re[places[site.cells[i]]] = re[i];
        for (let i = 0; im && all.im && i < site.count; i++) all.im[places[site.cells[i]]] = im[i];
      }
    }
    // A cell that is asked about more than once has its values in its last place.
    for (const part of Object.values(found).flatMap((values) => [values?.re, values?.im])) {
      for (let i = 0; part && i < cells.length; i++) part[i] = part[places[cells[i]]];
    }
    const { diffusion = zeroValues(0, false), reaction, wavenumber, lame } = found;
    const velocity = found[0] && cell.centre.map((_, axis) => found[axis]?.re ?? new Float64Array(cells.length));
    return { diffusion, reaction, wavenumber, velocity, lame: lame?.re };
  });
}

export function cellsOf(space: Space, complex: boolean): Cells {
  const { mesh } = space;
  const marks = {
    slots: new Marks(space.slotCount),
    cells: new Marks(mesh.count),
    vertices: new Marks(mesh.vertices.count),
  };
  const unknowns = once(() =>
    space.size === space.slotCount ? space.slots : slotsAt(space, space.allCells(), undefined, space.unknownOf),
  );
  return {
    count: mesh.count,
    differences: space.element.name === 'upwind',
    vertices: mesh.vertices,
    cornersPerCell: cornersPerCell(mesh),
    corners: mesh.corners,
    unknownsPerCell: space.perCell,
    get unknowns() {
      return unknowns();
    },
    components: space.components + (space.pressures?.most ?? 0),
    coefficients: (cells) => coefficientsOf(space, cells, marks.cells),
    piece: (cells) => pieceOf(space, cells, complex, marks),
  };
}
