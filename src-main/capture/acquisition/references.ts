import type { AveragedFrame } from '../../camera/average.js';
import { type Camera, fullScaleOf } from '../../camera/camera.js';
import { isFeatureName } from '../../camera/features.js';
import {
  formatSetting,
  type SettingValues,
  settingValues,
  splitSettings,
} from '../../camera/settings.js';
import type { CaptureConditions } from '../../correction/calibration.js';
import { clippedPixels } from '../../correction/references/clipping.js';
import { conditionMismatches } from '../../correction/conditions.js';
import type { CorrectionPlan } from '../../correction/plan/plan.js';
import { countOf } from '../../correction/references/white.js';
import { SpectrabenchError } from '../../platform/errors.js';

export const REFERENCE_KINDS = ['dark', 'white'] as const;
export type ReferenceKind = (typeof REFERENCE_KINDS)[number];

/** More saturated pixels than this share are not just hot ones. */
export const MAX_SATURATED = 1e-3;
/** Of full scale: the least by which the mean of a white exceeds that of a dark. */
const MIN_CONTRAST = 0.01;
const MAX_DARK_LEVEL = 0.15;

export interface TakenFrame extends AveragedFrame {
  readonly conditions: CaptureConditions;
}

export interface ReferenceReport {
  readonly frames: number;
  readonly conditions: CaptureConditions;
  /** The mean of all pixels, in counts. */
  readonly level: number;
}

/** A reference after the same correction as the lines, [sample][band]. */
export interface ReferenceLine extends ReferenceReport {
  readonly values: Float32Array;
  /** Of a white: its values, with NaN where it is within the noise of the dark. */
  readonly usable?: Float32Array;
}

export type ByReference<T> = Partial<Record<ReferenceKind, T>>;

interface Kept extends ReferenceReport {
  readonly mean: Float32Array;
  readonly bandRanges: string;
  readonly features: SettingValues;
}

const bandRangesOf = (camera: Camera): string =>
  formatSetting(settingValues(camera.settings).bandRanges);

const featuresOf = (camera: Camera): SettingValues =>
  splitSettings(settingValues(camera.settings), isFeatureName)[1];

/** The dark and the white, kept as raw means so that they outlast a change of level. */
export class References {
  #kept: ByReference<Kept> = {};

  /** Refuses a frame that cannot be what it is taken for. */
  keep(kind: ReferenceKind, frame: TakenFrame, camera: Camera): void {
    const { mean, count, conditions } = frame;
    const fullScale = fullScaleOf(camera.format);
    const level = mean.reduce((sum, value) => sum + (value || 0), 0) / mean.length;
    const saturated = countOf(clippedPixels(frame, camera.format)) / mean.length;
    const refuse = (problem: string): never => {
      throw new SpectrabenchError('input', `The ${kind} was not kept: ${problem}`, { field: kind });
    };
    if (kind === 'dark' && level > MAX_DARK_LEVEL * fullScale) {
      refuse(`it reaches ${Math.round((100 * level) / fullScale)} % of full scale. Put the cap on`);
    }
    if (kind === 'white' && saturated > MAX_SATURATED) {
      refuse(`${(100 * saturated).toFixed(1)} % of its pixels are saturated. Shorten the exposure`);
    }
    const otherKind = kind === 'dark' ? 'white' : 'dark';
    const other = this.#kept[otherKind];
    const comparable =
      other && conditionMismatches(otherKind, other.conditions, conditions).length === 0;
    if (comparable && fullScale < Infinity) {
      const contrast = kind === 'white' ? level - other.level : other.level - level;
      if (contrast < MIN_CONTRAST * fullScale) {
        refuse(
          kind === 'white'
            ? 'it is no brighter than the dark. Take the cap off'
            : 'it is no darker than the white. Put the cap on',
        );
      }
    }
    this.#kept[kind] = {
      mean,
      level,
      frames: count,
      conditions,
      bandRanges: bandRangesOf(camera),
      features: featuresOf(camera),
    };
  }

  clear(): void {
    this.#kept = {};
  }

  reports(): ByReference<ReferenceReport> {
    return this.#map(({ frames, conditions, level }) => ({ frames, conditions, level }));
  }

  /** Those that have the frames' size. `compile` gives a plan for float32 frames. */
  lines(camera: Camera, compile: () => CorrectionPlan | undefined): ByReference<ReferenceLine> {
    const size = String([camera.format.rows, camera.format.columns]);
    const fits = ({ conditions }: Kept): boolean => String(conditions.frameSize) === size;
    const plan = Object.values(this.#kept).some(fits) ? compile() : undefined;
    return this.#map((kept) => {
      const { frames, conditions, level, mean } = kept;
      if (!fits(kept)) return undefined;
      return { frames, conditions, level, values: Float32Array.from(plan?.apply(mean) ?? mean) };
    });
  }

  /** What `conditionMismatches` cannot see. */
  settingWarnings(camera: Camera): string[] {
    const features = Object.entries(featuresOf(camera));
    const ofFeatures = Object.entries(this.#kept).flatMap(([kind, kept]) => {
      const changed = features.filter(([name, value]) => kept.features[name] !== value);
      const names = changed.map(([name]) => name).join(', ');
      return names
        ? [
            `The ${kind} was taken before ${names} changed: if that changes the counts, take a new ${kind}`,
          ]
        : [];
    });
    return [...this.#bandWarnings(camera), ...ofFeatures];
  }

  /** Other bands in a frame of the same size. */
  #bandWarnings(camera: Camera): string[] {
    const now = bandRangesOf(camera);
    const { columns } = camera.format;
    return Object.entries(this.#kept)
      .filter(([, kept]) => kept.bandRanges !== now && kept.conditions.frameSize?.[1] === columns)
      .map(
        ([kind, kept]) =>
          `The ${kind} was taken with band ranges ${kept.bandRanges}, but these frames have ${now}: go back to that, or take a new ${kind}`,
      );
  }

  #map<T>(convert: (kept: Kept) => T | undefined): ByReference<T> {
    const entries = Object.entries(this.#kept).map(([kind, kept]) => [kind, convert(kept)]);
    return Object.fromEntries(entries.filter(([, value]) => value)) as ByReference<T>;
  }
}
