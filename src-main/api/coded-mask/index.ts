import { z } from 'zod';
import { readJsonOrYaml } from '../../formats/text/index.js';
import { refuseExisting } from '../../platform/output.js';
import { pathSchema as path } from '../../schema/path.js';
import { fieldsOf, saveSimulation, simulate } from '../../simulation/coded-mask/index.js';
import { picturesOf } from '../../simulation/coded-mask/pictures.js';
import { outputPaths } from '../../simulation/coded-mask/save.js';
import { defineCommand } from '../define.js';

const settings = z.record(z.string(), z.unknown());

export const commands = {
  preview: defineCommand({
    kind: 'query',
    input: z.object({ config: settings }),
    async run(input, task) {
      const simulation = await simulate(input.config, task);
      const { config, camera, sources, background, skyStep } = simulation;
      const { mask, shadowgram, significance, cleaned } = picturesOf(simulation);
      return {
        ...{ mask, shadowgram, significance, cleaned, sources, background, skyStep },
        given: config.shadowgram.file ? [] : config.sky.sources,
        ...fieldsOf(camera),
        maskCm: camera.mask.size[0],
        detectorCm: camera.detector.size[0],
        distanceCm: camera.distanceCm,
      };
    },
  }),

  simulate: defineCommand({
    kind: 'job',
    input: z.object({
      /** The settings, or the path of their file. */
      config: z.union([path, settings]),
      output: path,
      overwrite: z.boolean().optional(),
    }),
    title: () => 'Simulating the coded-mask camera',
    async run({ config, output, overwrite }, task) {
      const start = performance.now();
      const files = outputPaths(output);
      await refuseExisting(files, { overwrite });
      const configPath = typeof config === 'string' ? config : undefined;
      const given = configPath ? await readJsonOrYaml(configPath, task) : config;
      const simulation = await simulate(given, { ...task, configPath });
      await saveSimulation(simulation, output, { overwrite });
      const { sources, background } = simulation;
      return { sources, background, files, seconds: (performance.now() - start) / 1000 };
    },
  }),
};
