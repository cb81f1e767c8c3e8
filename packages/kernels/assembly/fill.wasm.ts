import { BLOCK } from '../../numerics/assembly/special/cylinder';
import { fillBiharmonicBlock } from './biharmonic/entries';
import { Family, Job, SCRATCH_BYTES } from './job';
import { fillBlock, fillSpaceBlock } from './layers';
import { fillExpandedBlock, forgetTarget } from './local';
import { fillStokesBlock } from './stokes/entries';

export { farField } from './far-field';

/** Goes through the runs of a task, in blocks of at most BLOCK sources. */
export function fill(task: i32, thread: i32, address: usize): void {
  const job = changetype<Job>(address);
  const scratch = job.scratch + <usize>thread * SCRATCH_BYTES;
  const cut = job.cuts + ((<usize>task) << 3);
  const lastRun = load<i32>(cut, 8);
  const lastDone = load<i32>(cut, 12);
  if (job.offsetX) forgetTarget(scratch);
  for (let index = load<i32>(cut), done = load<i32>(cut, 4); index < lastRun + <i32>(lastDone > 0); index++, done = 0) {
    const run = job.runs + <usize>index * 20;
    const end = index == lastRun ? lastDone : load<i32>(run, 8);
    for (; done < end; done += BLOCK) {
      const first = load<i32>(run, 4) + done;
      const count = min(BLOCK, end - done);
      const out = job.out + ((<usize>(load<i32>(run, 12) + done)) << (3 + job.complex));
      const factors: usize = job.logFactors ? job.logFactors + ((<usize>(load<i32>(run, 16) + done)) << 3) : 0;
      if (job.family >= Family.Screened) fillSpaceBlock(job, load<i32>(run), first, count, out, scratch);
      else if (job.family == Family.Stokes) fillStokesBlock(job, load<i32>(run), first, count, out, factors, scratch);
      else if (job.family == Family.Biharmonic)
        fillBiharmonicBlock(job, load<i32>(run), first, count, out, factors, scratch);
      else if (job.offsetX) fillExpandedBlock(job, load<i32>(run), first, count, out, scratch);
      else fillBlock(job, load<i32>(run), first, count, out, factors, scratch);
    }
  }
}
