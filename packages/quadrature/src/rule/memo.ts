/** Keeps what `make` returns for each list of arguments. For small tables that depend on a few numbers only. */
export function memoized<Args extends number[], T>(make: (...args: Args) => T): (...args: Args) => T {
  const made = new Map<string, T>();
  return (...args) => {
    const key = args.join();
    if (!made.has(key)) made.set(key, make(...args));
    return made.get(key)!;
  };
}
