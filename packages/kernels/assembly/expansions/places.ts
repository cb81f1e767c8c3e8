// The points and boxes of a plan as complex numbers, for passes that take one source or target at a time.
import { integerAt, numberAt, Plan } from './state';

export let plan = changetype<Plan>(0);

export function usePlan(address: usize): void {
  plan = changetype<Plan>(address);
}

export function pointAt(xs: usize, ys: usize, index: i32): v128 {
  return f64x2(numberAt(xs, index), numberAt(ys, index));
}

export function centreOf(box: i32): v128 {
  return pointAt(plan.centreX, plan.centreY, box);
}

export function residueOf(box: i32): v128 {
  return pointAt(plan.centreFineX, plan.centreFineY, box);
}

/** A point less the centre of a box. */
export function fromBox(box: i32, point: v128, residue: v128): v128 {
  return f64x2.add(f64x2.sub(point, centreOf(box)), f64x2.sub(residue, residueOf(box)));
}

export function hasSources(box: i32): bool {
  return integerAt(plan.sourceEnd, box) > integerAt(plan.sourceStart, box);
}
