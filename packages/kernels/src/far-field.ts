import { type Axes, type Sources, type Values } from '@huygens/core';
import { complex, type Complex, magnitude, times, type Workspace } from '@huygens/numerics';
import { binary } from './generated/fill.ts';
import { planeWaveAt } from './phase.ts';

const TASK_PAIRS = 16384;

/** As assembly/far-field.ts reads them, with positions taken from the first source. */
function pack(
  k: Complex,
  { count, position, residue, normal, charge, dipole }: Sources,
  workspace: Workspace,
): Float64Array {
  if (dipole && !normal) throw new RangeError('The sources have dipoles but no normals.');
  const packed = workspace.float64(20 * Math.ceil(count / 2));
  for (let j = 0; j < count; j++) {
    const at = 20 * (j >> 1) + (j & 1);
    for (let axis = 0; axis < position.length; axis++) {
      packed[at + 2 * axis] =
        position[axis][j] - position[axis][0] + (residue ? residue[axis][j] - residue[axis][0] : 0);
      if (dipole) packed[at + 6 + 2 * axis] = normal![axis][j];
    }
    packed[at + 12] = charge?.re[j] ?? 0;
    packed[at + 14] = charge?.im?.[j] ?? 0;
    const re = dipole?.re[j] ?? 0;
    const im = dipole?.im?.[j] ?? 0;
    packed[at + 16] = k.im * re + k.re * im;
    packed[at + 18] = k.im * im - k.re * re;
  }
  return packed;
}

/** (i/4) H0(kr) tends to exp(iπ/4) / √(8πk) × exp(ikr) / √r (DLMF 10.17.5). */
function amplitudeOf(k: Complex, dimension: number): Complex {
  if (dimension === 3) return complex(1 / (4 * Math.PI));
  const angle = Math.PI / 4 - Math.atan2(k.im, k.re) / 2;
  return times(complex(Math.cos(angle), Math.sin(angle)), 1 / Math.sqrt(8 * Math.PI * magnitude(k)));
}

/** In the direction d, a source at y has the pattern of one at the origin times exp(-ik d·y). */
export function farField(k: Complex, directions: Axes, sources: Sources, workspace: Workspace): Values {
  const count = directions[0].length;
  const pattern = { re: new Float64Array(count), im: new Float64Array(count) };
  if (sources.count === 0) return pattern;
  const amplitude = amplitudeOf(k, directions.length);
  workspace.scoped((scope) => {
    const sums = scope.float64(2 * count);
    const perTask = Math.ceil(TASK_PAIRS / sources.count);
    const [dxs, dys, dzs] = directions.map((axis) => scope.adopt(axis));
    const packed = pack(k, sources, scope);
    const scratch = scope.float64(16 * scope.threads);
    const job = [perTask, count, dxs, dys, dzs, packed.length / 20, packed, k.re, k.im, sums, scratch];
    scope.parallel(binary, 'farField', Math.ceil(count / perTask), ...job);
    for (let i = 0; i < count; i++) {
      const common = times(
        amplitude,
        planeWaveAt(
          k,
          directions.map((axis) => -axis[i]),
          sources,
          0,
        ),
      );
      ({ re: pattern.re[i], im: pattern.im[i] } = times(common, complex(sums[2 * i], sums[2 * i + 1])));
    }
  });
  return pattern;
}
