import type { FrameDType } from '../../camera/camera.js';
import type { CubeHeader } from '../../cube/header.js';
import { bytesPerValue } from '../../numerics/dtype.js';

/** The lines that a capture yields, each [sample][band]. */
export interface LineFormat extends Pick<
  CubeHeader,
  'samples' | 'bands' | 'wavelengthsNm' | 'fwhmNm' | 'units' | 'metadata'
> {
  readonly dtype: FrameDType;
}

export const bytesPerLine = ({ samples, bands, dtype }: LineFormat): number =>
  samples * bands * bytesPerValue(dtype);
