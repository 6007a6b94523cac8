// A calibration is plain data, so that it crosses threads and hosts. Every part is optional: a
// processing level names the part that it lacks.
import type { MetadataValue } from '../cube/header.js';
import type { NumberArray } from '../numerics/dtype.js';

/** One value for each pixel of the whole raw frame: [row along the slit, column along the spectrum]. */
export interface SensorMap<Data extends NumberArray = Float32Array> {
  readonly rows: number;
  readonly columns: number;
  readonly data: Data;
}

/** Read between its points as a not-a-knot cubic spline. Wavelengths ascend. */
export interface RadianceCurve {
  readonly wavelengthsNm: Float64Array;
  /** µW/cm²/sr/nm. */
  readonly values: Float64Array;
}

/** OpenHSI's `rad_ref`: counts from an integrating sphere, cropped to `row_slice`, smile left in. */
export interface SphereTable {
  readonly rows: number;
  readonly columns: number;
  readonly exposuresMs: readonly number[];
  /** cd/m². Zero is the dark. */
  readonly luminances: readonly number[];
  /** [exposure][luminance][row][column]; NaN where a frame was saturated. */
  readonly counts: Float32Array;
}

/** Dark counts = bias + rate x exposure. */
export interface DarkModel {
  readonly biasDn: SensorMap;
  readonly rateDnPerMs: SensorMap;
}

/** A pixel's variance in DN² = readNoiseDn² + (counts above bias) / electronsPerDn. */
export interface NoiseModel {
  readonly readNoiseDn: number;
  readonly electronsPerDn: number;
  /** Counts from which a pixel is saturated, if that is below the top of its bit depth. */
  readonly saturationDn?: number;
}

/** How the camera was set. What is not known is left out, and is then not compared. */
export interface CaptureConditions {
  readonly cameraId?: string;
  readonly exposureMs?: number;
  readonly gainDb?: number;
  readonly bitDepth?: number;
  /** [rows, columns] of the frame. */
  readonly frameSize?: readonly [number, number];
  /** [row, column] of the window's corner on the sensor. */
  readonly windowOffset?: readonly [number, number];
  /** As `binxy` in the settings. */
  readonly binning?: readonly [number, number];
  /** How the sensor's frames were turned, such as `down+mirror-slit`. The pairs above are after it. */
  readonly orientation?: string;
  readonly temperatureC?: number;
  /** ISO 8601. */
  readonly takenAt?: string;
}

/** A variable of a calibration file that has no meaning here, kept so that saving loses nothing. */
export interface OtherVariable {
  readonly shape: readonly number[];
  readonly data: NumberArray;
}

export interface Calibration {
  /** `smile_shifts`: one for each cropped row, zero or more. N = columns - the largest. */
  readonly smileShifts?: Int16Array;
  /** `wavelengths`: of the N columns left after the whole-pixel smile correction. */
  readonly wavelengthsNm?: Float64Array;
  /** `wavelengths_linear`: a straight line through the same; it sets the width of fast bins. */
  readonly linearWavelengthsNm?: Float64Array;
  /** `flat_field_pic`. */
  readonly flatField?: SensorMap<NumberArray>;
  /** `HgAr_pic`. */
  readonly lampFrame?: SensorMap<NumberArray>;
  /** `rad_ref`. */
  readonly sphereTable?: SphereTable;
  /** `sfit`: the sphere's radiance at `sphereLuminance`. */
  readonly sphereRadiance?: RadianceCurve;
  /** `spec_rad_ref_luminance`, in cd/m². */
  readonly sphereLuminance?: number;
  /** `rad_fit`: the radiance of a white target, which levels 6 and 8 divide by. */
  readonly whiteRadiance?: RadianceCurve;

  /** `wavelength_map`: nm at the centre of every pixel; NaN is allowed outside the slit. */
  readonly wavelengthMap?: SensorMap<Float32Array | Float64Array>;
  /** In rows: pixel (row, column) sees the place on the slit that belongs in row - keystone. */
  readonly keystoneMap?: SensorMap;
  /** Full width at half maximum of a narrow line, in nm. */
  readonly lineWidthMap?: SensorMap;
  /** Not zero where a pixel is hot, dead or unsteady. */
  readonly badPixels?: SensorMap<Uint8Array>;
  /** Used in place of the sphere table's dark frames. */
  readonly dark?: DarkModel;
  /** DN per ms per µW/cm²/sr/nm, used in place of the sphere table. NaN or 0 where unknown. */
  readonly responsivity?: SensorMap;
  readonly noise?: NoiseModel;
  readonly conditions?: CaptureConditions;

  /** Other global attributes of the file, such as a fit's residual. */
  readonly attributes?: Readonly<Record<string, MetadataValue>>;
  /** Other arrays of one or two dimensions. */
  readonly otherVariables?: Readonly<Record<string, OtherVariable>>;
}
