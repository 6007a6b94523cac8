import type { DarkModel, SensorMap } from '../../correction/calibration.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { straightLine } from '../maths/regression.js';
import {
  mean,
  median,
  quantile,
  robustDeviation,
  spreadIndices,
} from '../../numerics/statistics.js';
import { figure, percent, type Verdict, verdictOf } from '../verdict.js';
import { type CalibrationFrame, checkFrame, saturationOf } from './frame.js';

/** Why a pixel is bad; the values are bits. */
export const BAD_PIXEL = { hot: 1, unsteady: 2, dead: 4 } as const;

export interface DarkFit {
  readonly dark: DarkModel;
  readonly badPixels: SensorMap<Uint8Array>;
  readonly badCount: number;
  /** Medians over the sensor. */
  readonly biasDn: number;
  readonly rateDnPerMs: number | undefined;
  /** Absent unless the frames came with their variance. */
  readonly readNoiseDn: number | undefined;
  /** The sensor's mean count at each exposure. */
  readonly levels: readonly { readonly exposureMs: number; readonly meanDn: number }[];
  readonly verdict: Verdict;
}

const SAMPLE = 20_000;
const HOT_DEVIATIONS = 8;
/** Of full scale: no sensor's bias is this high. */
const BRIGHTEST_DARK = 0.4;

/** A dark is level, and light makes one part of the spectrum much brighter than another. */
function requireDark(frame: CalibrationFrame, sample: readonly number[]): void {
  const { columns, data, conditions } = frame;
  const zones = Array.from({ length: 8 }, (): number[] => []);
  for (const pixel of sample)
    zones[Math.floor((8 * (pixel % columns)) / columns)].push(data[pixel]);
  const levels = zones.map(median);
  const grain = robustDeviation(sample.map((pixel) => data[pixel] - data[pixel ? pixel - 1 : 1]));
  const spread = Math.max(...levels) - Math.min(...levels);
  const fullScale = 2 ** (conditions?.bitDepth ?? Infinity);
  const level = median(levels);
  const brightest = quantile(
    sample.map((pixel) => Math.min(data[pixel], data[(pixel + columns) % data.length])),
    0.995,
  );
  const uneven =
    spread > Math.max(4 * grain, 0.2 * level, 2) ||
    brightest - level > Math.max(30 * grain, level, 10);
  if (uneven || level > BRIGHTEST_DARK * fullScale) {
    const message = `The dark frame has light in it, from ${figure(Math.min(...levels), 3)} to ${figure(Math.max(brightest, ...levels), 3)} counts: put the cap on`;
    throw new SpectrabenchError('input', message, { field: 'dark' });
  }
}

/** A straight line through each pixel's counts against exposure, leaving out saturated ones. */
function fitPixels(frames: readonly CalibrationFrame[], times: readonly number[]): DarkModel {
  const { rows, columns } = frames[0];
  const [bias, rate] = [new Float32Array(rows * columns), new Float32Array(rows * columns)];
  const limits = frames.map((frame) =>
    frame.conditions?.bitDepth ? saturationOf(frame) : Infinity,
  );
  const weights = frames.map(({ count = 1 }) => count);
  for (let pixel = 0; pixel < bias.length; pixel++) {
    let n = 0, t = 0, tt = 0, y = 0, ty = 0; // prettier-ignore
    for (let i = 0; i < frames.length; i++) {
      const value = frames[i].data[pixel];
      if (value >= limits[i] && n > 0) continue;
      n += weights[i];
      t += weights[i] * times[i];
      tt += weights[i] * times[i] ** 2;
      y += weights[i] * value;
      ty += weights[i] * times[i] * value;
    }
    const spread = n * tt - t * t;
    rate[pixel] = spread > 1e-9 * n * tt ? (n * ty - t * y) / spread : 0;
    bias[pixel] = (y - rate[pixel] * t) / n;
  }
  return { biasDn: { rows, columns, data: bias }, rateDnPerMs: { rows, columns, data: rate } };
}

