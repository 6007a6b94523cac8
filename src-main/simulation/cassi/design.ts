import { readYaml } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { validate } from '../../platform/validate.js';
import { respell } from '../../formats/text/respell.js';
import type { Field, ValueOf } from '../../schema/field.js';
import {
  ACQUISITION,
  CASSI,
  PATTERN,
  type PlaneSettings,
  SYSTEM,
} from '../../schema/simulators/cassi.js';
import { besideConfig } from '../settings.js';

export const DESIGN_PARTS = { system: SYSTEM, pattern: PATTERN, acquisition: ACQUISITION };

export type { PlaneSettings };
export type SystemSettings = ValueOf<typeof SYSTEM>;
export type PatternSettings = ValueOf<typeof PATTERN>['pattern'];
export type AcquisitionSettings = ValueOf<typeof ACQUISITION>;
export type Design = SystemSettings & ValueOf<typeof PATTERN> & AcquisitionSettings;

export const settingError = (field: string, message: string): SpectrabenchError =>
  new SpectrabenchError('input', message, { field });

const isTopKey = (key: string): boolean =>
  Object.keys(respell({ [key]: null }, CASSI.settings.schema, () => undefined) as object).length >
  0;

function parsePart<Value>(
  { schema }: Field<Value>,
  value: unknown,
  name: string,
  { onWarning }: TaskOptions,
): Value {
  const respelled = respell(value, schema, (key) => {
    if (!isTopKey(key))
      onWarning?.(`${name}: "${key.slice(0, 100)}" is not a setting, and is ignored`);
  });
  return validate(schema, respelled, name);
}

export const parseSystem = (
  value: unknown,
  name = 'System',
  task: TaskOptions = {},
): SystemSettings => parsePart(SYSTEM, value, name, task);

export const parsePattern = (
  value: unknown,
  name = 'Pattern',
  task: TaskOptions = {},
): PatternSettings => parsePart(PATTERN, value, name, task).pattern;

export const parseAcquisition = (
  value: unknown = {},
  name = 'Acquisition',
  task: TaskOptions = {},
): AcquisitionSettings => parsePart(ACQUISITION, value, name, task);

/** From one object that has the keys of all three files. */
export const parseDesign = (value: unknown, task: TaskOptions = {}): Design => ({
  ...parseSystem(value, 'Settings', task),
  pattern: parsePattern(value, 'Settings', task),
  ...parseAcquisition(value, 'Settings', task),
});

export interface DesignFiles {
  readonly system: string;
  /** This and `acquisition` are by default looked for in the system's file. */
  readonly pattern?: string;
  readonly acquisition?: string;
}

async function locate(section: { 'file path'?: string }, yamlPath: string): Promise<void> {
  const named = section['file path'];
  if (named) section['file path'] = await besideConfig(named, yamlPath);
}

/** A path inside a file is relative to that file, or else to the working folder. */
export async function readDesign(files: DesignFiles, task: TaskOptions = {}): Promise<Design> {
  const { system, pattern = system, acquisition = system } = files;
  const design = {
    ...parseSystem(await readYaml(system, task), system, task),
    pattern: parsePattern(await readYaml(pattern, task), pattern, task),
    ...parseAcquisition(await readYaml(acquisition, task), acquisition, task),
  };
  await locate(design.pattern, pattern);
  await locate(design.scene, acquisition);
  return design;
}

/** A checked copy with one setting changed. `key` is a dotted path, such as `pattern.ROM`. */
export function withSetting(design: Design, key: string, value: unknown): Design {
  const change = (section: unknown, [name, ...rest]: string[]): object => {
    const held = (section as Record<string, unknown> | undefined)?.[name];
    return { ...(section as object), [name]: rest.length > 0 ? change(held, rest) : value };
  };
  const onWarning = (): never => {
    throw new SpectrabenchError('usage', `There is no setting "${key}"`);
  };
  return parseDesign(change(design, key.split('.')), { onWarning });
}
