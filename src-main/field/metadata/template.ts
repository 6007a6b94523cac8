// A template is a flat JSON object of attributes, as OpenHSI's editor exports and its capture reads.
import { z } from 'zod';
import { partPath } from '../../capture/recording/file-names.js';
import type { SideRecording } from '../../capture/recording/recording-types.js';
import { readJsonOrYaml } from '../../formats/text/index.js';
import { statPath } from '../../platform/files.js';
import { type OutputOptions, writeWholeFile } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { checkedAttributes, writeMetadata } from './edit.js';
import { METADATA_GROUPS, type TextAttributes } from './fields.js';
import { metadataFromData } from './from-data.js';

const MAX_TEMPLATE_BYTES = 1_000_000;
/** What belongs to one scan, and would be wrong in the next. */
const OF_ONE_SCAN = /^(geospatial_|time_coverage_|date_|camera_|id$|history$|processing_level$)/;

const item = z.union([z.string(), z.number(), z.boolean()]);
const templateSchema = z.record(
  z.string(),
  z.union([item, z.array(item), z.null()], 'an attribute is a text, a number or a list of them'),
);

/** Gives the attributes as they are stored, ready for the `metadata` of a recording. */
export async function readMetadataTemplate(
  path: string,
  { onWarning }: TaskOptions = {},
): Promise<Record<string, string | number>> {
  const given = validate(
    templateSchema,
    await readJsonOrYaml(path, { onWarning, maxBytes: MAX_TEMPLATE_BYTES }),
    path,
  );
  const texts = Object.entries(given).map(
    ([name, value]) => [name, [value ?? []].flat().join(', ')] as const,
  );
  const stored = Object.entries(checkedAttributes(Object.fromEntries(texts), {}, `${path}: `));
  return Object.fromEntries(
    stored.flatMap(([name, value]) => (value === null ? [] : [[name, value]])),
  );
}

/** Keeps the editor's attributes that would also be true of another scan. Gives their names. */
export async function writeMetadataTemplate(
  path: string,
  attributes: TextAttributes,
  options: OutputOptions = {},
): Promise<string[]> {
  const names = METADATA_GROUPS.flatMap(({ fields }) => fields.map(({ name }) => name))
    .filter((name) => attributes[name]?.trim() && !OF_ONE_SCAN.test(name))
    .sort();
  const kept = checkedAttributes(Object.fromEntries(names.map((name) => [name, attributes[name]])));
  await writeWholeFile(path, `${JSON.stringify(kept, null, 2)}\n`, options);
  return names;
}

async function cubesOf(path: string): Promise<string[]> {
  const paths = (await statPath(path)) ? [path] : [];
  for (let part = 1; await statPath(partPath(path, part)); part++) paths.push(partPath(path, part));
  return paths;
}

/** For `session.sideRecordings`: once a recording has ended, fills in its time, place and camera attributes. */
export function fillExtentAfterRecording(): SideRecording {
  let recorded = '';
  /** Older files of the same name, which the recording may leave as they are. */
  const changedAt = new Map<string, number | undefined>();
  return {
    async start(path) {
      recorded = path;
      changedAt.clear();
      for (const old of await cubesOf(path)) changedAt.set(old, (await statPath(old))?.mtimeMs);
    },
    async stop(task) {
      for (const path of await cubesOf(recorded)) {
        if (changedAt.get(path) === (await statPath(path))?.mtimeMs) continue;
        await writeMetadata(path, { attributes: await metadataFromData(path, task) }, task);
      }
      return [];
    },
  };
}
