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
  const packed = workspace.float64(16 * Math.ceil(count / 2));
  for (let j = 0; j < count; j++) {
    const at = 16 * (j >> 1) + (j & 1);
    for (let axis = 0; axis < 2; axis++) {
      packed[at + 2 * axis] =
        position[axis][j] - position[axis][0] + (residue ? residue[axis][j] - residue[axis][0] : 0);
      if (dipole) packed[at + 4 + 2 * axis] = normal![axis][j];
    }
    packed[at + 8] = charge?.re[j] ?? 0;
    packed[at + 10] = charge?.im?.[j] ?? 0;
    const re = dipole?.re[j] ?? 0;
    const im = dipole?.im?.[j] ?? 0;
    packed[at + 12] = k.im * re + k.re * im;
    packed[at + 14] = k.im * im - k.re * re;
  }
  return packed;
}

/** (i/4) H0(k|x - y|) tends to exp(iπ/4) / √(8πk) × exp(-ik d·y) × exp(ikr) / √r in the direction d (DLMF 10.17.5). */
export function farField(k: Complex, directions: Axes, sources: Sources, workspace: Workspace): Values {
  const count = directions[0].length;
  const pattern = { re: new Float64Array(count), im: new Float64Array(count) };
  if (sources.count === 0) return pattern;
  const angle = Math.PI / 4 - Math.atan2(k.im, k.re) / 2;
  const amplitude = times(complex(Math.cos(angle), Math.sin(angle)), 1 / Math.sqrt(8 * Math.PI * magnitude(k)));
  workspace.scoped((scope) => {
    const sums = scope.float64(2 * count);
    const perTask = Math.ceil(TASK_PAIRS / sources.count);
    const [dxs, dys] = directions.map((axis) => scope.adopt(axis));
    const packed = pack(k, sources, scope);
    const scratch = scope.float64(16 * scope.threads);
    const job = [perTask, count, dxs, dys, packed.length / 16, packed, k.re, k.im, sums, scratch];
    scope.parallel(binary, 'farField', Math.ceil(count / perTask), ...job);
    for (let i = 0; i < count; i++) {
      const common = times(amplitude, planeWaveAt(k, [-dxs[i], -dys[i]], sources, 0));
      ({ re: pattern.re[i], im: pattern.im[i] } = times(common, complex(sums[2 * i], sums[2 * i + 1])));
    }
  });
  return pattern;
}
