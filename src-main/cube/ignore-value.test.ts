import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../../test-support/index.js';
import { describeCube, openCube, writeCube } from '../formats/index.js';
import { ARRAY_TYPES } from '../numerics/dtype.js';
import { Cube } from './index.js';

const FLOAT_MAX = (2 - 2 ** -23) * 2 ** 127;
const spectrumOf = (dtype: keyof typeof ARRAY_TYPES, ignoreValue: number, values: number[]) => {
  const data = (ARRAY_TYPES[dtype] as any).from(dtype === 'int64' ? values.map(BigInt) : values);
  return Cube.fromArray(data, { lines: 1, samples: 1, bands: values.length, ignoreValue });
};
const missingIn = async (cube: Cube) =>
  [...(await cube.physical().toArray())].map((value) => Number.isNaN(value));

it.each([
  ['float32', -3.40282e38, [-FLOAT_MAX, -3.40282e38], [-3.40281e38, FLOAT_MAX]],
  ['float32', -3.4e38, [-FLOAT_MAX, -3.4e38], [-3.3e38]],
  ['float32', 3.403e38, [FLOAT_MAX], [3.4e38]],
  ['float32', -1.79769e308, [-FLOAT_MAX, -Infinity], [-1e38]],
  ['float32', 9.96921e36, [9.969209968386869e36], [9.9692e36]],
  ['float32', -1.235e34, [-1.2345678e34], [-1.234e34]],
  ['float32', -9999.99, [-9999.987, -9999.99], [-9999.98, -10000]],
  ['float32', -9999, [-9999], [-9998, -9999.001, -10000]],
  ['float32', 0, [0], [1e-40, -1e-40]],
  ['float32', 0.123457, [0.123457], [0.1234568]],
  ['float64', -1.79769e308, [-Number.MAX_VALUE], [-1.79768e308]],
  ['float64', -1.79e308, [-Number.MAX_VALUE], [-1.78e308]],
  ['float64', -3.40282e38, [-FLOAT_MAX], [-3.40281e38]],
  ['float64', -9999.9, [-9999.9, Math.fround(-9999.9)], [-9999.89, -9999.91]],
  ['float64', 1e20, [1e20, Math.fround(1e20)], [1.0001e20, 1e21]],
  ['int32', -2.14748e9, [-(2 ** 31)], [-2.14747e9]],
  ['int32', -2147483647, [-2147483647], [-(2 ** 31)]],
  ['int32', 1e8, [1e8], [1e8 + 1]],
  ['uint32', 4.29497e9, [2 ** 32 - 1], [2 ** 32 - 2]],
  ['int64', -9.22337e18, [-(2 ** 63)], [-9e18]],
  ['uint16', 65500, [65500], [65535]],
  ['uint16', -9999, [], [0, 65535]],
] as const)(
  'in %s, the ignore value %s masks %j but not %j',
  async (dtype, value, ignored, honest) => {
    const cube = spectrumOf(dtype, value, [...ignored, ...honest]);
    expect(await missingIn(cube)).toEqual([...ignored.map(() => true), ...honest.map(() => false)]);
  },
);

it.each(['hdr', 'tif', 'nc', 'h5', 'fits'])(
  'a rounded ignore value holds through a .%s file',
  async (format) => {
    const path = join(temporaryFolder(), `scene.${format}`);
    await writeCube(spectrumOf('float32', -3.40282e38, [-FLOAT_MAX, -3.40282e38, 5]), path);
    const cube = await openCube(path);
    for (const each of [cube, cube.astype('float64'), cube.astype('int16'), cube.astype('uint8')])
      expect(await missingIn(each)).toEqual([true, true, false]);
    await cube.close();
    expect(await describeCube(path, { stats: true })).toMatchObject({
      ignored: 2,
      min: -FLOAT_MAX,
    });
  },
);
