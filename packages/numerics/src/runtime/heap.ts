const PAGE = 65536;
const PAGES = 65536;
const ALIGNMENT = 64;
/** Kernels may read, but not write, one vector past the end of an array. */
const SLACK = 16;

/** The most that one workspace can hold: WebAssembly addresses have 32 bits. */
export const WORKSPACE_BYTES = PAGE * (PAGES - 1);

/** Memory could not be had. Test for it by `name`: a plugin may bring its own copy of this class. */
export class OutOfMemoryError extends Error {
  override readonly name = 'OutOfMemoryError';
}

interface Gap {
  start: number;
  end: number;
}

/** A first-fit allocator over one shared WebAssembly memory. Views of a shared memory stay valid when it grows. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  /** Every buffer that the memory has presented: it presents a new one after each growth. */
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  private readonly gaps: Gap[] = [{ start: ALIGNMENT, end: WORKSPACE_BYTES }];
  private readonly sizes = new Map<number, number>();
  /** Bytes from here on were never handed out, so they are still zero. */
  touched = 0;
  used = 0;

  constructor() {
    try {
      this.memory = new WebAssembly.Memory({ initial: 16, maximum: PAGES, shared: true });
    } catch (cause) {
      throw new OutOfMemoryError(
        'WebAssembly could not reserve its address space (about 10 GB, of which only the used part takes memory). ' +
          'Lift the limit on virtual memory: ulimit -v unlimited.',
        { cause },
      );
    }
  }

  get buffer(): ArrayBufferLike {
    const { buffer } = this.memory;
    this.buffers.add(buffer);
    return buffer;
  }

  holds(view: ArrayBufferView): boolean {
    return this.buffers.has(view.buffer);
  }

  /** The address of `bytes` zeroed bytes. */
  allocate(bytes: number): number {
    const size = Math.ceil((bytes + SLACK) / ALIGNMENT) * ALIGNMENT;
    const index = this.gaps.findIndex((gap) => gap.end - gap.start >= size);
    if (index < 0) throw this.exhausted(bytes);
    const gap = this.gaps[index];
    const { start } = gap;
    this.reach(start + size, bytes);
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    if (start < this.touched) new Float64Array(this.buffer, start, Math.min(size, this.touched - start) / 8).fill(0);
    this.touched = Math.max(this.touched, start + size);
    this.sizes.set(start, size);
    this.used += size;
    return start;
  }

  free(start: number): void {
    const size = this.sizes.get(start);
    if (size === undefined) throw new Error(`No allocation starts at ${start}.`);
    this.sizes.delete(start);
    this.used -= size;
    const { gaps } = this;
    let index = gaps.findIndex((gap) => gap.start > start);
    if (index < 0) index = gaps.length;
    gaps.splice(index, 0, { start, end: start + size });
    for (const left of [index, index - 1]) {
      if (left < 0 || gaps[left].end !== gaps[left + 1]?.start) continue;
      gaps[left].end = gaps[left + 1].end;
      gaps.splice(left + 1, 1);
    }
  }

  private reach(end: number, asked: number): void {
    const have = this.memory.buffer.byteLength / PAGE;
    const need = Math.ceil(end / PAGE);
    if (need <= have) return;
    try {
      this.memory.grow(Math.min(Math.max(need, 2 * have), PAGES - 1) - have);
    } catch {
      throw this.exhausted(asked);
    }
  }

  private exhausted(bytes: number): OutOfMemoryError {
    const megabytes = (count: number): string => `${Math.ceil(count / 2 ** 20)} MB`;
    return new OutOfMemoryError(
      `${megabytes(bytes)} more do not fit beside the ${megabytes(this.used)} in use; the limit is ${megabytes(WORKSPACE_BYTES)}.`,
    );
  }
}
