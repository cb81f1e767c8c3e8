// All that is settled before the first mesh is made.
import { type Catalogue, isRefusal, type Problem, type Refusal } from '@huygens/core';
import { coefficientsOf, fieldEvaluator, sidesOf } from '@huygens/core/internal';
import { magnitude } from '@huygens/numerics';
import type { ElementName } from '../assembly/index.ts';
import type { Pattern } from '../mesh/grid.ts';
import { longestSide } from './boxes.ts';
import { Radiation } from './exterior.ts';
import { boxesOf, type Share, sharesOf } from './incident.ts';
import { scalarFormOf } from './media.ts';
import { type LayerOptions, type OpenSpace, openSpaceOf } from './open-space.ts';
import { type Survey, surveyOf } from './survey.ts';
import { ORDERS, waveSize } from './sizes.ts';

const DEFAULT_TOLERANCE = 1e-4;
/** Above this Poisson's ratio, displacements alone lock. */
const NEARLY_INCOMPRESSIBLE = 0.45;
/** A cutoff round a point source needs this many nodes along its radius. */
const NODES_IN_CUTOFF = 12;
/** A point source nearer to a wall is a plain point load: in the cells of a fixed mesh, or else in the size of the shapes. */
const CLEARANCE = { cells: 0.5, shapes: 1e-3 };
const MOST_WATCHED = 40;

export interface Options {
  readonly element?: ElementName;
  readonly cells?: readonly number[];
  readonly size?: number;
  readonly diagonals?: Exclude<Pattern, 'quadrilateral'>;
  readonly mixed?: boolean;
  readonly stabilized?: boolean;
  readonly pml?: LayerOptions;
}

export interface Setting {
  readonly problem: Problem;
  readonly catalogue: Catalogue;
  readonly options: Options;
  readonly tolerance: number;
  /** Whether the problem fixes the mesh. */
  readonly fixed: boolean;
  readonly element: ElementName;
  readonly mixed: boolean;
  /** Whether it is a solid that nearly keeps its volume. */
  readonly incompressible: boolean;
  readonly shares: readonly Share[];
  readonly open?: OpenSpace;
  /** In open space that is uniform far away. */
  readonly radiation?: Radiation;
  readonly survey: Survey;
  /** The points of the outputs, if they are so few that the mesh can favour them. */
  readonly watched?: readonly (readonly number[])[];
  /** Whether no condition holds the field's level. */
  readonly unheld: boolean;
}

export function locks({ incompressible, element }: Setting): boolean {
  return incompressible && ORDERS[element] === 1;
}

export function lockingOf({ element }: Setting): string {
  return `The element ${element} is too stiff for a Poisson's ratio above ${NEARLY_INCOMPRESSIBLE}`;
}

function watchedIn({ outputs }: Problem): Setting['watched'] {
  const readers = [...outputs.values()].filter(({ bounds }) => bounds);
  if (readers.some(({ points }) => !points || points.count > MOST_WATCHED)) return undefined;
  return readers.flatMap(({ points }) =>
    Array.from({ length: points!.count }, (_, i) => points!.position.map((axis) => axis[i])),
  );
}

export function settingOf(problem: Problem, catalogue: Catalogue, options: Options): Setting | Refusal {
  const { layout, dimension } = problem;
  const { cells, size } = options;
  const tolerance = problem.toleranceStated ? problem.tolerance : DEFAULT_TOLERANCE;
  const fixed = Boolean(cells ?? size ?? layout.mesh);
  const element =
    options.element ?? (layout.mesh?.shape === 'quadrilateral' ? 'q1' : fixed || dimension === 3 ? 'p2' : 'p3');
  const order = ORDERS[element];
  const cellSize =
    size ??
    (cells
      ? longestSide(layout.bounds) / Math.max(...cells)
      : layout.mesh
        ? longestSide(layout.bounds) / (layout.mesh.count / (dimension === 2 ? 2 : 6)) ** (1 / dimension)
        : 0);
  const clearance = CLEARANCE.cells * cellSize || CLEARANCE.shapes * longestSide(layout.bounds);
  const shares = sharesOf(problem, (NODES_IN_CUTOFF * cellSize) / order, clearance);
  if (isRefusal(shares)) return shares;
  const open = layout.regions[0].bounded ? undefined : openSpaceOf(problem, boxesOf(shares), tolerance, options.pml);
  if (open && isRefusal(open)) return open;

  const unheld = sidesOf(layout).every(({ condition }) => !condition || magnitude(condition.value.constant ?? 1) === 0);
  if (
    unheld &&
    layout.regions.every(({ equation }) => scalarFormOf(equation)?.velocity && !scalarFormOf(equation)!.reaction)
  ) {
    return { refused: 'with a flow and no reaction, some wall needs a Dirichlet or Robin condition' };
  }
  const box = open?.core ?? layout.bounds;
  const watched = watchedIn(problem);
  const survey = surveyOf(layout, box, !fixed, (k) => waveSize(order, k, longestSide(box), tolerance, !watched));
  const kernel = open?.medium?.kernel(dimension);
  const sumTolerance = Math.max(tolerance / 1000, 1e-14);
  const radiation =
    kernel && !isRefusal(kernel)
      ? new Radiation(kernel, fieldEvaluator(problem, catalogue, sumTolerance), sumTolerance)
      : undefined;
  const incompressible = layout.regions.some(
    ({ equation }) => equation.vector && survey.rangeOf(coefficientsOf(equation)[1])[1] > NEARLY_INCOMPRESSIBLE,
  );
  const mixed = options.mixed ?? (incompressible && order > 1);
  return {
    problem,
    catalogue,
    options,
    tolerance,
    fixed,
    element,
    mixed,
    incompressible,
    shares,
    open,
    radiation,
    survey,
    watched,
    unheld,
  };
}
