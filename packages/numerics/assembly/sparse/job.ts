// The elimination of a range of fronts. A kernel can neither allocate nor wait, so a job stops whenever it needs memory
// or other threads, or has run for a while, and goes on when it is called again.
import { Ints, record, useArena } from '../graph/arena';
import { assemble, delayedBy, elderSibling } from './assemble';
import { Frontal, frontalEntries } from './frontal';
import { eliminatePanel } from './pivots';
import { Front, isComplex, System } from './system';

export const enum Status {
  Paused,
  Finished,
  /** The blocks of an update are to be shared among threads. */
  Updating,
  /** Each wants `wanted` bytes. The factors' last for good; the stack's until the job ends; the frontal's until replaced. */
  WantsFactors,
  WantsStack,
  WantsFrontal,
}

/** Some 50 ms. */
const WORK_PER_STEP = 7e8;
const LEAST_SHARED_FLOPS = 2e6;
/** The share of room that is left for delayed pivots. */
const SPARE = 0.005;
const SPARE_BYTES = 2048.0;

@unmanaged
class Region {
  start: usize;
  top: usize;
  end: usize;
  /** The least that is worth asking for. */
  least: f64;
}

@unmanaged
export class Job {
  status: Status;
  wanted: f64;
  /** The forecast work of the fronts that are finished. */
  done: f64;
  frontal: Frontal;
  private system: System;
  private next: i32;
  private end: i32;
  private sharing: bool;
  private factors: Region;
  private stack: Region;
  private work: Region;

  /** Fronts of the range that other jobs have finished are skipped. The memory `at` is zeroed. */
  static of(system: System, first: i32, end: i32, sharing: bool, at: usize): Job {
    useArena(at, at + JOB_BYTES);
    const job = record<Job>();
    job.frontal = record<Frontal>();
    job.frontal.symmetric = system.symmetric;
    job.factors = record<Region>();
    job.stack = record<Region>();
    job.work = record<Region>();
    job.system = system;
    job.next = first;
    job.end = end;
    job.sharing = sharing;
    job.forecast();
    return job;
  }

  private listBytes(size: i32): usize {
    return (<usize>size * (this.system.symmetric ? 4 : 8) + 15) & ~15;
  }

  private factorBytes(pivots: i32, size: i32): f64 {
    return this.system.factorEntries(pivots, size) * <f64>this.system.entryBytes + <f64>this.listBytes(size) + 8;
  }

  private forecast(): void {
    const system = this.system;
    const entryBytes = <f64>system.entryBytes;
    for (let index = this.next, stacked: f64 = 0; index < this.end; index++) {
      const front = system.front(index);
      if (front.size > 0) continue;
      let pivots = front.pivots;
      for (let at = index - 1; at >= front.firstDescendant; at = elderSibling(system, at)) {
        const child = system.front(at);
        if (child.size > 0) pivots += delayedBy(child);
        else stacked -= system.remainderEntries(child.border);
      }
      stacked += system.remainderEntries(front.border);
      this.factors.least += this.factorBytes(pivots, pivots + front.border);
      this.stack.least = max(this.stack.least, stacked * entryBytes);
      this.work.least = max(this.work.least, frontalEntries(pivots, pivots + front.border) * entryBytes);
    }
  }

  /** Whether the region has this much room. If not, the job asks for a new one. */
  private hasRoom(region: Region, bytes: f64, request: Status): bool {
    if (bytes <= <f64>(region.end - region.top)) return true;
    this.status = request;
    this.wanted = max(bytes, region.least) * (1 + (request == Status.WantsFactors ? SPARE : 10 * SPARE)) + SPARE_BYTES;
    // Only delayed pivots fill the first region, so later ones are smaller.
    if (request != Status.WantsFrontal && region.end == 0) region.least /= 16;
    return false;
  }

