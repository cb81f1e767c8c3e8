/**
 * Schemas are read synchronously. One that needs a file, or the expression parser, throws this; `settle` then waits
 * and reads again.
 */
export class Pending extends Error {
  override readonly name = 'Pending';

  constructor(readonly ready: Promise<unknown>) {
    super('A value needs a file or the expression parser, which is not loaded yet.');
  }
}

export async function settle<T>(read: () => T): Promise<T> {
  for (;;) {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof Pending)) throw error;
      await error.ready;
    }
  }
}
