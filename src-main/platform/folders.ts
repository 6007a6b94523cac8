// Finds files by how their names begin. A batch lists each folder once, not once for every file.
import { AsyncLocalStorage } from 'node:async_hooks';
import { listFolder } from './files.js';
import { foldFileName } from './identity.js';
import { permit } from './root.js';

type Listing = readonly (readonly [folded: string, name: string])[];

const kept = new AsyncLocalStorage<Map<string, Promise<Listing>>>();

/** All work that the returned function runs sees each folder as it first found it. */
export function sharingListings(): <Result>(work: () => Result) => Result {
  const listings = new Map<string, Promise<Listing>>();
  return (work) => kept.run(listings, work);
}

export const forgetListing = (folder: string): void => void kept.getStore()?.delete(permit(folder));

async function list(folder: string, start = ''): Promise<Listing> {
  return (await listFolder(folder))
    .filter((entry) => !entry.isDirectory())
    .map(({ name }) => [foldFileName(name), name] as const)
    .filter(([folded]) => folded.startsWith(start))
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)));
}

function listingOf(folder: string, start: string): Promise<Listing> {
  const listings = kept.getStore();
  const key = permit(folder);
  if (listings && !listings.has(key)) listings.set(key, list(folder));
  return listings?.get(key) ?? list(folder, start);
}

/** The names that, folded, lie from `from` up to but not at `to`. */
function namesBetween(listing: Listing, from: string, to: string): string[] {
  const placeOf = (folded: string): number => {
    let [low, high] = [0, listing.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (listing[middle][0] < folded) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return listing.slice(placeOf(from), placeOf(to)).map(([, name]) => name);
}

const AFTER_ALL = '\uffff';

/** The files in `folder` whose names begin with `prefix`, in any letter case. */
export async function namesBeginning(folder: string, prefix: string): Promise<string[]> {
  const start = foldFileName(prefix);
  return namesBetween(await listingOf(folder, start), start, start + AFTER_ALL);
}

/** The files in `folder` that are named `stem`, or that and any endings, in any letter case. */
export async function namesOfStem(folder: string, stem: string): Promise<string[]> {
  const start = foldFileName(stem);
  const listing = await listingOf(folder, start);
  return [
    ...namesBetween(listing, start, `${start}\0`),
    ...namesBetween(listing, `${start}.`, `${start}.${AFTER_ALL}`),
  ];
}
