import { SpectrabenchError } from '../platform/errors.js';

/** The first and the last index, both included. */
export type IndexRange = readonly [number, number];
export type SettingValue = number | string | boolean | readonly IndexRange[];

/** The keys that mean the same on every camera that has them. A driver may add its own. */
export interface SettingValues {
  readonly exposureMs?: number;
  readonly gainDb?: number;
  /** Lines per second. */
  readonly lineRate?: number;
  readonly bitDepth?: number;
  /** One range of sensor rows: the horizontal crop. An empty list selects all. */
  readonly crop?: readonly IndexRange[];
  /** Ranges of sensor columns. An empty list selects all. */
  readonly bandRanges?: readonly IndexRange[];
  readonly binRows?: number;
  readonly binColumns?: number;
  /** One of `ORIENTATIONS`. Rows and columns are counted after it. */
  readonly orientation?: string;
  readonly [key: string]: SettingValue | undefined;
}

interface Described<Type extends string, Value> {
  readonly type: Type;
  readonly key: string;
  readonly label: string;
  /** As applied. */
  readonly value: Value;
  readonly hint?: string;
}

export interface NumberSetting extends Described<'number', number> {
  readonly unit?: string;
  readonly min: number;
  readonly max: number;
  readonly step?: number;
}

export interface ChoiceSetting extends Described<'choice', number | string> {
  readonly choices: readonly (number | string)[];
}

export interface RangesSetting extends Described<'ranges', readonly IndexRange[]> {
  /** How many indices the axis has. */
  readonly length: number;
  /** Ranges are widened to whole blocks of this many indices. */
  readonly grid: number;
  readonly maxRanges: number;
}

export type CameraSetting =
  NumberSetting | ChoiceSetting | RangesSetting | Described<'switch', boolean>;

export const settingValues = (settings: readonly CameraSetting[]): SettingValues =>
  Object.fromEntries(settings.map(({ key, value }) => [key, value]));

/** Those whose keys do not pass the test, then those that do. */
export function splitSettings(
  values: SettingValues,
  passes: (key: string) => boolean,
): [SettingValues, SettingValues] {
  const part = (wanted: boolean): SettingValues =>
    Object.fromEntries(Object.entries(values).filter(([key]) => passes(key) === wanted));
  return [part(false), part(true)];
}

function refuse(setting: CameraSetting, problem: string): never {
  throw new SpectrabenchError('input', `${setting.label} ${problem}`, { field: setting.key });
}

function fitNumber(setting: NumberSetting, wanted: SettingValue): number {
  if (typeof wanted !== 'number' || !Number.isFinite(wanted) || (wanted < 0 && setting.min >= 0)) {
    refuse(
      setting,
      `is ${String(wanted)}; it takes a number from ${setting.min} to ${setting.max}`,
    );
  }
  const { min, max, step } = setting;
  const stepped = step ? Number((Math.round(wanted / step) * step).toPrecision(12)) : wanted;
  return Math.min(max, Math.max(min, stepped));
}

/** Widens each range to the grid, sorts them, and joins those that touch. */
function fitRanges(setting: RangesSetting, wanted: SettingValue): IndexRange[] {
  const { length, grid, maxRanges } = setting;
  if (typeof wanted !== 'object') refuse(setting, 'takes ranges, such as 0-50');
  const joined: [number, number][] = [];
  for (const [first, last] of wanted.toSorted((a, b) => a[0] - b[0])) {
    if (![first, last].every(Number.isInteger) || first < 0 || first > last || first >= length) {
      refuse(setting, `has the range ${first}-${last}; a range rises, within 0-${length - 1}`);
    }
    const from = first - (first % grid);
    const to = Math.min(length, last - (last % grid) + grid) - 1;
    const previous = joined.at(-1);
    if (previous && from <= previous[1] + 1) previous[1] = Math.max(previous[1], to);
    else joined.push([from, to]);
  }
  if (joined.length > maxRanges) {
    refuse(setting, `has ${joined.length} separate ranges; this camera reads at most ${maxRanges}`);
  }
  return joined.length > 0 ? joined : [[0, length - 1]];
}

function fitSetting(setting: CameraSetting, wanted: SettingValue): SettingValue {
  switch (setting.type) {
    case 'number':
      return fitNumber(setting, wanted);
    case 'ranges':
      return fitRanges(setting, wanted);
    case 'switch':
      return typeof wanted === 'boolean' ? wanted : refuse(setting, 'is either true or false');
    case 'choice':
      return (
        setting.choices.find((choice) => String(choice) === String(wanted)) ??
        refuse(setting, `is ${String(wanted)}; this camera offers ${setting.choices.join(', ')}`)
      );
  }
}

/** The nearest values that the settings allow. What has no near value, or no setting, is refused. */
export function fitSettings(
  settings: readonly CameraSetting[],
  changes: SettingValues,
): SettingValues {
  const fitted: Record<string, SettingValue> = {};
  for (const [key, wanted] of Object.entries(changes)) {
    if (wanted === undefined) continue;
    const setting = settings.find((each) => each.key === key);
    if (!setting) {
      const keys = settings.map((each) => each.key).join(', ');
      const message = `This camera has no setting "${key}"; it has ${keys}`;
      throw new SpectrabenchError('input', message, { field: key });
    }
    fitted[key] = fitSetting(setting, wanted);
  }
  return fitted;
}

export const formatSetting = (value: SettingValue | undefined): string =>
  typeof value === 'object' ? value.map((range) => range.join('-')).join(',') : String(value);
