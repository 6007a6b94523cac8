// What a spreadsheet has no place for, in a file beside it: how the table was made, the units of its
// spectra, and which columns are text. The notes count only while the table is as it was written.
import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Provenance } from '../../cube/header.js';
import { readBytes, statPath } from '../../platform/files.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { formatVersionOf, refuseNewer } from '../../platform/versions.js';
import type { Table } from '../../table/index.js';

const FORMAT = 'spectrabench-table-notes';
const VERSION = 1;
/** A recipe with its models may be in them. */
const MAX_NOTES_BYTES = 2 ** 28;

const provenanceSchema = z.looseObject({
  operation: z.string(),
  parameters: z.record(z.string(), z.unknown()),
  inputs: z.array(z.looseObject({ role: z.string(), path: z.string() })),
}) as unknown as z.ZodType<Provenance>;

const notesSchema = z.object({
  sha256: z.string(),
  rows: z.int().min(0),
  textColumns: z.array(z.string()),
  spectra: z.object({ units: z.string().optional(), fwhmNm: z.array(z.number()).optional() }),
  provenance: provenanceSchema.optional(),
});
export type TableNotes = z.output<typeof notesSchema>;

export const notesPath = (path: string): string => `${path}.json`;

const digestOf = (content: Uint8Array): string =>
  createHash('sha256').update(content).digest('hex');

export function formatNotes(table: Table, content: Uint8Array): string {
  const { rows, columns, spectra, provenance } = table;
  return `${JSON.stringify({
    format: FORMAT,
    formatVersion: VERSION,
    sha256: digestOf(content),
    rows,
    textColumns: columns.filter(({ type }) => type === 'text').map(({ name }) => name),
    spectra: { units: spectra?.units, fwhmNm: spectra?.fwhmNm },
    provenance,
  })}\n`;
}

/** The text of the notes beside `path`. Another program's JSON is passed over. */
export async function storedNotes(path: string): Promise<string | undefined> {
  if (!(await statPath(notesPath(path)).catch(() => undefined))?.isFile()) return undefined;
  const text = (await readBytes(notesPath(path), MAX_NOTES_BYTES)).toString();
  return text.includes(FORMAT) ? text : undefined;
}

/** The notes of the table at `path`, which holds `content`. */
export async function readNotes(
  path: string,
  content: Uint8Array,
  { onWarning }: TaskOptions,
): Promise<TableNotes | undefined> {
  const beside = notesPath(path);
  const text = await storedNotes(path);
  if (text === undefined) return undefined;
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    return void onWarning?.(`${beside} is damaged, and was passed over`);
  }
  refuseNewer(beside, formatVersionOf(json), VERSION);
  const notes = validate(notesSchema, json, beside);
  if (notes.sha256 === digestOf(content)) return notes;
  return void onWarning?.(`${path} has been edited, so ${beside} no longer describes it`);
}
