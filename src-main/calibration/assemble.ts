// The fitted steps as the two files that OpenHSI and the correction read.
import { parseOrientation } from '../camera/orientation.js';
import { turnSettings } from '../camera/turned-data.js';
import type { Calibration } from '../correction/calibration.js';
import type { CameraSettings } from '../correction/settings.js';
import { VERSION } from '../platform/package.js';
import type { Calibrator } from './calibrator.js';
import { COVERED_ATTRIBUTE } from './drift.js';
import { bendAt } from './frames/bend.js';
import { alongSlit, type LampFrameFit } from './frames/lamp.js';
import { polynomial, straightLine } from './maths/regression.js';
import { extent, median, nearest, spreadIndices } from '../numerics/statistics.js';
import { sphereTableOf } from './radiometry/radiometry.js';

/** OpenHSI's description of smile: a whole number of columns for each lit row. */
function wholePixelSmile({
  smile,
  rows: [first, end],
  wavelengthMap,
}: LampFrameFit): Pick<Calibration, 'smileShifts' | 'wavelengthsNm' | 'linearWavelengthsNm'> {
  const { columns, data } = wavelengthMap;
  const rounded = Array.from({ length: end - first }, (_, i) =>
    Math.round(polynomial(bendAt(smile, alongSlit(first + i, [first, end])), 0)),
  );
  const [least, most] = extent(rounded);
  const smileShifts = Int16Array.from(rounded, (shift) => shift - least);
  const wavelengthsNm = new Float64Array(columns - (most - least));
  smileShifts.forEach((shift, i) => {
    const start = (first + i) * columns + shift;
    for (let k = 0; k < wavelengthsNm.length; k++)
      wavelengthsNm[k] += data[start + k] / smileShifts.length;
  });
  const line = straightLine([...wavelengthsNm.keys()], wavelengthsNm);
  return {
    smileShifts,
    wavelengthsNm,
    linearWavelengthsNm: wavelengthsNm.map((_, k) => polynomial(line, k)),
  };
}

export function typicalLineWidthNm({ lineWidthMap: { data } }: LampFrameFit): number {
  return median(
    spreadIndices(data.length, 2000)
      .map((pixel) => data[pixel])
      .filter(Number.isFinite),
  );
}

export function assembleCalibration(steps: Calibrator, lamp: LampFrameFit): Calibration {
  const { flatFrame, lampFrame, sphereFrames = [], certificate } = steps.inputs;
  const [dark, radiometry] = [steps.dark(), steps.radiometry()];
  const { spectrum, wavelengthMap, lineWidthMap } = lamp;
  const { rows, columns } = wavelengthMap;
  const picture = (frame = lampFrame): Calibration['flatField'] =>
    frame && { rows, columns, data: frame.data };
  const transfer = radiometry?.photonTransfer;
  return {
    ...wholePixelSmile(lamp),
    // OpenHSI takes the frame's size from the flat field, and fails without one.
    flatField: picture(flatFrame),
    lampFrame: picture(lampFrame),
    wavelengthMap,
    lineWidthMap,
    keystoneMap: steps.keystone()?.keystoneMap,
    badPixels: steps.badPixels(),
    dark: dark?.dark,
    ...(radiometry &&
      dark &&
      certificate && {
        responsivity: radiometry.responsivity,
        sphereTable: sphereTableOf(sphereFrames, dark.dark, lamp.rows),
        sphereRadiance: { wavelengthsNm: certificate.wavelengthsNm, values: certificate.values },
        sphereLuminance: radiometry.certifiedLuminance,
      }),
    noise: transfer && {
      electronsPerDn: transfer.electronsPerDn,
      readNoiseDn: dark?.readNoiseDn ?? transfer.readNoiseDn,
    },
    conditions: { ...steps.reference?.frame.conditions, frameSize: [rows, columns] },
    attributes: {
      calibrated_by: `Spectrabench ${VERSION}`,
      wavelength_lamp: spectrum.lamp,
      wavelength_grade: lamp.verdict.grade,
      wavelength_rms_nm: spectrum.rmsNm,
      wavelength_lines_used: spectrum.linesUsed,
      wavelength_uncertainty_px: lamp.uncertaintyPx,
      [COVERED_ATTRIBUTE]: spectrum.coveredNm,
    },
  };
}

/** The brightest luminance whose frame is hardly saturated, at the exposure nearest the camera's. */
function usableLuminance({ sphereTable: table }: Calibration, exposureMs = 0): number | undefined {
  if (!table) return undefined;
  const size = table.rows * table.columns;
  const [exposure] = nearest([...table.exposuresMs.keys()], 1, (i) =>
    Math.abs(table.exposuresMs[i] - exposureMs),
  );
  const sample = spreadIndices(size, 4000);
  return table.luminances.findLast((luminance, i) => {
    const start = (exposure * table.luminances.length + i) * size;
    return (
      luminance > 0 &&
      sample.filter((pixel) => Number.isNaN(table.counts[start + pixel])).length <
        0.002 * sample.length
    );
  });
}

export function assembleSettings(
  calibration: Calibration,
  lamp: LampFrameFit,
  given: CameraSettings = {},
): CameraSettings {
  const { conditions = {}, wavelengthsNm = [] } = calibration;
  const { orientation } = conditions;
  const base = orientation ? turnSettings(given, parseOrientation(orientation)) : given;
  const { rows, columns } = lamp.wavelengthMap;
  const [lowNm, highNm] = extent(wavelengthsNm);
  // OpenHSI makes no bands at all from a width of less than one column.
  const narrowestNm = (1.1 * (highNm - lowNm)) / wavelengthsNm.length;
  const exposureMs = base.exposure_ms ?? conditions.exposureMs;
  const measured: CameraSettings = {
    camera_id: conditions.cameraId,
    pixel_format: conditions.bitDepth === undefined ? undefined : `Mono${conditions.bitDepth}`,
    binxy: conditions.binning && [...conditions.binning],
    bin_slit_bands: base.binxy ? undefined : conditions.binning && [...conditions.binning],
    win_offset: conditions.windowOffset && [...conditions.windowOffset],
    win_resolution: conditions.windowOffset && [rows, columns],
    gain_db: conditions.gainDb,
    exposure_ms: exposureMs,
    fwhm_nm: Number(Math.max(typicalLineWidthNm(lamp), narrowestNm).toPrecision(2)),
    ...base,
    luminance: usableLuminance(calibration, exposureMs),
    sensor_orientation: orientation ?? base.sensor_orientation,
    resolution: [rows, columns],
    row_slice: [...lamp.rows],
  };
  return Object.fromEntries(Object.entries(measured).filter(([, value]) => value !== undefined));
}