function findBadPixels(frames: readonly CalibrationFrame[], sample: readonly number[]): Uint8Array {
  const bad = new Uint8Array(frames[0].data.length);
  const { data } = frames[frames.length - 1];
  const counts = sample.map((pixel) => data[pixel]);
  const hot = median(counts) + HOT_DEVIATIONS * Math.max(0.5, robustDeviation(counts));
  for (let pixel = 0; pixel < bad.length; pixel++)
    if (data[pixel] > hot) bad[pixel] = BAD_PIXEL.hot;
  const { variance, count = 1 } = frames[0];
  if (!variance || count < 4) return bad;
  // A variance from few frames is itself noisy, so the limit widens with fewer.
  const unsteady =
    Math.max(0.25, median(sample.map((pixel) => variance[pixel]))) * (9 + 40 / (count - 1));
  for (let pixel = 0; pixel < bad.length; pixel++)
    if (variance[pixel] > unsteady) bad[pixel] |= BAD_PIXEL.unsteady;
  return bad;
}

/** Bias, dark rate, read noise and bad pixels, from capped frames at one exposure or more. */
export function fitDark(darks: readonly CalibrationFrame[]): DarkFit {
  if (darks.length === 0)
    throw new SpectrabenchError('input', 'There is no dark frame', { field: 'dark' });
  const timeOf = ({ conditions }: CalibrationFrame): number => conditions?.exposureMs ?? 0;
  if (darks.length > 1 && darks.some((frame) => timeOf(frame) <= 0)) {
    throw new SpectrabenchError('input', 'Each of several dark frames needs its exposure', {
      field: 'dark',
    });
  }
  const frames = [...darks].sort((a, b) => timeOf(a) - timeOf(b));
  const times = frames.map(timeOf);
  const { rows, columns } = frames[0];
  const sample = spreadIndices(rows * columns, SAMPLE);
  for (const frame of frames) {
    checkFrame(frame, 'dark', frames[0]);
    requireDark(frame, sample);
  }
  const dark = fitPixels(frames, times);
  const bad = findBadPixels(frames, sample);
  const badCount = bad.reduce((count, flags) => count + Number(flags > 0), 0);
  const good = sample.filter((pixel) => !bad[pixel]);
  const over = (values: ArrayLike<number>): number[] => good.map((pixel) => values[pixel]);

  const repeated = frames.filter(({ variance, count = 1 }) => variance && count > 1);
  const variances = repeated.map(({ variance }) => mean(over(variance ?? [])));
  const [atZero, growth] = straightLine(repeated.map(timeOf), variances);
  const readNoiseDn =
    repeated.length === 0
      ? undefined
      : Math.sqrt(growth > 0 && atZero > 0 ? atZero : Math.min(...variances));
  const biasDn = median(over(dark.biasDn.data));
  const hasRate = times[times.length - 1] > 1.5 * times[0];
  const clipped = over(frames[0].data).filter((count) => count <= 0).length / good.length;
  const noise = readNoiseDn === undefined ? '' : `, read noise ${figure(readNoiseDn, 3)} counts`;
  return {
    dark,
    badPixels: { rows, columns, data: bad },
    badCount,
    biasDn,
    rateDnPerMs: hasRate ? median(over(dark.rateDnPerMs.data)) : undefined,
    readNoiseDn,
    levels: frames.map(({ data }, i) => ({ exposureMs: times[i], meanDn: mean(over(data)) })),
    verdict: verdictOf(`Bias ${figure(biasDn, 3)} counts${noise}, ${badCount} bad pixels`, [
      !hasRate && [
        'fair',
        'One exposure cannot tell bias from dark current: add a dark at twice the exposure or more',
      ],
      readNoiseDn === undefined && ['fair', 'Read noise needs several frames at one exposure'],
      (clipped > 0.01 || biasDn < 2 * (readNoiseDn ?? 0)) && [
        'fair',
        "Dark counts are cut off at zero, which hides weak signal and noise: raise the camera's black level",
      ],
      badCount > 0.02 * bad.length && [
        'fair',
        `${percent(badCount / bad.length)} of the pixels are bad: let the sensor cool, or check for stray light`,
      ],
    ]),
  };
}
