// Any feature of a GenICam camera, found through its description rather than by a name that we know.
import koffi from 'koffi';
import type { CameraFeature } from '../../features.js';
import type { Pointer } from '../shared-library.js';
import type { Aravis } from './aravis.js';
import type { Features } from './features.js';

export interface Catalogue {
  /** `undefined` if the camera does not have it, as it is set now. */
  describe(name: string): CameraFeature | undefined;
  /** In the order of the camera's own menu. */
  list(): CameraFeature[];
}

// Values of Aravis's enumerations.
const ACCESS = { readOnly: 0, writeOnly: 1 };
const INVISIBLE = 0;

/** An enumeration is also an integer and a string, so the order matters. */
const TYPES = [
  ['command', 'gc_command_get_type'],
  ['choice', 'gc_enumeration_get_type'],
  ['switch', 'gc_boolean_get_type'],
  ['float', 'gc_float_get_type'],
  ['integer', 'gc_integer_get_type'],
  ['text', 'gc_string_get_type'],
] as const;

const ListLink = koffi.struct({ data: 'str', next: 'void *' });

/** Some features fail when they are read, which must not hide the others. */
function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function catalogueOf(arv: Aravis, camera: Pointer, features: Features): Catalogue {
  const nodeOf = (name: string): Pointer | null =>
    arv.device_get_feature(arv.camera_get_device(camera), name);

  function stateOf(name: string, type: CameraFeature['type'], isReadable: boolean): object {
    const read = <T>(get: () => T): T | undefined => (isReadable ? orNothing(get) : undefined);
    if (type === 'command') return {};
    if (type === 'switch') return { value: read(() => arv.camera_get_boolean(camera, name) !== 0) };
    if (type === 'text') return { value: read(() => features.text(name)) };
    if (type === 'choice')
      return { value: read(() => features.text(name)), choices: features.choices(name) };
    const knob = features.knob(name);
    const unitOf = type === 'float' ? arv.gc_float_get_unit : arv.gc_integer_get_unit;
    const unit = unitOf(nodeOf(name)) || undefined;
    return { value: read(knob.read), unit, ...orNothing(knob.limits) };
  }

  function describe(name: string): CameraFeature | undefined {
    const node = nodeOf(name);
    const type = node && TYPES.find(([, typeOf]) => arv.isA(node, arv[typeOf]()))?.[0];
    if (!type || !features.has(name)) return undefined;
    const access = arv.gc_feature_node_get_actual_access_mode(node);
    const description =
      arv.gc_feature_node_get_tooltip(node) ?? arv.gc_feature_node_get_description(node);
    return {
      name,
      type,
      isWritable: access !== ACCESS.readOnly && !arv.gc_feature_node_is_locked(node),
      description: description?.replace(/\s+/g, ' ').trim(),
      ...stateOf(name, type, access !== ACCESS.writeOnly),
    };
  }

  /** `seen` keeps a feature that is in two categories, or a category within itself, to one visit. */
  function* under(category: string, seen: Set<string>): Iterable<CameraFeature> {
    const root = nodeOf(category);
    for (let link = root && arv.gc_category_get_features(root); link;) {
      const { data: name, next } = koffi.decode(link, ListLink) as { data: string; next: Pointer };
      link = next;
      const node = seen.has(name) ? null : nodeOf(name);
      seen.add(name);
      if (!node || arv.gc_feature_node_get_visibility(node) === INVISIBLE) continue;
      if (arv.isA(node, arv.gc_category_get_type())) yield* under(name, seen);
      const feature = orNothing(() => describe(name));
      if (feature) yield { ...feature, category };
    }
  }

  return { describe, list: () => [...under('Root', new Set(['Root']))] };
}
