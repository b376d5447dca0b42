/** Up to `size` of the items, at random. */
export function sample<T>(items: readonly T[], size: number): T[] {
  const ranked = items.map((item) => ({ item, rank: Math.random() })).sort((a, b) => a.rank - b.rank);
  return ranked.slice(0, size).map(({ item }) => item);
}
