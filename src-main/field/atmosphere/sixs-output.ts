import { indexOf, valueAt } from '../../correction/plan/curves.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { clearSkySpectrum } from './clear-sky.js';
import type { SkyConditions } from './conditions.js';
import type { AtmosphereSpectrum } from './spectrum.js';
import { RADIANS } from './sun.js';

export interface SweepRow {
  readonly wavelengthNm: number;
  readonly gas: number;
  readonly down: number;
  readonly up: number;
  readonly albedo: number;
  /** A reflectance, or NaN. */
  readonly path: number;
  /** W/m²/µm on the date, of which `dateFactor` is the share. */
  readonly solar: number;
  readonly dateFactor: number;
}

const CELL = 7;
/** The built-in path radiance is scaled to 6S's over this many of its last good rows. */
const JOINING_ROWS = 40;

export function parseSweep(output: string): SweepRow[] {
  const lines = output.split(/\r?\n/);
  const heading = lines.findIndex((line) => /^\* wave +total/.test(line));
  const rows: SweepRow[] = [];
  let at = heading + 3;
  for (; heading >= 0 && /^\*\d\.\d{4} /.test(lines[at] ?? ''); at++) {
    const cell = (i: number): number => parseFloat(lines[at].slice(1 + i * CELL, (i + 1) * CELL));
    const [microns, gas, down, up, albedo, path, solar, , , dateFactor] = Array.from(
      { length: 10 },
      (_, i) => cell(i),
    );
    const wavelengthNm = Math.round(microns * 1e4) / 10;
    if (lines[at].trimEnd().endsWith('*') && Number.isNaN(gas + down + up + albedo + solar)) {
      const message = `6S gave no transmittance at ${wavelengthNm} nm for these conditions; the built-in model does`;
      throw new SpectrabenchError('format', message);
    }
    rows.push({ wavelengthNm, gas, down, up, albedo, path, solar, dateFactor });
  }
  if (rows.length < 2) {
    const message = 'The program printed no table of wavelengths: is it 6SV?';
    throw new SpectrabenchError('format', message);
  }
  if (!lines.slice(at).some((line) => line.includes('integrated values'))) {
    throw new SpectrabenchError('format', "6S's output is cut off");
  }
  return rows;
}

/** Close to the ground, 6S takes the logarithm of a Rayleigh term that has become zero. */
function fillPath(
  { wavelengthsNm, path }: AtmosphereSpectrum,
  conditions: SkyConditions,
  { onWarning }: TaskOptions,
): void {
  const lost = [...path.keys()].filter((i) => Number.isNaN(path[i]));
  if (lost.length === 0) return;
  const model = clearSkySpectrum(conditions);
  const modelled = wavelengthsNm.map((nm) => valueAt(model.path, indexOf(model.wavelengthsNm, nm)));
  const joint = (values: Float64Array): number =>
    values.subarray(Math.max(0, lost[0] - JOINING_ROWS), lost[0]).reduce((a, b) => a + b, 0);
  const scale = joint(path) > 0 && joint(modelled) > 0 ? joint(path) / joint(modelled) : 1;
  for (const i of lost) path[i] = scale * modelled[i];
  if (conditions.heightKm === 0) return;
  onWarning?.(
    `6S gave no path radiance at ${lost.length} wavelengths from ${wavelengthsNm[lost[0]]} nm, as it does for a low sensor; the built-in model's stands in`,
  );
}

export function spectrumOfSweep(
  rows: readonly SweepRow[],
  conditions: SkyConditions,
  task: TaskOptions = {},
): AtmosphereSpectrum {
  const { earthSunFactor, sunZenithDeg } = conditions;
  const level = (earthSunFactor * Math.cos(sunZenithDeg * RADIANS)) / Math.PI;
  const sunlight = (row: SweepRow): number => (level * row.solar) / row.dateFactor;
  const column = (of: (row: SweepRow) => number): Float64Array => Float64Array.from(rows, of);
  const spectrum = {
    wavelengthsNm: column((row) => row.wavelengthNm),
    path: column((row) => sunlight(row) * row.path),
    gain: column((row) => sunlight(row) * row.gas * row.down * row.up),
    albedo: column((row) => row.albedo),
    gasTransmittance: column((row) => row.gas),
  };
  fillPath(spectrum, conditions, task);
  return spectrum;
}
