import { SpectrabenchError } from '../../../platform/errors.js';
import {
  type CameraFeature,
  checkFeatureValue,
  type FeatureValue,
  settingOfFeature,
} from '../../features.js';
import type { CameraSetting, SettingValues } from '../../settings.js';
import type { SensorFeatures } from './sensor.js';

const MOST_SUGGESTED = 8;

/** The features that a user has set by name, in the order in which they were last set. */
export class OtherFeatures {
  readonly #features: SensorFeatures;
  readonly #written = new Map<string, { feature: CameraFeature; value: FeatureValue }>();

  constructor(features: SensorFeatures) {
    this.#features = features;
  }

  list(names?: readonly string[]): CameraFeature[] {
    return names ? names.map((name) => this.#describe(name)) : this.#features.list();
  }

  /** One at a time, since a selector decides what the features after it mean. */
  write(changes: SettingValues): void {
    for (const [name, wanted] of Object.entries(changes)) {
      if (wanted === undefined) continue;
      const feature = this.#describe(name);
      const value = checkFeatureValue(feature, wanted);
      this.#features.write(feature, value);
      if (feature.type === 'command') continue;
      if (this.#written.get(name)?.value === value) continue;
      this.#forgetSelectedBy(name);
      this.#written.delete(name);
      this.#written.set(name, { feature, value: this.#features.describe(name)?.value ?? value });
    }
  }

  get settings(): CameraSetting[] {
    return Array.from(this.#written.values(), ({ feature, value }) =>
      settingOfFeature(feature, value),
    );
  }

  /** They were set under another choice, and would be set again under this one. `XSelector` selects `X…`. */
  #forgetSelectedBy(selector: string): void {
    const subject = /^(.+)Selector$/.exec(selector)?.[1];
    for (const name of this.#written.keys())
      if (subject && name.startsWith(subject)) this.#written.delete(name);
  }

  #describe(name: string): CameraFeature {
    const found = this.#features.describe(name);
    if (found) return found;
    const alike = this.#features
      .list()
      .map((feature) => feature.name)
      .filter((other) => other.toLowerCase().includes(name.toLowerCase()))
      .slice(0, MOST_SUGGESTED);
    const advice = alike.length > 0 ? `; it has ${alike.join(', ')}` : '';
    const message = `This camera has no feature "${name}" as it is set now${advice}`;
    throw new SpectrabenchError('input', message, { field: name });
  }
}
