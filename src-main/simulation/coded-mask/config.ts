import type { ValueOf } from '../../schema/field.js';
import { CODED_MASK_CONFIG } from '../../schema/simulators/coded-mask.js';
import { checkSettings, refuse } from '../settings.js';

export type CodedMaskConfig = ValueOf<typeof CODED_MASK_CONFIG>;

/** Checks settings, as parsed from YAML or JSON, and fills in the rest. */
export function checkConfig(given: unknown): CodedMaskConfig {
  const config = checkSettings(CODED_MASK_CONFIG.schema, given, 'The coded-mask config');
  const { pixels, pitch_cm, active_cm = 0, dead_pixels } = config.detector;
  if (active_cm > pitch_cm) {
    throw refuse('detector.active_cm', `is ${active_cm}, more than the pitch of ${pitch_cm} cm`);
  }
  if (config.mask.rank !== undefined && config.mask.kind === undefined) {
    throw refuse('mask.rank', 'belongs to a MURA: add "kind: mura"');
  }
  const stray = dead_pixels.findIndex(([i, j]) => i >= pixels[0] || j >= pixels[1]);
  if (stray >= 0) {
    throw refuse(`detector.dead_pixels.${stray}`, `lies outside the ${pixels.join(' x ')} pixels`);
  }
  return config;
}
