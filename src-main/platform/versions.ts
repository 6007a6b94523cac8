import { SpectrabenchError } from './errors.js';

/** Refuses what a later release stored. A version that is absent, or no number, is left to the reader. */
export function refuseNewer(
  subject: string,
  found: unknown,
  known: number,
  { advice = 'Update to open it', field }: { advice?: string; field?: string } = {},
): void {
  if (!(Number(found) > known)) return;
  const message = `${subject} has format version ${Number(found)}, from a newer Spectrabench; this one reads ${known}. ${advice}.`;
  throw new SpectrabenchError('format', message, { field });
}

/** Of JSON that we stored, which may be anything. */
export const formatVersionOf = (json: unknown): unknown =>
  (json as { formatVersion?: unknown } | null | undefined)?.formatVersion;
