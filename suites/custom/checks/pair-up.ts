/**
 * Gives as many of `wanted` as possible an item of `found` to themselves, and returns each one's position in `found`.
 * Taking the first that fits would not do: a loose expectation could use up the only item that fits a strict one.
 */
export function pairUp<W, F>(
  wanted: readonly W[],
  found: readonly F[],
  fits: (want: W, item: F) => boolean,
): (number | undefined)[] {
  const candidates = wanted.map((want) =>
    found.flatMap((item, position) => (fits(want, item) ? position : [])),
  );
  const owners = new Map<number, number>();

  function assign(want: number, tried: Set<number>): boolean {
    const positions = candidates[want] ?? [];
    const free = positions.find((position) => !owners.has(position));
    const taken = free ?? positions.find((position) => !tried.has(position) && moveOwner(position, tried));
    if (taken !== undefined) owners.set(taken, want);
    return taken !== undefined;
  }

  function moveOwner(position: number, tried: Set<number>): boolean {
    tried.add(position);
    return assign(owners.get(position) as number, tried);
  }

  for (const want of wanted.keys()) assign(want, new Set());
  const partners: (number | undefined)[] = wanted.map(() => undefined);
  for (const [position, want] of owners) partners[want] = position;
  return partners;
}
