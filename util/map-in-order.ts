const DEFAULT_CONCURRENCY = 8;

/** Works a few items ahead, and gives the results in the items' order. */
export async function* mapInOrder<T, R>(
  items: Iterable<T>,
  work: (item: T) => Promise<R>,
  ahead = DEFAULT_CONCURRENCY,
): AsyncGenerator<R> {
  const pending: Promise<R>[] = [];
  for (const item of items) {
    const result = work(item);
    // A failure is met when its turn comes; until then it must not count as unhandled.
    result.catch(() => undefined);
    if (pending.push(result) >= ahead) yield await (pending.shift() as Promise<R>);
  }
  for (const result of pending) yield await result;
}
