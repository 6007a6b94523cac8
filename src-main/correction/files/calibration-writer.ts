import { type NewAttributes, writeHdf5 } from '../../formats/hdf5/index.js';
import type { NumberArray } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { OutputOptions } from '../../platform/output.js';
import {
  CALIBRATION_VERSION,
  LUMINANCE_ATTRIBUTE,
  NOISE_ATTRIBUTES,
  SPHERE_AXES,
  VERSION_ATTRIBUTE,
} from './calibration-names.js';
import type { Calibration, SensorMap, SphereTable } from '../calibration.js';
import { metadataOfConditions } from '../conditions.js';

interface Variable {
  readonly name: string;
  readonly dimensions: readonly string[];
  readonly shape: readonly number[];
  readonly data: NumberArray;
  readonly units?: string;
}

/** OpenHSI's names for the dimensions of an array. */
const plain = (
  name: string,
  shape: readonly number[],
  data: NumberArray,
  units?: string,
): Variable => ({
  name,
  dimensions: shape.length === 1 ? [`${name}_dim`] : [`${name}_dim_x`, `${name}_dim_y`],
  shape,
  data,
  units,
});

function sphereVariables({
  rows,
  columns,
  exposuresMs,
  luminances,
  counts,
}: SphereTable): Variable[] {
  const frames = exposuresMs.length * luminances.length;
  const pixels = rows * columns;
  const data = new Float32Array(counts.length);
  for (let pixel = 0; pixel < pixels; pixel++) {
    for (let frame = 0; frame < frames; frame++)
      data[pixel * frames + frame] = counts[frame * pixels + pixel];
  }
  const indices = (length: number): Int32Array => Int32Array.from({ length }, (_, i) => i);
  const axes = [
    indices(rows),
    indices(columns),
    Float64Array.from(exposuresMs),
    Float64Array.from(luminances),
  ];
  return [
    ...SPHERE_AXES.map((name, i) => ({
      name,
      dimensions: [name],
      shape: [axes[i].length],
      data: axes[i],
    })),
    {
      name: 'rad_ref',
      dimensions: SPHERE_AXES,
      shape: axes.map((axis) => axis.length),
      data,
      units: 'DN',
    },
  ];
}

function variablesOf(calibration: Calibration): Variable[] {
  const list = (name: string, data?: NumberArray, units?: string): Variable[] =>
    data ? [plain(name, [data.length], data, units)] : [];
  const map = (name: string, found?: SensorMap<NumberArray>, units?: string): Variable[] =>
    found ? [plain(name, [found.rows, found.columns], found.data, units)] : [];
  const curve = (name: string, points: Calibration['sphereRadiance']): Variable[] =>
    [
      ...list(`${name}_x`, points?.wavelengthsNm, 'nm'),
      ...list(`${name}_y`, points?.values, 'uW/cm^2/sr/nm'),
    ].map((variable) => ({ ...variable, dimensions: [`${name}_dim`] }));
  return [
    ...list('smile_shifts', calibration.smileShifts),
    ...list('wavelengths', calibration.wavelengthsNm, 'nm'),
    ...list('wavelengths_linear', calibration.linearWavelengthsNm, 'nm'),
    ...map('flat_field_pic', calibration.flatField),
    ...map('HgAr_pic', calibration.lampFrame),
    ...(calibration.sphereTable ? sphereVariables(calibration.sphereTable) : []),
    ...curve('sfit', calibration.sphereRadiance),
    ...curve('rad_fit', calibration.whiteRadiance),
    ...map('wavelength_map', calibration.wavelengthMap, 'nm'),
    ...map('keystone_map', calibration.keystoneMap, 'rows'),
    ...map('line_width_map', calibration.lineWidthMap, 'nm'),
    ...map('bad_pixels', calibration.badPixels),
    ...map('dark_bias', calibration.dark?.biasDn, 'DN'),
    ...map('dark_rate', calibration.dark?.rateDnPerMs, 'DN/ms'),
    ...map('responsivity', calibration.responsivity, 'DN/ms/(uW/cm^2/sr/nm)'),
    ...Object.entries(calibration.otherVariables ?? {}).map(([name, { shape, data }]) =>
      plain(name, shape, data),
    ),
  ];
}

function checkVariables(variables: readonly Variable[]): void {
  const names = new Set<string>();
  for (const { name, dimensions, shape, data } of variables) {
    if (!/^[^\s/][^/]*$/.test(name) || names.has(name)) {
      throw new SpectrabenchError('input', `A calibration's variable cannot be named "${name}"`);
    }
    names.add(name);
    if (
      data.length > 0 &&
      shape.length === dimensions.length &&
      shape.reduce((a, b) => a * b) === data.length
    )
      continue;
    const message = `The calibration's "${name}" has ${data.length} values for a shape of [${shape.join(', ')}]`;
    throw new SpectrabenchError('shape', message);
  }
}

const attributesOf = ({
  attributes,
  conditions,
  sphereLuminance,
  noise,
}: Calibration): NewAttributes => ({
  ...attributes,
  ...metadataOfConditions(conditions ?? {}),
  [LUMINANCE_ATTRIBUTE]: sphereLuminance,
  [NOISE_ATTRIBUTES.readNoiseDn]: noise?.readNoiseDn,
  [NOISE_ATTRIBUTES.electronsPerDn]: noise?.electronsPerDn,
  [NOISE_ATTRIBUTES.saturationDn]: noise?.saturationDn,
  [VERSION_ATTRIBUTE]: CALIBRATION_VERSION,
});

export async function writeCalibration(
  calibration: Calibration,
  path: string,
  options: OutputOptions,
): Promise<void> {
  const variables = variablesOf(calibration);
  checkVariables(variables);
  await writeHdf5(path, options, async (file) => {
    file.setAttributes(attributesOf(calibration));
    for (const { name, units, ...array } of variables)
      file.add(name, { ...array, attributes: { units } });
  });
}
