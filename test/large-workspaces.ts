// A program that opens and releases 20 large workspaces in turn, and prints how many of their memories are left.
import { Workspace } from '@huygens/numerics';

function used(): WeakRef<ArrayBufferLike> {
  const workspace = Workspace.open({ threads: 1 });
  const { buffer } = workspace.float64(4e7);
  workspace.release();
  return new WeakRef(buffer);
}

const memories = [];
while (memories.length < 20) {
  memories.push(used());
  await new Promise((resume) => setTimeout(resume, 20));
}
console.log(memories.filter((memory) => memory.deref()).length);
