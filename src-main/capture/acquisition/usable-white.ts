import {
  type BandLabels,
  faintPixels,
  faintWarning,
  masked,
} from '../../correction/references/white.js';
import type { ByReference, ReferenceLine } from './references.js';

/**
 * Judges the lines that a recording would save beside it, so that the live view masks what
 * `reflectance` will. Only faint bands give a warning: raw frames always have rows beyond the slit.
 */
export function withUsableWhite(
  lines: ByReference<ReferenceLine>,
  format: BandLabels,
): { references: ByReference<ReferenceLine>; warnings: string[] } {
  const { white, dark } = lines;
  if (!white) return { references: lines, warnings: [] };
  const faint = faintPixels({ data: white.values }, dark && { data: dark.values }, format.bands);
  return {
    references: { ...lines, white: { ...white, usable: masked(white.values, faint.mask) } },
    warnings: faint.bands.length > 0 ? [faintWarning(faint, format)!] : [],
  };
}
