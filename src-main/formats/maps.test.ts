import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { describeWith, runPython, temporaryFolder } from '../../test-support/index.js';
import type { CubeHeader, MapPlacement } from '../cube/header.js';
import { openCube, writeCube } from './index.js';
import { countingCube, expectSameValues, openNoting, SHAPE } from './testing/cubes.js';
import { runScript, suiteFolder } from './testing/python.js';

const NORTH_UP = [384_000.1, 0.3, 0, 5_818_000.7, 0, -0.3] as const;
const DEGREES = [9.1, 0.001, 0, 50.2, 0, -0.002] as const;
const IMAGE = { ...SHAPE, bands: 1 };
const CLASSES = [
  { name: 'Unclassified', colour: '#000000' },
  { name: 'grün & <wet>', colour: '#10a040' },
  { name: 'dry soil', colour: '#ff8001' },
];
const classMap = (dtype: CubeHeader['dtype'], header: Partial<CubeHeader> = {}) =>
  countingCube(
    dtype,
    { classes: CLASSES, map: { transform: NORTH_UP, epsg: 32633 }, ...header },
    IMAGE,
  );

/** By a code or with its WKT, and what PROJ calls it. */
const MAPS = {
  utm: [NORTH_UP, 32755, /utm \+zone=55 \+south/, 'm'],
  geographic: [DEGREES, 4326, /longlat/, 'degrees_east'],
  'south up': [[9, 0.5, 0, 50, 0, 0.25], 4326, /longlat/, 'degrees_east'],
  rotated: [[500_000, 2.4, 1.8, 6_000_000, 1.8, -2.4], 32633, /utm \+zone=33/, 'm'],
  'rotated degrees': [[9, 0.004, 0.003, 50, 0.003, -0.004], 4326, /longlat/, 'degrees_east'],
  conic: [
    NORTH_UP,
    'EPSG:2154',
    /lcc \+lat_0=46.5 \+lon_0=3 \+lat_1=49 \+lat_2=44 \+x_0=700000 \+y_0=6600000/,
    'm',
  ],
  albers: [NORTH_UP, 'EPSG:3577', /aea \+lat_0=0 \+lon_0=132 \+lat_1=-18 \+lat_2=-36/, 'm'],
  azimuthal: [NORTH_UP, 'EPSG:3035', /laea \+lat_0=52 \+lon_0=10 \+x_0=4321000/, 'm'],
  feet: [NORTH_UP, 'EPSG:2236', /tmerc \+lat_0=24.33\d* \+lon_0=-81 .*us-ft/, 'US_survey_foot'],
} as const;

