// No command takes the 6S program's path, so that a page cannot start a program of its choice.
import { z } from 'zod';
import { loadIllumination } from '../../correction/illumination-table.js';
import type { IlluminationSpectrum } from '../../correction/illumination.js';
import { modelAtmosphere } from '../../field/atmosphere/model.js';
import { clearBands, invertSpectra, termsFor } from '../../field/atmosphere/radiance.js';
import { atmosphereReport } from '../../field/atmosphere/reports.js';
import { readAtmosphereScenario, scenarioSchema } from '../../field/atmosphere/scenario.js';
import { timeAndPlaceOf, withScene } from '../../field/atmosphere/scene.js';
import { illuminationOf, writeAtmosphereTable } from '../../field/atmosphere/spectrum.js';
import { asStepReport } from '../../recipes/report.js';
import { pathSchema as path } from '../../schema/path.js';
import type { processingInput } from '../capture/inputs.js';
import { defineCommand } from '../define.js';
import { withOwnReport } from '../report.js';
import { headerOf, isTable } from './files.js';
import { panelCommands } from './panels.js';

export type { AtmosphereScenario } from '../../field/atmosphere/scenario.js';

const values = z.custom<Float64Array>((value) => value instanceof Float64Array);
const skyInput = z.object({ scenario: scenarioSchema, sixs: z.boolean().optional() });

type LiveIllumination = NonNullable<z.input<typeof processingInput>['illumination']>;

const forCapture = (
  { wavelengthsNm, gain, path, albedo }: IlluminationSpectrum,
  description: string,
): LiveIllumination => ({
  wavelengthsNm: Float64Array.from(wavelengthsNm),
  gain: Float64Array.from(gain),
  path: path && Float64Array.from(path),
  albedo: albedo && Float64Array.from(albedo),
  description,
});

export const commands = {
  ...panelCommands,

  model: defineCommand({
    kind: 'query',
    input: skyInput,
    async run({ scenario, sixs }, task) {
      const atmosphere = await modelAtmosphere(scenario, { ...task, sixs });
      const { conditions, ...spectrum } = atmosphere;
      const description = JSON.stringify({ model: sixs ? '6S' : 'built-in', ...conditions });
      const illumination = forCapture(illuminationOf(spectrum), description);
      const { aot550, waterCm, ozoneAtmCm } = conditions;
      const amounts = { aot550, water_vapour_g_cm2: waterCm, ozone_atm_cm: ozoneAtmCm };
      return {
        spectrum,
        illumination,
        amounts,
        report: asStepReport(atmosphereReport(atmosphere)),
      };
    },
  }),

  /** A few spectra of a cube as reflectance, with gaps where the air is opaque. */
  invert: defineCommand({
    kind: 'call',
    input: z.object({
      atmosphere: z.object({
        wavelengthsNm: values,
        path: values,
        gain: values,
        albedo: values,
        gasTransmittance: values.optional(),
      }),
      wavelengthsNm: z.array(z.number()).readonly().optional(),
      fwhmNm: z.array(z.number()).readonly().optional(),
      units: z.string().optional(),
      spectra: z.array(z.object({ name: z.string(), values })),
    }),
    run({ atmosphere, spectra, ...bands }) {
      const terms = termsFor(bands, atmosphere);
      const clear = clearBands(terms);
      return spectra.map(({ name, values: radiance }) => {
        const y = radiance.map((value, band) => (clear[band] ? value : NaN));
        invertSpectra(y, y, terms);
        return { name, x: bands.wavelengthsNm, y };
      });
    },
  }),

  timeAndPlace: defineCommand({
    kind: 'query',
    input: z.object({ cube: path }),
    run: async ({ cube }, { signal }) => timeAndPlaceOf(await headerOf(cube, { signal })),
  }),

  readScenario: defineCommand({
    kind: 'call',
    input: z.object({ path }),
    run: (input, task) => readAtmosphereScenario(input.path, task),
  }),

  readTable: defineCommand({
    kind: 'query',
    input: z.object({ path }),
    run: async (input, task) => forCapture(await loadIllumination(input.path, task), input.path),
  }),

  /** Writes the table, or with `cube` that cube as reflectance. */
  save: defineCommand({
    kind: 'job',
    title: () => 'Atmosphere',
    input: skyInput.extend({
      cube: path.optional(),
      units: z.string().optional(),
      output: path,
      report: path.optional(),
      overwrite: z.boolean().optional(),
    }),
    run: ({ scenario, sixs, cube, units, output, overwrite, report }, context) =>
      withOwnReport('Atmosphere', { report, overwrite }, context, async (task) => {
        if (await isTable(output, { overwrite, mayBeCube: cube !== undefined })) {
          const filled = cube ? withScene(scenario, await headerOf(cube, task)) : scenario;
          const atmosphere = await modelAtmosphere(filled, { ...task, sixs });
          await writeAtmosphereTable(output, atmosphere, { overwrite });
          return asStepReport(atmosphereReport(atmosphere));
        }
        const { runRecipe } = await import('../../recipes/files.js');
        const parameters = { ...scenario, units, model: sixs ? 'sixs' : 'built-in' };
        const steps = [{ type: 'atmosphere', parameters }];
        return (await runRecipe({ steps }, cube!, output, { ...task, overwrite })).reports[0];
      }),
  }),
};
