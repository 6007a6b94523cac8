import { z } from 'zod';
import { formatCsv } from '../../formats/text/index.js';
import { refuseExisting, writeWholeFile } from '../../platform/output.js';
import { subtask } from '../../platform/task.js';
import { pathSchema as path } from '../../schema/path.js';
import { checkFolder, saveSimulation } from '../../simulation/cassi/save-folder.js';
import { simulate } from '../../simulation/cassi/simulate.js';
import { MAX_SWEEP_POINTS, sweep, type SweepPoint } from '../../simulation/cassi/sweep.js';
import { evenlySpaced } from '../../simulation/grid/axis.js';
import { type CommandContext, defineCommand } from '../define.js';
import { designInput, designOf, method, secondsSince } from './inputs.js';
import { previews } from './preview.js';
import { reconstruction } from './reconstruct.js';

const overwrite = z.boolean().optional();

const WHOLE_SETTING = /number of|slit|seed$|first |\.m$/i;

const sweepTable = (key: string, points: readonly SweepPoint[]): string =>
  formatCsv([
    [key, 'psnr_db', 'ssim', 'spectral_angle_deg', 'throughput', 'dispersion_pixels', 'refusal'],
    ...points.map((at) => [
      at.value,
      at.psnr,
      at.ssim,
      at.spectralAngleDeg,
      at.throughput,
      at.dispersionPixels,
      at.refusal ?? '',
    ]),
  ]);

export const commands = {
  ...previews,
  ...reconstruction,

  simulate: defineCommand({
    kind: 'job',
    input: designInput.extend({ output: path, overwrite }),
    title: () => 'Simulating CASSI',
    async run(input, context) {
      const start = performance.now();
      await checkFolder(input.output, input);
      const simulation = await simulate(await designOf(input, context), {
        ...subtask(context, 0, 0.5),
        ...input,
      });
      const files = await saveSimulation(simulation, input.output, {
        ...subtask(context, 0.5, 1, 'Writing'),
        ...input,
      });
      const { optics, measurements, throughput } = simulation;
      return {
        model: optics.compatible ? 'compatible' : 'physical',
        shots: measurements.bands,
        rows: measurements.rows,
        columns: measurements.columns,
        bands: optics.bands,
        centralDispersionUm: optics.centralDispersion(),
        samplesPerPixel: optics.samplesPerPixel(),
        scene: simulation.scenePath,
        throughput,
        files,
        seconds: secondsSince(start),
      };
    },
  }),

  sweep: defineCommand({
    kind: 'job',
    input: designInput.extend({
      key: z.string().min(1),
      from: z.number(),
      to: z.number(),
      count: z.int().min(2).max(MAX_SWEEP_POINTS),
      method,
      /** A CSV file. */
      output: path.optional(),
      overwrite,
    }),
    title: ({ key }) => `Sweeping ${key.split('.').at(-1)}`,
    async run(input, context: CommandContext<readonly SweepPoint[]>) {
      const start = performance.now();
      const { key, from, to, count, output } = input;
      if (output) await refuseExisting([output], input);
      const tidy = WHOLE_SETTING.test(key)
        ? Math.round
        : (value: number): number => Number(value.toPrecision(12));
      const values = [...new Set(evenlySpaced(from, to, count).map(tidy))];
      const points = await sweep(await designOf(input, context), key, values, {
        ...context,
        ...input,
        onPoint: context.publish,
      });
      if (output) await writeWholeFile(output, sweepTable(key, points), input);
      return { points, seconds: secondsSince(start) };
    },
  }),
};