describeWith({ python: ['osgeo', 'xarray', 'netCDF4'] }, 'maps in other programs', () => {
  const at = suiteFolder();
  const maps: Record<string, MapPlacement> = {};
  let found: Record<string, any>;

  beforeAll(async () => {
    const wkts = runPython<Record<string, string>>(
      `
import json, sys
from osgeo import osr
print(json.dumps({code: osr.GetUserInputAsWKT(code) for code in sys.argv[1:]}))`,
      ...Object.values(MAPS).flatMap(([, system]) => (typeof system === 'string' ? system : [])),
    );
    for (const [name, [transform, system]] of Object.entries(MAPS))
      maps[name] = {
        transform,
        ...(typeof system === 'string' ? { wkt: wkts[system] } : { epsg: system }),
      };
    maps.code = { transform: NORTH_UP, epsg: 25832 };
    maps.local = { transform: NORTH_UP };
    for (const [name, map] of Object.entries(maps))
      await writeCube(countingCube('uint16', { map }), at(`${name}.nc`));
    for (const name of [
      'uint8.tif',
      'uint16.tif',
      'int32.tif',
      'uint8.img',
      'uint8.nc',
      'int64.nc',
      'uint8.png',
    ])
      await writeCube(classMap(name.split('.')[0] as 'uint8'), at(name));
    await writeCube(classMap('uint8', { classes: CLASSES.slice(1) }), at('real-zero.tif'));
    await writeCube(classMap('uint8', { ignoreValue: 255 }), at('own-blank.tif'));
    await writeCube(classMap('uint8'), at('replaced.tif'));
    await writeCube(classMap('uint8', { classes: undefined }), at('replaced.tif'), {
      overwrite: true,
    });
    found = runScript('read_maps.py', at());
  });

  /** Each value of the first band, with its pixel's centre. */
  function placesOf({ transform: t }: MapPlacement) {
    const places = Array.from({ length: SHAPE.lines * SHAPE.samples }, (_, pixel) => {
      const [x, y] = [(pixel % SHAPE.samples) + 0.5, Math.floor(pixel / SHAPE.samples) + 0.5];
      const place = [t[0] + x * t[1] + y * t[2], t[3] + x * t[4] + y * t[5]];
      return [pixel * SHAPE.bands, place.map((value) => expect.closeTo(value, 7))];
    });
    return Object.fromEntries(places);
  }

  it.each(Object.entries(MAPS))(
    'puts each pixel of a NetCDF file in its place: %s',
    (name, [, , proj, units]) => {
      const { gdal, xarray, bare } = found[`${name}.nc`];
      const places = placesOf(maps[name]);
      expect(gdal).toMatchObject({ bands: 3, places, proj: expect.stringMatching(proj) });
      expect(xarray).toMatchObject({
        dimensions: ['wavelength', 'y', 'x'],
        places,
        units,
        conventions: 'CF-1.9',
      });
      expect(bare).toMatch(proj);
    },
  );

  it('does so with only a code for the projection, or with none', () => {
    const places = placesOf(maps.code);
    expect(found['code.nc'].gdal).toMatchObject({
      places,
      proj: expect.stringMatching(/zone=32 .*GRS80/),
    });
    expect(found['local.nc'].gdal).toMatchObject({ places, proj: null });
  });

  it('reads each back exactly', async () => {
    for (const [name, map] of Object.entries(maps)) {
      const { cube, warnings } = await openNoting(at(`${name}.nc`));
      expect([cube.header.map, cube.header.metadata, warnings], name).toEqual([map, undefined, '']);
      await expectSameValues(cube, countingCube());
    }
  });

  const colours = (clear: number) => [
    [0, 0, 0, clear],
    [16, 160, 64, 255],
    [255, 128, 1, 255],
  ];
  const names = CLASSES.map(({ name }) => name);

  it('gives GDAL the names, colours and no-data value of a class map', () => {
    for (const name of ['uint8.tif', 'uint16.tif'])
      expect(found[name].gdal, name).toMatchObject({ names, colours: colours(0), noData: '0.0' });
    expect(found['int32.tif'].gdal).toMatchObject({ names, colours: colours(255), noData: '0.0' });
    expect(found['uint8.img'].gdal).toMatchObject({ names, colours: colours(255) });
    expect(found['uint8.png'].gdal).toMatchObject({ colours: colours(0), noData: '0.0' });
    expect(found['real-zero.tif'].gdal.noData).toBe('None');
    expect(found['own-blank.tif'].gdal.noData).toBe('255.0');
    expect(found['replaced.tif'].gdal).toMatchObject({
      names: null,
      colours: null,
      noData: 'None',
    });
  });

  it.each(['uint8', 'int64'])('gives xarray the flags of a class map of %s', (dtype) => {
    expect(found[`${dtype}.nc`].xarray).toMatchObject({
      flags: [dtype, 0, 1, 2],
      meanings: 'Unclassified grun_wet dry_soil',
    });
  });

  it("reads other programs' classes, and follows their cropping", async () => {
    const folder = temporaryFolder();
    runPython(
      `
import os, sys, xarray
from osgeo import gdal
os.chdir(sys.argv[1])
image = gdal.GetDriverByName("GTiff").Create("cover.tif", 2, 2)
table = gdal.ColorTable()
table.SetColorEntry(2, (1, 128, 255))
image.GetRasterBand(1).SetColorTable(table)
image.GetRasterBand(1).SetCategoryNames(["water", "", "ice & snow"])
del image
flags = {"flag_values": [3, 1], "flag_meanings": "sea_ice land"}
xarray.DataArray([[1, 3], [3, 3]], dims=("y", "x"), attrs=flags).to_netcdf("cover.nc")
xarray.open_dataset(sys.argv[2]).isel(x=slice(2, None, 2), y=[3]).to_netcdf("cropped.nc")
print("{}")`,
      folder,
      at('south up.nc'),
    );
    const headerOf = async (name: string, options = {}) =>
      (await openCube(join(folder, name), options)).header;
    expect((await headerOf('cover.tif')).classes).toEqual([
      { name: 'water', colour: '#000000' },
      { name: 'Class 1', colour: '#000000' },
      { name: 'ice & snow', colour: '#0180ff' },
    ]);
    rmSync(join(folder, 'cover.tif.aux.xml'));
    expect((await headerOf('cover.tif')).classes).toBeUndefined();
    expect((await headerOf('cover.tif', { paletteAs: 'labels' })).classes?.[2].colour).toBe(
      '#0180ff',
    );
    expect((await headerOf('cover.nc')).classes?.map(({ name }) => name)).toEqual([
      'Unclassified',
      'land',
      'Class 2',
      'sea ice',
    ]);
    expect((await headerOf('cropped.nc')).map).toEqual({
      transform: [9.75, 1, 0, 50.75, 0, 0.25],
      epsg: 4326,
    });
  });
});

describe('a class map', () => {
  it.each(['tif', 'nc', 'h5', 'hdr', 'png'])(
    'comes back the same from a .%s',
    async (extension) => {
      for (const ignoreValue of [undefined, 0, 255]) {
        const path = join(temporaryFolder(), `classes.${extension}`);
        const written = classMap('uint8', { ignoreValue });
        await writeCube(written, path);
        const cube = await openCube(path);
        const { classes, metadata } = cube.header;
        expect([classes, cube.header.ignoreValue, metadata]).toEqual([
          CLASSES,
          ignoreValue,
          undefined,
        ]);
        await expectSameValues(cube, written);
      }
    },
  );

  it('takes the place of one that was deleted without its legend', async () => {
    const path = join(temporaryFolder(), 'map.tif');
    await writeCube(classMap('uint8'), path);
    rmSync(path);
    await writeCube(classMap('uint8', { classes: [{ name: 'ice' }] }), path);
    expect(readFileSync(`${path}.aux.xml`, 'utf8').match(/<Category>.*</g)).toEqual([
      '<Category>ice<',
    ]);
  });

  it("replaces no other program's file beside a TIFF unasked", async () => {
    const path = join(temporaryFolder(), 'map.tif');
    writeFileSync(`${path}.aux.xml`, 'theirs');
    await expect(writeCube(classMap('uint8'), path)).rejects.toMatchObject({ kind: 'exists' });
    await writeCube(countingCube(), path, { overwrite: true });
    expect(readFileSync(`${path}.aux.xml`, 'utf8')).toBe('theirs');
  });
});

it('warns of a NetCDF order that a GIS would not place, and reads it back', async () => {
  const [path, warnings] = [join(temporaryFolder(), 'map.nc'), [] as string[]];
  const map = { transform: DEGREES, epsg: 4326 };
  await writeCube(countingCube('uint8', { map }), path, {
    interleave: 'bip',
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringContaining('only if it is written as bsq')]);
  expect((await openCube(path)).header.map).toEqual(map);
});
