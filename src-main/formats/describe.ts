import type { Cube } from '../cube/cube.js';
import type { CubeHeader, Interleave } from '../cube/header.js';
import { ignoredRange } from '../cube/ignore-value.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';
import type { FormatName, OpenOptions } from './format.js';
import { openCubeFile } from './open.js';
import type { RecordingReport } from './recording-state.js';

export interface DescribeOptions extends OpenOptions {
  /** Reads every value, for the statistics. */
  readonly stats?: boolean;
  readonly at?: readonly (readonly [line: number, sample: number, band: number])[];
}

/** Of the finite values as stored, an ignore value included. */
export interface StoredStatistics {
  readonly sum: number;
  readonly min: number | null;
  readonly max: number | null;
  readonly mean: number | null;
  readonly nonFinite: number;
  /** How many equal the ignore value. */
  readonly ignored: number;
}

export interface CubeDescription
  extends
    Omit<
      CubeHeader,
      'wavelengthsNm' | 'units' | 'lineTimesNs' | 'lineTemperaturesC' | 'linesLostBefore'
    >,
    Partial<StoredStatistics> {
  readonly format: FormatName;
  readonly files: readonly string[];
  readonly variable?: string;
  readonly interleave: Interleave | null;
  readonly wavelengthsNm: readonly number[] | null;
  readonly units: string | null;
  /** Of the first and last line, in ISO 8601. */
  readonly startTime?: string;
  readonly endTime?: string;
  readonly linesLost?: number;
  /** How the recording ended, if the file says. */
  readonly recording?: RecordingReport;
  /** As stored, one for each of `at`; null where it is not finite. */
  readonly values?: readonly (number | null)[];
}

/** Short runs are summed apart, which keeps the rounding error of a long sum small. */
const RUN = 4096;

async function storedStatistics(
  cube: Cube,
  { signal, onProgress }: TaskOptions,
): Promise<StoredStatistics> {
  const [low, high] = ignoredRange(cube.header);
  const total = { sum: 0, min: Infinity, max: -Infinity, nonFinite: 0, ignored: 0 };
  const addRun = (values: Float64Array): void => {
    let { min, max } = total;
    let sum = 0;
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value - value !== 0) {
        total.nonFinite++;
        continue;
      }
      sum += value;
      if (value < min) min = value;
      if (value > max) max = value;
      if (value <= high && value >= low) total.ignored++;
    }
    Object.assign(total, { sum: total.sum + sum, min, max });
  };
  for await (const { data } of cube.blocks({
    dtype: 'float64',
    reuse: true,
    anyOrder: true,
    signal,
    onProgress,
  })) {
    for (let at = 0; at < data.length; at += RUN) addRun(data.subarray(at, at + RUN));
  }
  const count = cube.lines * cube.samples * cube.bands - total.nonFinite;
  return count > 0
    ? { ...total, mean: total.sum / count }
    : { ...total, min: null, max: null, mean: null };
}

async function valueAt(
  cube: Cube,
  [lines, samples, bands]: readonly [number, number, number],
): Promise<number | null> {
  if (
    ![lines, samples, bands].every(
      (index, axis) => index >= 0 && index < [cube.lines, cube.samples, cube.bands][axis],
    )
  ) {
    throw new SpectrabenchError(
      'input',
      `${lines},${samples},${bands} is outside the cube, whose last line, sample and band are ${cube.lines - 1},${cube.samples - 1},${cube.bands - 1}`,
      { field: 'at' },
    );
  }
  const value = Number((await cube.read({ lines, samples, bands })).data[0]);
  return Number.isFinite(value) ? value : null;
}

const isoTime = (ns: bigint | undefined): string | undefined =>
  ns === undefined ? undefined : new Date(Number(ns / 1_000_000n)).toISOString();

/** What `spectrabench info` prints. */
export async function describeCube(
  name: string,
  options: DescribeOptions = {},
): Promise<CubeDescription> {
  const { cube, ...facts } = await openCubeFile(name, options);
  try {
    const { lineTimesNs, lineTemperaturesC, linesLostBefore, ...header } = cube.header;
    const values = [];
    for (const position of options.at ?? []) values.push(await valueAt(cube, position));
    return {
      ...facts,
      ...header,
      interleave: facts.interleave ?? null,
      wavelengthsNm: header.wavelengthsNm ?? null,
      units: header.units ?? null,
      startTime: isoTime(lineTimesNs?.at(0)),
      endTime: isoTime(lineTimesNs?.at(-1)),
      linesLost: linesLostBefore?.reduce((sum, count) => sum + count, 0),
      ...(options.stats && (await storedStatistics(cube, options))),
      ...(values.length > 0 && { values }),
    };
  } finally {
    await cube.close();
  }
}
