import { z } from 'zod';
import { regionSetSchema } from '../../analysis/regions/model.js';
import type { CubeHeader } from '../../cube/index.js';
import type { EmpiricalLine } from '../../field/atmosphere/empirical-line.js';
import { requireRadiance } from '../../field/atmosphere/radiance.js';
import { type AtmosphereSpectrum, writeAtmosphereTable } from '../../field/atmosphere/spectrum.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { RecipeStep, StepReport } from '../../recipes/index.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';
import { withOwnReport } from '../report.js';
import { isTable } from './files.js';

const panelsInput = z.object({
  cube: path,
  panels: z.union([path, regionSetSchema]),
  reflectances: z.string().optional(),
  library: path.optional(),
});
type PanelsInput = z.output<typeof panelsInput>;

const stepsOf = ({ panels, reflectances, library }: PanelsInput): RecipeStep[] => [
  { type: 'empirical-line', parameters: { panels, reflectances, library } },
];

async function fit(
  input: PanelsInput,
  task: TaskOptions,
): Promise<{ header: CubeHeader; line: EmpiricalLine; report: StepReport }> {
  const [{ openResult }, { applyRecipe }, { unpack }] = await Promise.all([
    import('../../recipes/results.js'),
    import('../../recipes/run.js'),
    import('../../recipes/packing.js'),
  ]);
  const cube = await openResult(input.cube, task);
  try {
    const { recipe, reports } = await applyRecipe(cube, { steps: stepsOf(input) }, task);
    const line = unpack(recipe.steps[0].model) as EmpiricalLine;
    return { header: cube.header, line, report: reports[0] };
  } finally {
    await cube.close();
  }
}

function tableOf({ path, gain }: EmpiricalLine, header: CubeHeader): AtmosphereSpectrum {
  const factorAt = requireRadiance(header.units);
  const nm = header.wavelengthsNm;
  if (!nm) {
    throw new SpectrabenchError('input', 'The cube has no wavelengths, which a table needs');
  }
  return {
    wavelengthsNm: Float64Array.from(nm),
    path: path.map((value, band) => value * factorAt(nm[band])),
    gain: gain.map((value, band) => value * factorAt(nm[band])),
    albedo: new Float64Array(gain.length),
  };
}

export const panelCommands = {
  fitPanels: defineCommand({
    kind: 'query',
    input: panelsInput,
    run: async (input, task) => (await fit(input, task)).report,
  }),

  /** Writes the line as a table for levels 6 and 8, or the cube as reflectance. */
  savePanels: defineCommand({
    kind: 'job',
    title: () => 'Empirical line',
    input: panelsInput.extend({
      units: z.string().optional(),
      output: path,
      report: path.optional(),
      overwrite: z.boolean().optional(),
    }),
    run: ({ output, overwrite, report, units, ...input }, context) =>
      withOwnReport('Empirical line', { report, overwrite }, context, async (task) => {
        if (await isTable(output, { overwrite, mayBeCube: true })) {
          const { header, line, report } = await fit(input, task);
          const table = tableOf(line, { ...header, units: units ?? header.units });
          await writeAtmosphereTable(output, table, { overwrite });
          return report;
        }
        const { runRecipe } = await import('../../recipes/files.js');
        const recipe = { steps: stepsOf(input) };
        return (await runRecipe(recipe, input.cube, output, { ...task, overwrite })).reports[0];
      }),
  }),
};
