// The engine reads keys, words and numbers however they are spelled, so the form must too.
import { foldName } from '../../../src-main/schema/fold-name.js';
import { isRecord, respell } from '../../../src-main/formats/text/respell.js';
import { mapFields } from '../../../src-main/schema/field.js';
import { valueAt } from '../../../src-main/schema/form.js';
import type { Simulator } from '../../../src-main/schema/simulators/simulator.js';
import type { Settings } from './yaml-text.js';

/** One of our dotted keys as `file` has it: pymatcal's files have "N voxels" or "N-voxels". */
export function keyIn(file: Settings, simulator: Simulator, key: string): string {
  let parent: unknown = file;
  const parts = (simulator.placeOf?.(file, key) ?? key).split('.').map((part) => {
    const names = isRecord(parent) ? Object.keys(parent) : [];
    const name = names.find((each) => foldName(each) === foldName(part)) ?? part;
    parent = valueAt(parent, name);
    return name;
  });
  return parts.join('.');
}

/** What `file` sets, in our spelling. Keys that the simulator does not know are left out. */
export const inOurSpelling = (file: Settings, simulator: Simulator): Settings =>
  mapFields(simulator.settings.members ?? {}, ({ schema }, key) =>
    respell(valueAt(file, keyIn(file, simulator, key)), schema, () => undefined),
  );
