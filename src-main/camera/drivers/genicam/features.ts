import koffi from 'koffi';
import { messageOf, SpectrabenchError } from '../../../platform/errors.js';
import type { Knob } from '../sensor/sensor.js';
import type { Pointer } from '../shared-library.js';
import type { Aravis } from './aravis.js';
import { type Catalogue, catalogueOf } from './catalogue.js';

/** A GenICam camera's features, by name. */
export interface Features {
  /** Whether the camera has it, as it is set now. */
  has(name: string): boolean;
  knob(name: string): Knob;
  text(name: string): string;
  set(name: string, value: string | boolean): void;
  choices(name: string): string[];
  execute(name: string): void;
  readonly catalogue?: Catalogue;
}

/** Aravis's messages do not say which camera they are about. */
export function naming<T>(subject: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw new SpectrabenchError('device', `${subject}: ${messageOf(cause)}`, { cause });
  }
}

export function featuresOf(arv: Aravis, camera: Pointer, cameraName: string): Features {
  const named = <T>(work: () => T): T => naming(cameraName, work);
  const nodeOf = (name: string): Pointer | null =>
    arv.device_get_feature(arv.camera_get_device(camera), name);

  function list<T>(duplicate: Aravis['camera_new'], name: string, type: string): T[] {
    const count = [0];
    const items = named(() => duplicate(camera, name, count));
    if (!items) return [];
    const decoded = koffi.decode(items, type, count[0]) as ArrayLike<T>;
    arv.free(items);
    return Array.from(decoded);
  }

  function knob(name: string): Knob {
    const node = nodeOf(name);
    if (!node) throw new SpectrabenchError('device', `${cameraName} has no feature ${name}`);
    const isFloat = arv.isA(node, arv.gc_float_get_type());
    const [get, set, getBounds] = isFloat
      ? [arv.camera_get_float, arv.camera_set_float, arv.camera_get_float_bounds]
      : [arv.camera_get_integer, arv.camera_set_integer, arv.camera_get_integer_bounds];
    // Hikrobot's binning is an enumeration.
    const choices = (): number[] | undefined =>
      arv.isA(node, arv.gc_enumeration_get_type())
        ? list<bigint>(arv.camera_dup_available_enumerations, name, 'int64_t').map(Number)
        : undefined;
    return {
      read: () => Number(named(() => get(camera, name))),
      write: (value) => named(() => set(camera, name, isFloat ? value : Math.round(value))),
      choices,
      limits() {
        const listed = choices();
        if (listed) return { min: Math.min(...listed), max: Math.max(...listed) };
        const [min, max] = [[0], [0]];
        named(() => getBounds(camera, name, min, max));
        const step = isFloat
          ? undefined
          : Number(named(() => arv.camera_get_integer_increment(camera, name)));
        return { min: Number(min[0]), max: Number(max[0]), step };
      },
    };
  }

  const features: Features = {
    knob,
    has: (name) => named(() => arv.camera_is_feature_available(camera, name)) !== 0,
    text: (name) => named(() => arv.camera_get_string(camera, name)) ?? '',
    set: (name, value) =>
      named(() =>
        typeof value === 'string'
          ? arv.camera_set_string(camera, name, value)
          : arv.camera_set_boolean(camera, name, Number(value)),
      ),
    choices: (name) => list(arv.camera_dup_available_enumerations_as_strings, name, 'str'),
    execute: (name) => named(() => arv.camera_execute_command(camera, name)),
  };
  return { ...features, catalogue: catalogueOf(arv, camera, features) };
}
