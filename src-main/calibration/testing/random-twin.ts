// Calibrates a twin drawn at random, and scores the result against the twin's own truth.
import type { TwinOptions } from '../../camera/twin/model.js';
import { Twin, type TwinShot } from '../../camera/twin/twin.js';
import { Random } from '../../numerics/random.js';
import type { CalibrationFrame } from '../frames/frame.js';
import { fitKeystone } from '../frames/keystone.js';
import { fitLampFrame } from '../frames/lamp.js';
import { findSlit } from '../frames/slit.js';
import { namedLamp } from '../lamps/lamps.js';
import { evenlySpaced } from '../../numerics/statistics.js';

export const TOLERANCE_PX = 0.1;

export function twinFrame(twin: Twin, count: number, shot: TwinShot): CalibrationFrame {
  const { rows, columns, mean, variance } = twin.average(count, shot);
  const conditions = { exposureMs: shot.exposureMs ?? 10, bitDepth: twin.model.bitDepth };
  return { rows, columns, data: mean, variance, count, conditions };
}

/** A lamp, then the limits of the shortest and of the longest wavelength on the sensor. */
const BENCHES = [
  ['HgAr', 350, 430, 800, 1050],
  ['HgAr', 380, 540, 830, 1000],
  ['HgNe', 380, 430, 700, 900],
  ['Ne', 520, 580, 720, 900],
  ['Ar', 640, 690, 860, 1000],
  ['Kr', 400, 550, 830, 950],
  ['Xe', 420, 460, 850, 1020],
  ['NeAr', 540, 600, 850, 1000],
] as const;

export function randomBench(seed: number) {
  const random = new Random(seed);
  const [lamp, ...limits] = BENCHES[seed % BENCHES.length];
  const ends = [random.uniform(limits[0], limits[1]), random.uniform(limits[2], limits[3])];
  const [firstNm, lastNm] = random.uniform() < 0.5 ? ends : ends.reverse();
  const options: TwinOptions = {
    seed,
    firstNm,
    lastNm,
    rows: 160 + random.integer(240),
    columns: 800 + random.integer(900),
    bitDepth: [8, 10, 12, 12][random.integer(4)],
    bow: random.uniform(-0.025, 0.025),
    twist: random.uniform(-0.008, 0.008),
    smilePx: random.uniform(-6, 6),
    smileGrowth: random.uniform(-0.4, 0.4),
    tiltPx: random.uniform(-3, 3),
    keystonePx: random.uniform(-2.5, 2.5),
    lineWidthPx: random.uniform(2, 5.5),
    marginBefore: random.uniform(0, 0.15),
    marginAfter: random.uniform(0, 0.15),
    vignetting: random.uniform(0.05, 0.5),
    readNoiseElectrons: random.uniform(3, 25),
    hotPixels: random.uniform(0, 1e-3),
  };
  // Heights stray from the list's by a factor of two, as one standard deviation.
  const lines = namedLamp(lamp).lines.map(({ nm, strength }) => ({
    nm,
    intensity: strength * 2 ** random.normal(),
  }));
  const level = random.uniform(0.3, 2);
  const light = { kind: 'lamp', lines, level, continuum: random.uniform(0, 0.02) } as const;
  return { lamp, options, light, frames: 1 + random.integer(4) };
}

export interface TwinScore {
  readonly lamp: string;
  /** The worst errors in pixels over the lit rows; wavelength and smile between the outermost lines. */
  readonly wavelengthPx: number;
  readonly smilePx: number;
  readonly keystonePx: number;
  readonly accurate: boolean;
  readonly reportedGood: boolean;
  readonly wrongButGood: boolean;
  readonly notes: readonly string[];
}

export function scoreRandomTwin(seed: number): TwinScore {
  const { lamp, options, light, frames } = randomBench(seed);
  const twin = new Twin(options);
  const { optics, model } = twin;
  const score = { lamp, wavelengthPx: 0, smilePx: 0, keystonePx: 0 };
  try {
    const { rows } = findSlit(twinFrame(twin, 1, { light: { kind: 'white' } }));
    const fit = fitLampFrame(twinFrame(twin, frames, { light }), { lamp, rows });
    const keystone = fitKeystone(twinFrame(twin, frames, { light: { kind: 'stripes' } }), { rows });
    const errorAt = (row: number, column: number) =>
      (fit.wavelengthMap.data[row * model.columns + column] - optics.wavelengthNm(row, column)) /
      optics.nmPerColumn(row, column);
    for (const row of evenlySpaced(rows[0], rows[1] - 1, 11).map(Math.round)) {
      for (const column of evenlySpaced(...fit.spectrum.coveredColumns, 41).map(Math.round)) {
        const smile = errorAt(row, column) - errorAt((rows[0] + rows[1]) >> 1, column);
        score.wavelengthPx = Math.max(score.wavelengthPx, Math.abs(errorAt(row, column)));
        score.smilePx = Math.max(score.smilePx, Math.abs(smile));
      }
      for (const column of evenlySpaced(0, model.columns - 1, 11).map(Math.round)) {
        const error =
          keystone.keystoneMap.data[row * model.columns + column] - optics.keystonePx(row, column);
        score.keystonePx = Math.max(score.keystonePx, Math.abs(error));
      }
    }
    const lampRight = Math.max(score.wavelengthPx, score.smilePx) < TOLERANCE_PX;
    const keystoneRight = score.keystonePx < TOLERANCE_PX;
    const [lampGood, keystoneGood] = [fit, keystone].map(({ verdict }) => verdict.grade === 'good');
    return {
      ...score,
      accurate: lampRight && keystoneRight,
      reportedGood: lampGood && keystoneGood,
      wrongButGood: (lampGood && !lampRight) || (keystoneGood && !keystoneRight),
      notes: [...fit.verdict.notes, ...keystone.verdict.notes],
    };
  } catch (error) {
    return {
      ...score,
      accurate: false,
      reportedGood: false,
      wrongButGood: false,
      notes: [String(error)],
    };
  }
}
