import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { describeWith } from '../../test-support/index.js';
import { INTERLEAVES } from '../cube/header.js';
import { DTYPES } from '../numerics/dtype.js';
import { createRecording, openCube, writeCube, writeFits } from './index.js';
import { writeRawFile } from './raw/write.js';
import { countingCube, FULL_HEADER, numbersOf } from './testing/cubes.js';
import { PYTHON_READERS, runScript, suiteFolder } from './testing/python.js';
import { formatTiffHeader } from './tiff/write.js';

const ROTATED = [500_000, 2.4, 1.8, 6_000_000, 1.8, -2.4] as const;
const LAMBERT =
  'PROJCS["Local",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Lambert_Azimuthal_Equal_Area"],PARAMETER["False_Easting",0.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Latitude_Of_Origin",50.0],UNIT["Meter",1.0]]';

describeWith(
  { python: PYTHON_READERS, programs: ['fitsverify'] },
  'what we write, in other programs',
  () => {
    const at = suiteFolder();
    const full = countingCube('uint16', FULL_HEADER);
    let found: Record<string, Record<string, any>>;

    beforeAll(async () => {
      for (const extension of ['hdr', 'nc', 'h5', 'tif', 'fits', 'npy']) {
        await writeCube(full, at(`full.${extension}`));
        // GDAL 3.6 has no int8, and its ENVI reader no 64-bit integers.
        const skipped = { hdr: /int64/, tif: /^int8/ }[extension];
        for (const dtype of DTYPES.filter((name) => !skipped?.test(name)))
          await writeCube(countingCube(dtype), at(`${dtype}.${extension}`));
      }
      await writeCube(full.withHeader({ map: undefined }), at('unmapped.nc'));
      await writeCube(full, at('old-style.nc'), { oldStyle: true });
      for (const extension of ['hdr', 'tif']) {
        await writeCube(
          countingCube('float32', { map: { transform: ROTATED, epsg: 32755 } }),
          at(`rotated.${extension}`),
          { interleave: 'bsq' },
        );
        await writeCube(
          countingCube('uint8', { map: { transform: [9, 0.5, 0, 50, 0, 0.5], epsg: 4326 } }),
          at(`south-up.${extension}`),
        );
        await writeCube(
          countingCube('uint8', { map: { transform: ROTATED, wkt: LAMBERT } }),
          at(`lambert.${extension}`),
        );
      }
      await writeCube(full, at('bil.hdr'), { interleave: 'bil' });
      await writeCube(full, at('deflated.nc'), { compress: true });
      await writeRawFile(
        full,
        at('big.tif'),
        { order: INTERLEAVES.bsq, before: formatTiffHeader(full.header, true, true) },
        {},
      );
      await writeFits(
        countingCube('float64', { wavelengthsNm: [500, 510, 520] }),
        at('cards.fits'),
        {
          name: 'DATA',
          primaryCards: [{ key: 'OBJECT', value: "it's long ".repeat(20).trim() }],
          cards: [{ key: 'TINY', value: 1e-21, comment: 'a number' }],
          extensions: [{ name: 'MASK', data: Uint16Array.of(1, 2, 3, 60_000), shape: [2, 2] }],
        },
      );
      for (const name of ['recorded.nc', 'recorded.hdr']) {
        const recording = await createRecording(at(name), full.header);
        await recording.append({ data: await full.toArray(), timesNs: FULL_HEADER.lineTimesNs });
        await recording.close();
      }
      found = runScript('read_outputs.py', at());
    });

    it('has the same values', async () => {
      const expected = await numbersOf(full);
      expect(Object.keys(found).length).toBeGreaterThan(60);
      for (const [name, readers] of Object.entries(found)) {
        for (const [reader, { values }] of Object.entries(readers))
          expect(values, `${name} in ${reader}`).toEqual(expected);
      }
      expect(await numbersOf(await openCube(at('big.tif')))).toEqual(expected);
    });

    it.each(['hdr', 'tif'])('places a .%s on the map in GDAL', async (extension) => {
      const gdal = (name: string) => found[`${name}.${extension}`].gdal;
      expect(gdal('full')).toMatchObject({
        transform: FULL_HEADER.map.transform.map((value) => expect.closeTo(value, 9)),
        wavelength: '450.25',
        noData: '17.0',
        gain: 0.5,
      });
      expect(gdal('full').proj).toMatch(/utm \+zone=33 \+datum=WGS84/);
      expect(gdal('rotated').proj).toMatch(/zone=55 \+south/);
      expect(gdal('lambert').proj).toMatch(/laea \+lat_0=50 \+lon_0=9/);
      expect(gdal('south-up').proj).toMatch(/longlat/);
      expect(gdal('south-up').transform.map(Math.abs)).toEqual([9, 0.5, 0, 50, 0, 0.5]);
      expect(gdal('south-up').transform[5]).toBe(0.5);
      const rotated = ROTATED.map((value) => expect.closeTo(value, 9));
      expect(gdal('rotated').transform).toEqual(rotated);
      expect((await openCube(at(`lambert.${extension}`))).header.map).toEqual({
        transform: rotated,
        wkt: LAMBERT,
      });
    });

    it('gives Spectral Python its wavelengths', () => {
      expect(found['full.hdr'].spectral.nm).toEqual(FULL_HEADER.wavelengthsNm);
    });

    it.each(['unmapped.nc', 'recorded.nc'])("gives xarray OpenHSI's layout in %s", (name) => {
      expect(found[name].xarray).toMatchObject({
        dimensions: ['wavelength', 'x', 'y'],
        nm: FULL_HEADER.wavelengthsNm,
        units: FULL_HEADER.units,
        firstTime: '2024-03-05T02:10:30.123456789',
        conventions: 'CF-1.6',
      });
    });

    it("gives xarray OpenHSI's old style, which only NetCDF has", async () => {
      expect(found['old-style.nc'].xarray.dimensions).toEqual(['x', 'y', 'wavelength']);
      expect(await numbersOf(await openCube(at('old-style.nc')))).toEqual(await numbersOf(full));
      await expect(writeCube(full, at('old.h5'), { oldStyle: true })).rejects.toThrow('.nc file');
    });

    it('gives astropy a spectral axis, cards and extensions', () => {
      const { last, object, extensions } = found['cards.fits'].astropy;
      expect(last[2] * 1e9).toBeCloseTo(520, 9);
      expect(object).toBe("it's long ".repeat(20).trim());
      expect(extensions).toMatchObject({ MASK: [1, 2, 3, 60_000], WAVELENGTH: [500, 510, 520] });
    });

    it('passes fitsverify without a warning', () => {
      const files = readdirSync(at()).filter((name) => name.endsWith('.fits'));
      const { stdout } = spawnSync('fitsverify', ['-q', ...files], { cwd: at(), encoding: 'utf8' });
      expect(
        stdout
          .trim()
          .split('\n')
          .map((line) => line.trim()),
      ).toEqual(files.map((name) => `verification OK: ${name}`));
    });
  },
);
