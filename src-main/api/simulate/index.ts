import { z } from 'zod';
import { readText } from '../../formats/text/index.js';
import { writeWholeFile } from '../../platform/output.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';

const MAX_CONFIG_BYTES = 1_000_000;

/** What every instrument's editor needs. */
export const commands = {
  readConfig: defineCommand({
    kind: 'call',
    input: z.object({ path }),
    run: async (input, { onWarning }) => ({
      text: await readText(input.path, { maxBytes: MAX_CONFIG_BYTES, onWarning }),
    }),
  }),

  saveConfig: defineCommand({
    kind: 'call',
    input: z.object({
      path,
      text: z.string().max(MAX_CONFIG_BYTES),
      overwrite: z.boolean().optional(),
    }),
    run: (input) => writeWholeFile(input.path, input.text, input),
  }),
};
