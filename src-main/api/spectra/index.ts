import { z } from 'zod';
import { physicalSpectra, readSpectra, writeSpectra } from '../../formats/spectra/index.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';

const numbers = z.array(z.number()).optional();

export const commands = {
  /** Physical values: a library in percent comes as 0 to 1. */
  read: defineCommand({
    kind: 'query',
    input: z.object({ path, wavelengthsFile: path.optional() }),
    run: async (input, task) =>
      physicalSpectra(await readSpectra(input.path, { ...task, ...input })),
  }),

  write: defineCommand({
    kind: 'query',
    input: z.object({
      path,
      overwrite: z.boolean().optional(),
      spectra: z.object({
        names: z.array(z.string()).readonly(),
        values: z.array(z.instanceof(Float64Array<ArrayBufferLike>)).readonly(),
        wavelengthsNm: numbers.readonly(),
        fwhmNm: numbers.readonly(),
        units: z.string().optional(),
      }),
    }),
    run: (input) => writeSpectra(input.path, input.spectra, input),
  }),
};
