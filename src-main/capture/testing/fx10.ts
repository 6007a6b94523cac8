// Real counts of a Specim FX10, with its dark and its white, and what an independent reader made of them.
import { readFileSync } from 'node:fs';
import { referencePath } from '../../../test-support/outside.js';

export const FX10 = { slit: 1024, bands: 448, lines: 2 };
const NAMES = { scene: 'fx10', dark: 'DARKREF_fx10', white: 'WHITEREF_fx10' };

/** Its data is by line and then by band, which is how the sensor sends it. */
export const fx10Path = (part: keyof typeof NAMES, extension: 'hdr' | 'raw') =>
  referencePath('files', 'envi', 'specim_fx10_rebuilt', 'capture', `${NAMES[part]}.${extension}`);

interface Expected {
  sum: number;
  probes: { line: number; sample: number; band: number; value: number }[];
  wavelength_first_nm: number;
  wavelength_last_nm: number;
}

export function fx10Manifest(): Expected {
  const manifest = JSON.parse(readFileSync(referencePath('files', 'manifest.json'), 'utf8'));
  const isIt = ({ raw, path }: any) => (raw ?? path).endsWith('/fx10.hdr');
  return { ...manifest.cubes.find(isIt), ...manifest.calibration.find(isIt) };
}
