// Changes single keys of an ENVI header, and leaves every other line as it was written.
import { isDeepStrictEqual } from 'node:util';
import { isEsriHeader } from '../../formats/envi/esri.js';
import { escapeText, Fields } from '../../formats/envi/fields.js';
import { notesKey } from '../../formats/envi/keys.js';
import { parseEnvi } from '../../formats/envi/parse.js';
import { badFile } from '../../formats/format.js';
import { foldName, readText } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { writeBytes } from '../../platform/files.js';
import { editWhole } from '../../platform/edit.js';
import type { TaskOptions } from '../../platform/task.js';

export const ENVI_UNITS_KEY = 'data units';

function withoutKey(text: string, key: string, path: string): string {
  const fields = Fields.parse(text, path, {});
  const field = fields.unknown().find((each) => foldName(each.key) === foldName(key));
  if (!field) return text;
  const lines = text.split('\n');
  const later = [...fields.unknown().map(({ line }) => line), lines.length + 1].filter(
    (line) => line > field.line,
  );
  const own = lines.slice(field.line - 1, Math.min(...later) - 1);
  const count = field.isBraced ? own.findLastIndex((line) => line.includes('}')) + 1 : 1;
  // The key may be there twice.
  return withoutKey(lines.toSpliced(field.line - 1, Math.max(1, count)).join('\n'), key, path);
}

/** All that decides how the data are read. */
function structureOf(text: string, path: string): unknown {
  try {
    const { header, ...rest } = parseEnvi(Fields.parse(text, path, {}));
    return { ...rest, header: { ...header, metadata: undefined, units: undefined } };
  } catch {
    return undefined;
  }
}

/** `null` removes a key. */
type Changes = Readonly<Record<string, string | number | null>>;

export const editEnviHeader = (path: string, changes: Changes, task: TaskOptions): Promise<void> =>
  editWhole(path, task, async (draft) => writeBytes(draft, await editedText(path, changes, task)));

async function editedText(
  path: string,
  changes: Changes,
  { onWarning }: TaskOptions,
): Promise<string> {
  let text = await readText(path, { onWarning });
  if (isEsriHeader(text))
    throw badFile(path, 'is an ESRI header, which has no place for attributes');
  const structure = structureOf(text, path);
  // Only in a header of ours are escapes undone on reading.
  const isOurs = Fields.parse(text, path, {}).peek(notesKey(0)) !== undefined;
  for (const [key, value] of Object.entries(changes)) {
    const given = String(value);
    const plain = given
      .replace(/\p{Cc}+/gu, ' ')
      .replaceAll('{', '(')
      .replaceAll('}', ')');
    if (!isOurs && plain !== given)
      onWarning?.(`ENVI has no line breaks or braces in a value, so those in ${key} were replaced`);
    text = `${withoutKey(text, key, path).trimEnd()}\n`;
    if (value !== null) text += `${key} = ${isOurs ? escapeText(given) : plain}\n`;
    if (!isDeepStrictEqual(structureOf(text, path), structure))
      throw new SpectrabenchError(
        'input',
        `In an ENVI header, "${key}" describes the data and cannot be an attribute`,
        { field: key },
      );
  }
  return text;
}
