import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { Cube } from '../../cube/cube.js';
import { findReference, loadIllumination, reflectanceOf } from '../index.js';

const cubeOf = (values: number[], samples = 2, header = {}) =>
  Cube.fromArray(Uint16Array.from(values), {
    lines: values.length / samples / 2,
    samples,
    bands: 2,
    ...header,
  });

describe('reflectance of a cube', () => {
  const dark = cubeOf([8, 20, 30, 40, 12, 20, 30, 40]);
  const white = cubeOf([138, 84, 62, 40]);
  const capture = cubeOf([74, 4, 94, 50, 10, 36, 38, 40]);

  it.each(['bip', 'bil', 'bsq', ['bands', 'samples', 'lines']] as const)(
    'is unclipped in the order %s, and NaN without light',
    async (order) => {
      const warnings: string[] = [];
      const result = await reflectanceOf(
        await capture.resolve({ order }),
        { dark, white },
        { onWarning: (each) => warnings.push(each) },
      );
      expect([...(await result.toArray({ order: 'bip' }))]).toEqual([
        0.5,
        -0.25,
        2,
        NaN,
        0,
        0.25,
        0.25,
        NaN,
      ]);
      expect(warnings).toEqual([expect.stringContaining('1 of 4 pixels')]);
    },
  );

  it('spreads one white spectrum over the slit, and warns of another exposure', async () => {
    const warnings: string[] = [];
    const references = {
      white: cubeOf([64, 32], 1, { metadata: { tint: '5' } }),
      whiteReflectance: 0.5,
    };
    const result = await reflectanceOf(
      cubeOf([32, 32, 16, 8], 2, { metadata: { tint: '10' } }),
      references,
      { onWarning: (each) => warnings.push(each) },
    );
    expect([...(await result.toArray())]).toEqual([0.25, 0.5, 0.125, 0.125]);
    expect(warnings).toEqual([
      expect.stringContaining('exposure 5 ms'),
      expect.stringContaining('no dark'),
    ]);
  });

  it('refuses references that are exchanged or of another size', async () => {
    await expect(reflectanceOf(capture, { dark: white, white: dark })).rejects.toThrow(/exchanged/);
    await expect(reflectanceOf(capture, { white: cubeOf([1, 2, 3, 4, 5, 6], 3) })).rejects.toThrow(
      /3 samples/,
    );
  });
});

it("finds a capture's own references among others, and does not guess between strangers", async () => {
  const folder = temporaryFolder();
  for (const name of ['DARKREF_a.hdr', 'darkref_B.HDR', 'darkref_B.raw'])
    writeFileSync(join(folder, name), '');
  expect(await findReference('dark', join(folder, 'b.raw'))).toBe(join(folder, 'darkref_B.HDR'));
  expect(await findReference('white', join(folder, 'b.hdr'))).toBeUndefined();
  await expect(findReference('dark', join(folder, 'c.hdr'))).rejects.toThrow(/Several files/);
});

it("reads an atmosphere's table into the calibration's unit", async () => {
  const path = join(temporaryFolder(), 'air.csv');
  writeFileSync(path, 'Wavelength_nm;ground_gain;spherical_albedo\n900;200;0,1\n400;400;0,25\n');
  expect(await loadIllumination(path)).toEqual({
    wavelengthsNm: [400, 900],
    gain: [40, 20],
    albedo: [0.25, 0.1],
  });
});
