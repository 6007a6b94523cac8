import type { Config } from '../frame/index.js';

export const BOXES = 'detector.detector geometry';
export const ACTIVE = 'detector.active geometry indices';

export function listAt<Item = number>(config: Config, key: string): Item[] {
  const value = config.get(key);
  return Array.isArray(value) ? value : [];
}
