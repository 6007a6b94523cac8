import { dirname, resolve } from 'node:path';
import type { z } from 'zod';
import { SpectrabenchError } from '../platform/errors.js';
import { statPath } from '../platform/files.js';
import { validate } from '../platform/validate.js';
import { respell } from '../formats/text/respell.js';

export const refuse = (field: string, problem: string): SpectrabenchError =>
  new SpectrabenchError('input', `"${field}" ${problem}`, { field });

/** Checks settings however they are spelled. An unknown key is refused unless it `isPassedOver`. */
export function checkSettings<Schema extends z.ZodType>(
  schema: Schema,
  given: unknown,
  subject: string,
  isPassedOver?: RegExp,
): z.output<Schema> {
  const respelled = respell(given, schema, (key) => {
    if (!isPassedOver?.test(key)) throw refuse(key, 'is not a known setting, or is given twice');
  });
  return validate(schema, respelled, subject);
}

/** A path in a config is relative to that file, else to the working folder. */
export async function besideConfig(path: string, configPath?: string): Promise<string> {
  const beside = configPath && resolve(dirname(configPath), path);
  return beside && (await statPath(beside.replace(/#[^#/\\]*$/, ''))) ? beside : path;
}
