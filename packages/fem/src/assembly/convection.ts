// Two ways to keep convection stable on cells that do not resolve its layers.
import { addScaled, type Data, scaled, type Values } from '@huygens/core';
import { tabulate } from '../elements/basis.ts';
import type { ScalarCoefficients } from './scalar-form.ts';
import type { Coefficient, Site } from './site.ts';
import { valuesOf } from './terms.ts';

/** The step of a central difference, as a share of the cell's least height. Quadrature points lie farther inside. */
const STEP = 1e-3;
/** A second difference beyond this share of the value is no curvature that the cell could resolve. */
const KINK = 1e-4;

/** Visits each point with the gradients of the corners' functions there, indexed by corner and axis. */
function eachCornerGradients(site: Site, visit: (gradients: Float64Array, point: number) => void): void {
  const { dimension, element } = site.geometry;
  const corners = element.corners.functions.length;
  const table = tabulate(element.corners, site.rule);
  const gradients = new Float64Array(corners * dimension);
  const constant = site.affine && corners === dimension + 1;
  site.eachFrame((frame, _, point, q) => {
    for (let corner = 0; corner < corners && !(constant && q > 0); corner++) {
      const first = (q * (dimension + 1) + 1) * corners + corner;
      for (let a = 0; a < dimension; a++) gradients[corner * dimension + a] = frame.component(a, table, first, corners);
    }
    visit(gradients, point);
  });
}

/** About the least height of the cell. */
function heightOf(gradients: Float64Array): number {
  let square = 0;
  for (let i = 0; i < gradients.length; i++) square += gradients[i] * gradients[i];
  return Math.sqrt(2 / square);
}

/** By central differences, save where the two one-sided ones disagree, as across a jump: there the smaller one counts. */
export function diffusionGradient(site: Site, diffusion: Data, middle: Values): Values[] {
  const { count, position } = site.innerPoints();
  const step = new Float64Array(count);
  eachCornerGradients(site, (gradients, point) => (step[point] = STEP * heightOf(gradients)));
  return position.map((axis, a) => {
    const [ahead, behind] = [1, -1].map((sign) => {
      const moved = axis.map((x, i) => x + sign * step[i]);
      const change = addScaled(diffusion.sample({ count, position: position.with(a, moved) }), -1, middle);
      return scaled({ re: moved.map((x, i) => (x === axis[i] ? 0 : 1 / (x - axis[i]))) }, change);
    });
    const blend = (first: Float64Array, second: Float64Array): Float64Array =>
      first.map((p, i) => {
        const q = second[i];
        if (Math.abs(p - q) * step[i] < KINK * Math.abs(middle.re[i])) return (p + q) / 2;
        return Math.abs(p) < Math.abs(q) ? p : q;
      });
    return { re: blend(ahead.re, behind.re), im: ahead.im && behind.im && blend(ahead.im, behind.im) };
  });
}

/** coth(P) - 1/P, which makes linear elements exact at the nodes in one dimension. */
function langevin(peclet: number): number {
  return peclet < 1e-3 ? peclet / 3 : 1 / Math.tanh(peclet) - 1 / peclet;
}

/** τ a, where τ is h/2|a| if convection dominates and h²/12ν if diffusion does, with h the nodes' spacing along the flow. */
export function streamlineWeights(site: Site, coefficients: ScalarCoefficients): Values[] {
  const { dimension, element } = site.geometry;
  const [diffusion, reaction, ...velocity] = [
    coefficients.diffusion,
    coefficients.reaction,
    ...coefficients.velocity,
  ].map((coefficient) => valuesOf(coefficient, site.count).re);
  const weights = velocity.map(() => new Float64Array(site.count));
  eachCornerGradients(site, (gradients, point) => {
    let crossing = 0;
    for (let at = 0; at < gradients.length; at += dimension) {
      let rate = 0;
      for (let a = 0; a < dimension; a++) rate += velocity[a][point] * gradients[at + a];
      crossing += element.order * Math.abs(rate);
    }
    let square = 0;
    for (let a = 0; a < dimension; a++) square += velocity[a][point] ** 2;
    if (crossing === 0) return;
    const nu = Math.abs(diffusion[point]);
    let tau = Math.min(langevin(square / (crossing * nu)) / crossing, 1 / Math.abs(reaction[point]));
    // The residual's second derivatives must not outweigh the diffusion, as they could across a thin cell.
    if (element.order > 1) tau = Math.min(tau, (heightOf(gradients) / element.order) ** 2 / (6 * nu));
    for (let a = 0; a < dimension; a++) weights[a][point] = tau * velocity[a][point];
  });
  return weights.map((re) => ({ re }));
}

/**
 * For the trapezoidal rule on a grid: the velocity twice at the corners that a cell lies upstream of, and zero at the
 * others. The central difference of that rule then becomes the one-sided difference against the flow.
 */
export function upwinded(site: Site, velocity: readonly Coefficient[]): Values[] {
  const points = site.rule.points.length;
  return velocity.map((component, axis) => {
    const { re, im } = valuesOf(component, site.count);
    const x = site.points().position[axis];
    const share = new Float64Array(site.count);
    for (let first = 0; first < site.count; first += points) {
      let centre = 0;
      for (let q = 0; q < points; q++) centre += x[first + q] / points;
      for (let i = first; i < first + points; i++) share[i] = 1 + Math.sign(re[i] * (x[i] - centre));
    }
    return scaled({ re: share }, { re, im });
  });
}
