import {
  type Corner,
  describePart,
  type Quadrature,
  type QuadratureRequest,
  type Refined,
  type Refusal,
  type Resolution,
  type Settings,
  sliceValues,
  type Values,
  zeroValues,
} from '@huygens/core';
import { spreadOverWalls } from '../rule/signals.ts';
import { lacksCurveBehaviour } from '../rule/trace.ts';
import { evenAbove, firstCounts, MOST_NODES } from './first-counts.ts';
import { interpolatePeriodic, modeSizes } from './fourier.ts';
import { periodicRings } from './ring.ts';
import { RingMesh } from './ring-mesh.ts';
import { partOfRings } from './ring-part.ts';

const SECONDS_PER_ENTRY = 12e-9;
/** With Fourier coefficients above this at the highest modes, a few more nodes cannot be trusted to gain much. */
const UNRESOLVED = 1e-3;

function settingsFor(counts: readonly number[]): Settings {
  return { nodes: counts.every((count) => count === counts[0]) && counts.length > 0 ? counts[0] : counts };
}

class KressResolution extends RingMesh implements Resolution {
  readonly settings: Settings;
  readonly corners: readonly Corner[] = [];

  constructor(
    request: QuadratureRequest,
    counts: readonly number[],
    private readonly fixed: boolean,
  ) {
    const { rings, nodes } = periodicRings(request.layout, counts);
    super(request, rings, nodes);
    this.settings = settingsFor(counts);
  }

  part(walls: readonly number[]): ReturnType<NonNullable<Resolution['part']>> {
    return partOfRings(this, walls, ({ rings, nodes }) => new RingMesh(this.request, rings, nodes));
  }

  refine(densities: readonly Values[], shortfall: number, least: number): Refined | Refusal {
    const tails = this.tails(densities, least);
    const uniform = this.fixed || tails.every(({ tail }) => tail <= UNRESOLVED);
    const counts = this.rings.map(({ count }, ring) => {
      const { tail, halfway } = tails[ring];
      if (tail > UNRESOLVED) return evenAbove((this.fixed ? 2 : 1.6) * count);
      if (!uniform) return count;
      // Only a spectrum that falls exponentially makes a small step a fair test: there the tail is the square of halfway.
      const exponential = tail < 1e-13 || tail < halfway ** 1.5;
      const step = exponential ? (3 + Math.log(Math.max(shortfall, 1)) / 2) / -Math.log(Math.max(tail, 1e-13)) : 0.6;
      return evenAbove(count + Math.max(6, count * Math.min(step, 0.6)));
    });
    if (counts.some((count) => count > MOST_NODES))
      return { refused: `kress would need more than ${MOST_NODES} nodes on a curve; lcn adapts` };
    const resolution = new KressResolution(this.request, counts, this.fixed);
    return { resolution, uniform, carry: (density) => this.carry(density, resolution) };
  }

  private carry({ re, im }: Values, finer: KressResolution): Values {
    const result = zeroValues(finer.nodes.count, Boolean(im));
    this.rings.forEach(({ first, count }, ring) => {
      const to = finer.rings[ring];
      const fractions = Float64Array.from({ length: to.count }, (_, j) => j / to.count);
      const values = interpolatePeriodic(sliceValues({ re, im }, first, first + count), fractions);
      result.re.set(values.re, to.first);
      result.im?.set(values.im!, to.first);
    });
    return result;
  }

  /** For each ring, the largest Fourier coefficient in the top fifth of the spectrum, and in its upper half. */
  private tails(densities: readonly Values[], least: number): { tail: number; halfway: number }[] {
    const { system, layout } = this.request;
    let size = Math.max(least, Number.MIN_VALUE);
    const tails = this.rings.map(({ first, count }, wall) => {
      const worst = { tail: 0, halfway: 0 };
      densities.forEach(({ re, im }, density) => {
        const unit = system.densities[density].scaling[wall] === 'flux' ? layout.walls[wall].length : 1;
        modeSizes(sliceValues({ re, im }, first, first + count)).forEach((mode, m) => {
          size = Math.max(size, unit * mode);
          if (m >= 0.4 * count) worst.tail = Math.max(worst.tail, unit * mode);
          if (m >= 0.2 * count) worst.halfway = Math.max(worst.halfway, unit * mode);
        });
      });
      return worst;
    });
    return tails.map(({ tail, halfway }) => ({ tail: tail / size, halfway: halfway / size }));
  }
}

export function kress({ nodes }: { readonly nodes?: number | readonly number[] }): Quadrature {
  return {
    assess(request) {
      const { layout, system } = request;
      const rough = layout.walls.find(({ periodic }) => !periodic);
      if (rough) {
        const { part, closed } = layout.loops[rough.loop];
        return {
          refused: `it needs smooth closed curves, and ${describePart(part)} ${closed ? 'has corners' : 'is open'}`,
        };
      }
      const lack = lacksCurveBehaviour(system);
      if (lack) return { refused: lack };
      const fixed = nodes !== undefined;
      const { counts, touching } = fixed
        ? { counts: spreadOverWalls('nodes', nodes, layout.walls.length), touching: false }
        : firstCounts(request);
      if (typeof counts === 'string') return { refused: counts };
      const entries = counts.reduce((sum, count) => sum + count * count, 0);
      return {
        nodes: counts.reduce((sum, count) => sum + count, 0),
        seconds: entries * SECONDS_PER_ENTRY,
        doubtful: touching,
        bytes: entries * (system.complex ? 16 : 8),
        periodic: true,
        fixed,
        settings: settingsFor(counts),
        start: () => new KressResolution(request, counts, fixed),
      };
    },
  };
}
