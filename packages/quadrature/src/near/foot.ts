import type { Points, Tensor } from '@huygens/core';
import { bilinear } from '@huygens/core/internal';
import { evaluatePanel, type Panel } from '../panels/panel.ts';

const MOST_STEPS = 10;

/** The point of a panel that is nearest to a target. One object serves many searches. */
export class Foot {
  t = 0;
  /** From z(t) to the target. */
  x = 0;
  y = 0;
  slopeX = 0;
  slopeY = 0;
  /** Where the kernel is singular in the complex plane of the parameter, from t: (x + iy) / z'(t). */
  poleRe = 0;
  poleIm = 0;
  private readonly shape = new Float64Array(4);

  get distance(): number {
    return Math.sqrt(this.x * this.x + this.y * this.y);
  }

  get speed(): number {
    return Math.sqrt(this.slopeX * this.slopeX + this.slopeY * this.slopeY);
  }

  /** Along the normal. */
  get height(): number {
    return -this.poleIm * this.speed;
  }

  /** The pole of a kernel that measures distance by this form, of determinant 1. */
  poleIn(form: Tensor): Pick<Foot, 't' | 'poleRe' | 'poleIm'> {
    const { t, x, y, slopeX, slopeY } = this;
    const square = bilinear(form, slopeX, slopeY, slopeX, slopeY);
    return { t, poleRe: bilinear(form, slopeX, slopeY, x, y) / square, poleIm: (y * slopeX - x * slopeY) / square };
  }

  /** Of a target moved by (shiftX, shiftY), which keeps its accuracy however small it is. */
  find(panel: Panel, points: Points, index: number, shiftX = 0, shiftY = 0): this {
    const { ends, series } = panel;
    const toX = points.position[0][index] - ends[0] - series[2];
    const toY = points.position[1][index] - ends[1] - series[3];
    const fineX = (points.residue ? points.residue[0][index] : 0) + shiftX - ends[2];
    const fineY = (points.residue ? points.residue[1][index] : 0) + shiftY - ends[3];
    let t = ((toX + fineX) * series[2] + (toY + fineY) * series[3]) / (series[2] ** 2 + series[3] ** 2);
    for (let step = 0; step < MOST_STEPS; step++) {
      t = Math.min(1, Math.max(-1, t));
      if (step > 0 && t === this.t) return this;
      this.at(panel, t, points, index, shiftX, shiftY);
      if (Math.abs(this.poleRe) <= 0.1 * Math.abs(this.poleIm)) return this;
      t += step < MOST_STEPS - 4 ? this.poleRe : this.poleRe / 2;
    }
    return this;
  }

  /** Takes t as the foot. */
  at(panel: Panel, t: number, { position, residue }: Points, index: number, shiftX = 0, shiftY = 0): this {
    const { shape } = this;
    const { ends } = panel;
    const end = evaluatePanel(panel, t, shape);
    this.t = t;
    this.x = position[0][index] - ends[end] + ((residue ? residue[0][index] : 0) - ends[end + 2]) + shiftX - shape[0];
    this.y =
      position[1][index] - ends[end + 1] + ((residue ? residue[1][index] : 0) - ends[end + 3]) + shiftY - shape[1];
    this.slopeX = shape[2];
    this.slopeY = shape[3];
    const speedSquared = shape[2] * shape[2] + shape[3] * shape[3];
    this.poleRe = (this.x * shape[2] + this.y * shape[3]) / speedSquared;
    this.poleIm = (this.y * shape[2] - this.x * shape[3]) / speedSquared;
    return this;
  }
}
