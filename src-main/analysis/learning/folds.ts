/** The fold of each member, given its group. A group stays whole, and folds come out even. */
export function foldsByGroup(groups: readonly number[], folds: number, firstFold = 0): number[] {
  const sizes = new Map<number, number>();
  for (const group of groups) sizes.set(group, (sizes.get(group) ?? 0) + 1);
  const loads = new Array<number>(folds).fill(0);
  const foldOf = new Map<number, number>();
  for (const [group, size] of [...sizes].sort((a, b) => b[1] - a[1] || a[0] - b[0])) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest] += size;
    foldOf.set(group, (lightest + firstFold) % folds);
  }
  return groups.map((group) => foldOf.get(group) ?? 0);
}

/** Cuts pixels into equal strips across their longer side, and gives each pixel's strip. */
export function stripsOf(pixels: readonly number[], samples: number, strips: number): number[] {
  const extent = (places: number[]): number =>
    places.reduce((a, b) => Math.max(a, b)) - places.reduce((a, b) => Math.min(a, b));
  const down = pixels.map((pixel) => Math.floor(pixel / samples));
  const across = pixels.map((pixel) => pixel % samples);
  const along = extent(down) >= extent(across) ? down : across;
  const stripOf = new Array<number>(pixels.length);
  [...pixels.keys()]
    .sort((a, b) => along[a] - along[b] || pixels[a] - pixels[b])
    .forEach((member, rank) => (stripOf[member] = Math.floor((rank * strips) / pixels.length)));
  return stripOf;
}

/**
 * The fold of each group, given for each class the groups of its members. A group stays whole, and
 * goes where its classes are rarest so far, so that no fold takes all of a class if that can be helped.
 */
export function foldsAcrossClasses(
  groupsByClass: readonly (readonly number[])[],
  folds: number,
): Map<number, number> {
  const shares = new Map<number, number[]>();
  groupsByClass.forEach((groups, index) => {
    for (const group of groups) {
      if (!shares.has(group)) shares.set(group, Array<number>(groupsByClass.length).fill(0));
      shares.get(group)![index] += 1 / groups.length;
    }
  });
  const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
  const loads = Array.from({ length: folds }, () => groupsByClass.map(() => 0));
  const foldOf = new Map<number, number>();
  for (const [group, share] of [...shares].sort((a, b) => sum(b[1]) - sum(a[1]) || a[0] - b[0])) {
    const overlaps = loads.map((load) => sum(load.map((held, index) => held * share[index])));
    const [best] = [...loads.keys()].sort(
      (a, b) => overlaps[a] - overlaps[b] || sum(loads[a]) - sum(loads[b]),
    );
    share.forEach((part, index) => (loads[best][index] += part));
    foldOf.set(group, best);
  }
  return foldOf;
}
