import { basename } from 'node:path';
import { z } from 'zod';
import { AXES } from '../../cube/header.js';
import { convertCube } from '../../formats/convert.js';
import { describeCube } from '../../formats/describe.js';
import { listVariables } from '../../formats/open.js';
import { FORMATS } from '../../formats/registry.js';
import { DTYPES } from '../../numerics/dtype.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';

const axis = z.enum(AXES);
const axes = z.tuple([axis, axis, axis]).optional();
const bound = z.int().nullable();
/** One index, or start, stop and step as in Python. */
const selection = z.union([z.int(), z.tuple([bound, bound, bound])]).optional();

export const commands = {
  info: defineCommand({
    kind: 'query',
    input: z.object({
      path,
      axes,
      stats: z.boolean().optional(),
      at: z.array(z.tuple([z.int(), z.int(), z.int()])).optional(),
    }),
    run: ({ path, ...options }, { signal, onProgress, onWarning }) =>
      describeCube(path, { ...options, signal, onProgress, onWarning }),
  }),

  /** The arrays that `FILE#NAME` can pick. */
  variables: defineCommand({
    kind: 'query',
    input: z.object({ path }),
    run: ({ path }) => listVariables(path),
  }),

  formats: defineCommand({
    kind: 'call',
    input: z.object({}),
    run: () =>
      FORMATS.map(({ writer, ...format }) => ({ ...format, isWritten: writer !== undefined })),
  }),

  convert: defineCommand({
    kind: 'job',
    input: z.object({
      input: path,
      output: path,
      axes,
      lines: selection,
      samples: selection,
      bands: selection,
      dtype: z.enum(DTYPES).optional(),
      interleave: z.enum(['bil', 'bip', 'bsq']).optional(),
      physical: z.boolean().optional(),
      compress: z.boolean().optional(),
      oldStyle: z.boolean().optional(),
      overwrite: z.boolean().optional(),
    }),
    title: ({ output }) => `Export ${basename(output)}`,
    async run({ input, output, ...options }, { signal, onProgress, onWarning }) {
      const start = performance.now();
      const result = await convertCube(input, output, {
        ...options,
        signal,
        onProgress,
        onWarning,
      });
      return { ...result, seconds: (performance.now() - start) / 1000 };
    },
  }),
};
