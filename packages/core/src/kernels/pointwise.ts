// A whole kernel from formulas at one point, for plugins in plain TypeScript.
import { complex, magnitude, type Scalar, times } from '@huygens/numerics';
import { type Interactions, type Kernel, RUN, type Tensor } from '../contracts/kernel.ts';
import type { Points, Values } from '../contracts/points.ts';
import type { Jet, KernelFormulas } from './formulas.ts';
import { behaviourOf, constantLog } from './singularities.ts';
import { IDENTITY, metricOf } from './tensor.ts';

/** A target or a source: its factor of G, its factor of the derivative, and the conormal A n. */
class Side {
  plainRe = 0;
  plainIm = 0;
  slopeRe = 0;
  slopeIm = 0;
  x = 0;
  y = 0;

  constructor(
    private readonly tensor: Tensor,
    private readonly points: Points,
    private readonly plain?: Values,
    private readonly slope?: Values,
  ) {
    if (slope && !points.normal) throw new RangeError('A normal derivative is asked for at points with no normals.');
  }

  moveTo(index: number): void {
    const { tensor, points, plain, slope } = this;
    if (plain) {
      this.plainRe = plain.re[index];
      this.plainIm = plain.im ? plain.im[index] : 0;
    }
    if (!slope) return;
    const normal = points.normal!;
    this.slopeRe = slope.re[index];
    this.slopeIm = slope.im ? slope.im[index] : 0;
    this.x = tensor.xx * normal[0][index] + tensor.xy * normal[1][index];
    this.y = tensor.xy * normal[0][index] + tensor.yy * normal[1][index];
  }
}

const realPart = (number: Scalar): number => (typeof number === 'number' ? number : number.re);
const imaginaryPart = (number: Scalar): number => (typeof number === 'number' ? 0 : number.im);

/** Adds (re + i im) × target source applied to one part of the jet. A derivative in y is minus that in x. */
function accumulate(
  jet: Jet,
  part: typeof realPart,
  a: Side,
  b: Side,
  re: number,
  im: number,
  sum: Float64Array,
): void {
  const value = part(jet.value);
  const alongTarget = a.x * part(jet.x) + a.y * part(jet.y);
  const alongSource = -(b.x * part(jet.x) + b.y * part(jet.y));
  const both = -(a.x * b.x * part(jet.xx) + (a.x * b.y + a.y * b.x) * part(jet.xy) + a.y * b.y * part(jet.yy));
  const fieldRe = b.plainRe * value + b.slopeRe * alongSource;
  const fieldIm = b.plainIm * value + b.slopeIm * alongSource;
  const fluxRe = b.plainRe * alongTarget + b.slopeRe * both;
  const fluxIm = b.plainIm * alongTarget + b.slopeIm * both;
  const entryRe = a.plainRe * fieldRe - a.plainIm * fieldIm + a.slopeRe * fluxRe - a.slopeIm * fluxIm;
  const entryIm = a.plainRe * fieldIm + a.plainIm * fieldRe + a.slopeRe * fluxIm + a.slopeIm * fluxRe;
  sum[0] += re * entryRe - im * entryIm;
  sum[1] += re * entryIm + im * entryRe;
}

function fill(formulas: Required<KernelFormulas>, interactions: Interactions): void {
  const { targets, sources, runs, logFactors, out } = interactions;
  const target = new Side(formulas.tensor, targets, targets.value, targets.derivative);
  const source = new Side(formulas.tensor, sources, sources.charge, sources.dipole);
  const sum = new Float64Array(2);
  const add = (jet: Jet, factor: number): void => {
    accumulate(jet, realPart, target, source, factor, 0, sum);
    if (formulas.complex) accumulate(jet, imaginaryPart, target, source, 0, factor, sum);
  };
  const [fromX, fromY] = sources.position;
  const [fineX, fineY] = sources.residue ?? [];
  for (let at = 0; at < runs.length; at += RUN) {
    const i = runs[at];
    const first = runs[at + 1];
    const start = runs[at + 3];
    const toX = targets.position[0][i];
    const toY = targets.position[1][i];
    const restX = targets.residue ? targets.residue[0][i] : 0;
    const restY = targets.residue ? targets.residue[1][i] : 0;
    target.moveTo(i);
    for (let n = 0; n < runs[at + 2]; n++) {
      const x = toX - fromX[first + n] + (fineX ? restX - fineX[first + n] : restX);
      const y = toY - fromY[first + n] + (fineY ? restY - fineY[first + n] : restY);
      sum[0] = sum[1] = 0;
      if (x !== 0 || y !== 0) {
        source.moveTo(first + n);
        add(formulas.green(x, y), 1);
        const factor = logFactors ? logFactors[runs[at + 4] + n] : 0;
        if (factor !== 0) add(formulas.logCoefficient(x, y), factor);
      }
      out[interactions.complex ? 2 * (start + n) : start + n] = sum[0];
      if (interactions.complex) out[2 * (start + n) + 1] = sum[1];
    }
  }
}

/**
 * A kernel for quadratures on curves, with its behaviour on curves worked out from the formulas. It has no
 * expansions, so its sums are direct, and they run on one thread. It throws a RangeError if the formulas are unfit.
 */
export function pointwiseKernel(given: KernelFormulas): Kernel {
  const { name, tensor = IDENTITY, wavenumber = 0, green } = given;
  const { mean, stretch } = metricOf(tensor);
  const refuse = (cause: string): never => {
    throw new RangeError(`The kernel ${name} ${cause}.`);
  };
  if (!(tensor.xx > 0 && mean > 0 && Number.isFinite(stretch))) refuse('needs a tensor that is positive definite');
  if (!(complex(wavenumber).im >= 0 && Number.isFinite(magnitude(wavenumber))))
    refuse('needs a finite wavenumber whose imaginary part is at least 0');
  if (magnitude(wavenumber) > 0 && !given.logCoefficient) refuse('has a wavenumber, and so needs a logCoefficient');
  const constant = constantLog(tensor);
  const { logCoefficient = () => constant, complex: isComplex = false } = given;
  const formulas = { name, tensor, wavenumber, green, logCoefficient, complex: isComplex };
  const fastest = times(wavenumber, Math.sqrt(stretch / mean));
  if (!isComplex && imaginaryPart(green(1 / (magnitude(fastest) || 1), 0).value) !== 0)
    refuse('has complex values, and so needs complex: true');
  return {
    name,
    dimension: 2,
    complex: isComplex,
    wavenumber: fastest,
    isotropic: !given.tensor,
    tensor: given.tensor,
    onCurve: behaviourOf(formulas, magnitude(fastest)),
    fill: (interactions) => fill(formulas, interactions),
  };
}
