import { observerResponse } from '../../analysis/colour/true-colour.js';
import { cubicSpline, requireCurve } from '../../correction/plan/curves.js';
import { readRadianceCurve, type SpectralCurve } from '../curve-files.js';
import type { TaskOptions } from '../../platform/task.js';

/** An integrating sphere's spectral radiance in µW/cm²/sr/nm, at one luminance. */
export interface SphereCertificate extends SpectralCurve {
  /** In cd/m². Computed from the spectrum unless given. */
  readonly luminance?: number;
}

const LUMENS_PER_WATT = 683;
const WATTS_PER_M2_IN_UW_PER_CM2 = 0.01;
const VISIBLE_NM = [400, 720] as const;

/** The luminance of a radiance spectrum in cd/m², good to about 1 %; NaN unless it covers the visible. */
export function luminanceOf({ wavelengthsNm, values }: SpectralCurve): number {
  requireCurve(wavelengthsNm, values, "The sphere's certificate");
  const radiance = cubicSpline(wavelengthsNm, values);
  let seen = 0;
  for (let nm = VISIBLE_NM[0]; nm <= VISIBLE_NM[1]; nm++)
    seen += radiance(nm) * observerResponse(nm)[1];
  return LUMENS_PER_WATT * WATTS_PER_M2_IN_UW_PER_CM2 * seen;
}

export const readSphereCertificate = async (
  path: string,
  luminance?: number,
  task: TaskOptions = {},
): Promise<SphereCertificate> => ({
  ...(await readRadianceCurve(path, 'µW/cm²/sr/nm', task)),
  luminance,
});
