// The commands that work from files alone.
import { z } from 'zod';
import {
  calibrationFilesIn,
  fitCalibration,
  heedVerdict,
  saveFittedCalibration,
} from '../../calibration/calibrate.js';
import {
  readEfficiencyCurve,
  readLampSpectrum,
  readRadianceCurve,
  resolveLamp,
  type SpectralCurve,
} from '../../calibration/curve-files.js';
import { inputsOf, readCalibrationFrame, withChoices } from '../../calibration/frame-files.js';
import { lampInVacuum } from '../../calibration/lamps/lamps.js';
import { choicesSchema, FRAME_ROLES, MAX_SHOTS } from '../../calibration/session/schema.js';
import { signalToNoise, snrSettingsSchema } from '../../calibration/snr/snr.js';
import { fitWavelengths } from '../../calibration/spectrum/fit.js';
import { makeProvenance } from '../../formats/index.js';
import { type Cell, formatCsv } from '../../formats/text/index.js';
import { refuseExisting, writeWholeFile } from '../../platform/output.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';

const overwrite = z.boolean().optional();
const efficiency = z.union([z.number(), path]).optional();

export const frameFile = z.object({
  role: z.enum(FRAME_ROLES),
  path,
  exposureMs: z.number().positive().optional(),
  luminance: z.number().positive().optional(),
  orientation: z.string().max(100).optional(),
});

async function writeColumns(
  { output, overwrite }: { output?: string; overwrite?: boolean },
  columns: Record<string, Float64Array>,
): Promise<void> {
  if (!output) return;
  const values = Object.values(columns);
  const rows = Array.from(values[0], (_, row): Cell[] => values.map((column) => column[row]));
  await writeWholeFile(output, formatCsv([Object.keys(columns), ...rows]), { overwrite });
}

export const fileCommands = {
  fit: defineCommand({
    kind: 'job',
    title: () => 'Fitting a calibration',
    input: choicesSchema.extend({
      frames: z.array(frameFile).max(MAX_SHOTS),
      folder: path,
      overwrite,
    }),
    async run({ frames, folder, overwrite, ...choices }, task) {
      const start = performance.now();
      await refuseExisting(Object.values(calibrationFilesIn(folder)), { overwrite });
      const read = [];
      for (const file of frames)
        read.push({ ...file, frame: await readCalibrationFrame(file.path, { ...task, ...file }) });
      const fitted = await fitCalibration(await withChoices(inputsOf(read), choices, task), task);
      const sources = Object.fromEntries(
        frames.map(({ role, path }, index) => [`${role} (${index + 1})`, path]),
      );
      const provenance = await makeProvenance(
        'calibrate',
        { frames, ...choices },
        { ...sources, certificate: choices.certificateFile || undefined },
      );
      const files = await saveFittedCalibration(fitted, folder, { overwrite, sources, provenance });
      const { spectrum, uncertaintyPx, verdict, rows } = fitted.lamp;
      const { rmsNm, linesUsed, heldOutRmsNm = null, coveredNm } = spectrum;
      return {
        ...{ rmsNm, linesUsed, heldOutRmsNm, coveredNm, uncertaintyPx, grade: verdict.grade, rows },
        steps: fitted.reports.map(({ step, verdict }) => ({ step, ...verdict })),
        ...files,
        seconds: (performance.now() - start) / 1000,
      };
    },
  }),

  wavelengths: defineCommand({
    kind: 'query',
    input: choicesSchema
      .pick({ lines: true, vacuum: true, rangeNm: true, assignments: true })
      .extend({ path, output: path.optional(), overwrite }),
    async run(input, task) {
      const { pixels, counts } = await readLampSpectrum(input.path, task);
      const lamp = await resolveLamp(input.lines ?? 'HgAr', task);
      const [first, step] = [pixels[0], pixels[1] - pixels[0]];
      const { verdict, lines, ...fit } = fitWavelengths(counts, {
        lamp: input.vacuum ? lampInVacuum(lamp) : lamp,
        rangeNm: input.rangeNm,
        assignments: input.assignments?.map(({ column, nm }) => ({
          column: (column - first) / step,
          nm,
        })),
      });
      heedVerdict(verdict, input.path, task);
      const {
        wavelengthsNm,
        sigmaNm,
        rmsNm,
        linesUsed,
        heldOutRmsNm = null,
        coveredNm,
        uncertaintyNm,
      } = fit;
      await writeColumns(input, {
        pixel: pixels,
        wavelength_nm: wavelengthsNm,
        sigma_nm: sigmaNm,
        counts,
      });
      return {
        ...{ wavelengthsNm, rmsNm, linesUsed, heldOutRmsNm, coveredNm, uncertaintyNm },
        grade: verdict.grade,
        summary: verdict.summary,
        lines: lines.map(({ column, nm, source, status, residualNm, heldOutNm }) => ({
          pixel: first + step * column,
          nm,
          source,
          status,
          residualNm,
          heldOutNm,
        })),
      };
    },
  }),

  snr: defineCommand({
    kind: 'call',
    input: snrSettingsSchema.extend({
      radianceFile: path.optional(),
      /** Each a fraction, or the path of a curve. */
      quantumEfficiency: efficiency,
      gratingEfficiency: efficiency,
      output: path.optional(),
      overwrite,
    }),
    async run(input, task) {
      const curve = async (given?: number | string): Promise<number | SpectralCurve | undefined> =>
        typeof given === 'string' ? readEfficiencyCurve(given, task) : given;
      const result = signalToNoise(
        {
          ...input,
          radiance: input.radianceFile
            ? await readRadianceCurve(input.radianceFile, 'W/m²/sr/µm', task)
            : undefined,
          quantumEfficiency: await curve(input.quantumEfficiency),
          gratingEfficiency: await curve(input.gratingEfficiency),
        },
        task,
      );
      const { wavelengthsNm, snr, signalElectrons, noiseElectrons } = result;
      await writeColumns(input, {
        wavelength_nm: wavelengthsNm,
        snr,
        signal_electrons: signalElectrons,
        noise_electrons: noiseElectrons,
      });
      return result;
    },
  }),
};
