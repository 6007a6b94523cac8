import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { findReference, PROCESSING_LEVELS } from '../../correction/index.js';
import { checkOutput, makeProvenance, writeCube } from '../../formats/index.js';
import { statPath } from '../../platform/files.js';
import type { TaskOptions } from '../../platform/task.js';
import { pathSchema } from '../../schema/path.js';
import { defineCommand } from '../define.js';
import { type Prepared, type Request, withCorrected } from './prepare.js';
import { levelRequest, type OutputRequest, outputRequest, reflectanceRequest } from './schema.js';

const PREVIEW_SAMPLES = 16;

interface Summary {
  readonly lines: number;
  readonly samples: number;
  readonly bands: number;
  readonly units?: string;
}

const summaryOf = ({ cube }: Prepared): Summary => ({ ...cube.shape, units: cube.header.units });

async function write(
  request: Request,
  { output, ...options }: OutputRequest,
  task: TaskOptions,
): Promise<Summary & { output: string; dark?: string; white?: string; seconds: number }> {
  const start = performance.now();
  await checkOutput(output, options);
  return withCorrected(request, task, async (prepared) => {
    const { cube, parameters, inputs } = prepared;
    const operation = 'process' in request ? 'process' : 'reflectance';
    const provenance = await makeProvenance(operation, parameters, inputs);
    await writeCube(cube, output, { ...task, ...options, provenance });
    const seconds = (performance.now() - start) / 1000;
    return { ...summaryOf(prepared), output, dark: inputs.dark, white: inputs.white, seconds };
  });
}

export const commands = {
  levels: defineCommand({ kind: 'call', input: z.object({}), run: () => PROCESSING_LEVELS }),

  process: defineCommand({
    kind: 'job',
    input: levelRequest.extend(outputRequest),
    title: ({ raw }) => `Correcting ${basename(raw)}`,
    run: ({ output, overwrite, interleave, ...request }, task) =>
      write({ process: request }, { output, overwrite, interleave }, task),
  }),

  reflectance: defineCommand({
    kind: 'job',
    input: reflectanceRequest.extend(outputRequest),
    title: ({ raw }) => `Reflectance of ${basename(raw)}`,
    run: ({ output, overwrite, interleave, ...request }, task) =>
      write({ reflectance: request }, { output, overwrite, interleave }, task),
  }),

  /** What either would write, with a mean spectrum from across the middle line. */
  preview: defineCommand({
    kind: 'query',
    input: z.union([
      z.object({ process: levelRequest }),
      z.object({ reflectance: reflectanceRequest }),
    ]),
    run: (input, task) =>
      withCorrected(input, task, async (prepared) => {
        const { cube } = prepared;
        const options = { dtype: 'float32', signal: task.signal } as const;
        const step = Math.ceil(cube.samples / PREVIEW_SAMPLES);
        const spread = cube.slice({ lines: cube.lines >> 1, samples: [step >> 1, null, step] });
        const spectrum = await spread.mean('samples', { skipNaN: true }).toArray(options);
        return { ...summaryOf(prepared), wavelengthsNm: cube.header.wavelengthsNm, spectrum };
      }),
  }),

  /** The references, settings and calibration that lie beside a cube. */
  filesBeside: defineCommand({
    kind: 'call',
    input: z.object({ path: pathSchema }),
    async run({ path }) {
      const beside = async (name: string): Promise<string | undefined> =>
        (await statPath(join(dirname(path), name))) && join(dirname(path), name);
      // Where several could be meant, none is offered.
      const reference = (kind: 'dark' | 'white'): Promise<string | undefined> =>
        findReference(kind, path).catch(() => undefined);
      return {
        dark: await reference('dark'),
        white: await reference('white'),
        settings: await beside('settings.json'),
        calibration: await beside('calibration.nc'),
      };
    },
  }),
};