  grant(start: usize, bytes: usize): void {
    const status = this.status;
    const region = status == Status.WantsFactors ? this.factors : status == Status.WantsStack ? this.stack : this.work;
    region.start = start;
    region.top = start;
    region.end = start + bytes;
    this.status = Status.Paused;
  }

  /** Asks for the memory that the forecast needs, so that the job need not stop for it. */
  reserve(): bool {
    return (
      this.hasRoom(this.factors, 1, Status.WantsFactors) &&
      this.hasRoom(this.work, 1, Status.WantsFrontal) &&
      this.hasRoom(this.stack, 1, Status.WantsStack)
    );
  }

  private open<T>(front: Front, slot: Ints, list: Ints): bool {
    const system = this.system;
    const frontal = this.frontal;
    let candidates = front.pivots;
    for (let at = this.next - 1; at >= front.firstDescendant; at = elderSibling(system, at)) {
      candidates += delayedBy(system.front(at));
    }
    const size = candidates + front.border;
    if (!this.hasRoom(this.factors, this.factorBytes(candidates, size), Status.WantsFactors)) return false;
    if (!this.hasRoom(this.work, frontalEntries(candidates, size) * sizeof<T>(), Status.WantsFrontal)) return false;
    front.size = size;
    front.rows = changetype<Ints>(this.factors.top);
    front.columns = system.symmetric ? front.rows : front.rows.from(size);
    this.factors.top += this.listBytes(size);
    frontal.reset(candidates, size, this.work.start, sizeof<T>());
    frontal.rows = front.rows;
    frontal.columns = front.columns;
    assemble<T>(system, this.next, frontal, slot, list);
    const stack = this.stack;
    for (let at = this.next - 1; at >= front.firstDescendant; at = elderSibling(system, at)) {
      const remainder = system.front(at).remainder;
      if (remainder >= stack.start && remainder < stack.top) stack.top = remainder;
    }
    return true;
  }

  private close<T>(front: Front): bool {
    const frontal = this.frontal;
    const remainderBytes = this.system.remainderEntries(frontal.size - frontal.eliminated) * sizeof<T>();
    if (!this.hasRoom(this.stack, remainderBytes, Status.WantsStack)) return false;
    this.factors.top = (frontal.keepFactors<T>(front, this.factors.top) + 15) & ~15;
    this.stack.top = frontal.keepRemainder<T>(front, this.stack.top);
    this.done += this.system.workOf(front.pivots, front.pivots + front.border);
    return true;
  }

  /** `scratch` is for products; see `assemble` for the lists. */
  advance<T>(slot: Ints, list: Ints, scratch: usize): void {
    const frontal = this.frontal;
    const flopsPerProduct: f64 = isComplex<T>() ? 8 : 2;
    this.status = Status.Paused;
    for (let work: f64 = 0; this.next < this.end;) {
      const front = this.system.front(this.next);
      if (work > WORK_PER_STEP) return;
      if (front.inverse) this.next++;
      else if (front.size == 0) {
        if (!this.open<T>(front, slot, list)) return;
        work += this.system.workOf(0, front.size) + 2000 * <f64>front.pivots;
      } else if (frontal.blocks > 0) {
        const flops = frontal.blockProducts * flopsPerProduct;
        if (this.sharing && frontal.blocks > 1 && flops * frontal.blocks > LEAST_SHARED_FLOPS) {
          this.status = Status.Updating;
          return;
        }
        frontal.update<T>(--frontal.blocks, scratch);
        work += flops;
      } else if (!frontal.last) eliminatePanel<T>(frontal);
      else if (!this.close<T>(front)) return;
    }
    this.status = Status.Finished;
  }

  /** How many blocks of the update keep this many threads busy for a step. */
  blocksFor(threads: i32): i32 {
    const flops = this.frontal.blockProducts * (this.system.complex ? 8 : 2);
    return <i32>min(<f64>this.frontal.blocks, threads * max(2, floor(WORK_PER_STEP / flops)));
  }

  @inline get complex(): bool {
    return this.system.complex;
  }
}

export const JOB_BYTES: usize = 512;
