import { basename } from 'node:path';
import { z } from 'zod';
import { readLibrary } from '../../analysis/library/files.js';
import { MATCH_MEASURES, matchSpectrum, mergeSpectra } from '../../analysis/library/match.js';
import {
  physicalSpectra,
  readSpectra,
  type SpectraSet,
  writeSpectra,
} from '../../formats/spectra/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { revise } from '../../platform/edit.js';
import { type OutputOptions, refuseExisting } from '../../platform/output.js';
import { stepsFromWords } from '../../recipes/command-line.js';
import { checkRecipeName, readRecipe, runRecipe, writeRecipe } from '../../recipes/files.js';
import { MAX_STEPS, recipeStepSchema } from '../../recipes/recipe.js';
import { writeRecipeReport } from '../../recipes/report-page.js';
import { tableReport } from '../../recipes/table-report.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';
import { withReport } from '../report.js';

const ROWS_PRINTED = 10;

const overwrite = z.boolean().optional();
const numbers = z.array(z.number()).readonly();

/** A file, or physical values. */
const spectra = z.union([
  path,
  z.object({
    names: z.array(z.string()).min(1).readonly(),
    values: z.array(z.custom<Float64Array>((value) => value instanceof Float64Array)).readonly(),
    wavelengthsNm: numbers.optional(),
    fwhmNm: numbers.optional(),
    units: z.string().optional(),
  }),
]);

export const commands = {
  /** Runs the steps of `recipe`, then `steps`, then those in `words`, from file to file. */
  apply: defineCommand({
    kind: 'job',
    input: z.object({
      input: path,
      output: path,
      recipe: path.optional(),
      steps: z.array(recipeStepSchema).max(MAX_STEPS).default([]),
      words: z.array(z.string()).default([]),
      /** Where to save the recipe with every fit, for use on other cubes. */
      saveModel: path.optional(),
      /** Where to save the spectra that the last step found. */
      saveSpectra: path.optional(),
      /** Where to save every step's report, as HTML. */
      report: path.optional(),
      overwrite,
    }),
    title: ({ input }) => `Analysing ${basename(input)}`,
    async run(
      { input, output, recipe, words, saveModel, saveSpectra, overwrite, ...given },
      context,
    ) {
      const start = performance.now();
      const stored = recipe === undefined ? [] : (await readRecipe(recipe, context)).steps;
      const steps = [...stored, ...given.steps, ...stepsFromWords(words)].map((step) =>
        saveModel === undefined ? step : { ...step, keepFit: true },
      );
      if (saveModel !== undefined) checkRecipeName(saveModel);
      await refuseExisting([saveModel ?? [], saveSpectra ?? []].flat(), { overwrite });
      const result = await withReport(
        { report: given.report, overwrite },
        context,
        (task) => runRecipe({ steps }, input, output, { ...task, overwrite }),
        (page, run, warnings) =>
          writeRecipeReport(page, { ...run, input, output, warnings }, { overwrite }),
      );
      if (saveModel !== undefined) await writeRecipe(saveModel, result.recipe, { overwrite });
      if (saveSpectra !== undefined) {
        const found = result.reports.findLast((report) => report.spectra)?.spectra;
        if (!found)
          throw new SpectrabenchError('input', `${output} was written, but no step found spectra`);
        await writeSpectra(saveSpectra, found, { overwrite });
      }
      const { lines, samples, bands, reports, table } = result;
      return {
        lines,
        samples,
        bands,
        reports,
        ...(table && { rows: table.rows, preview: tableReport(table, ROWS_PRINTED) }),
        seconds: (performance.now() - start) / 1000,
      };
    },
  }),

  match: defineCommand({
    kind: 'query',
    input: z.object({
      spectra,
      library: path,
      measure: z.enum(MATCH_MEASURES).optional(),
      count: z.int().min(1).max(1000).optional(),
    }),
    async run({ spectra, library, ...options }, context) {
      const queries =
        typeof spectra === 'string'
          ? physicalSpectra(await readSpectra(spectra, context))
          : spectra;
      const entries = await readLibrary(library, context);
      return queries.values.map((values, index) => ({
        name: queries.names[index],
        matches: matchSpectrum({ ...queries, values }, entries, { ...context, ...options }),
      }));
    },
  }),

  /** With `append`, the spectra join those already in `output`, on its bands. */
  buildLibrary: defineCommand({
    kind: 'query',
    input: z.object({
      spectra: z.array(spectra).min(1),
      output: path,
      append: z.boolean().optional(),
      overwrite,
    }),
    async run({ spectra, output, append, overwrite }, context) {
      const build = async (
        options: OutputOptions,
        extend: boolean,
      ): Promise<{ spectra: number; bands: number }> => {
        const sets: SpectraSet[] = [];
        for (const each of extend ? [output, ...spectra] : spectra) {
          sets.push(...(typeof each === 'string' ? await readLibrary(each, context) : [each]));
        }
        const merged = mergeSpectra(sets, context);
        await writeSpectra(output, merged, options);
        return { spectra: merged.names.length, bands: merged.values[0].length };
      };
      return append ? revise(output, build) : build({ overwrite }, false);
    },
  }),
};
