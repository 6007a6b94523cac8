import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { describeWith, referencePath } from '../../test-support/index.js';
import { Engine } from '../api/engine.js';
import { Cube } from '../cube/cube.js';
import { confineTo } from '../platform/root.js';
import { convertCube, listVariables, openCube } from './index.js';
import { expectSameValues, numbersOf, openNoting } from './testing/cubes.js';
import { PYTHON_READERS, runScript, suiteFolder } from './testing/python.js';

const CUBE = Cube.fromArray(
  new Uint8Array(37 * 41 * 3).map((_, at) => at % 251),
  { lines: 37, samples: 41, bands: 3 },
);
const GEOTIFFS = [
  'lzw',
  'lzw-big-endian',
  'deflate',
  'float-predictor',
  'packbits',
  'zstd',
  'half',
  'bigtiff',
  'point',
  'cog',
].map((name) => `${name}.tif`);
const WITH_WAVELENGTHS = [
  ...GEOTIFFS,
  'gdal.hdr',
  'deflated.nc',
  'old-style.nc',
  'classic.nc',
  'packed.nc',
  'bands.nc',
  'bands-4.nc',
  'simca.h5',
  'bands-first.h5',
  'plain.mat',
  'struct.mat',
  'muse.fits',
];
const WITHOUT = [
  'esri.bil',
  'sixteen.png',
  'pages.tif',
  'imagej.tif',
  'sidecar.tif',
  'unsigned.nc',
  'colour.png',
  'standard.pam',
  'fortran.npy',
  'half.npy',
  'records.nc',
  'pixels.mat',
  'stokes.fits',
  'several.h5#first',
  'external.h5',
];

describeWith({ python: PYTHON_READERS }, 'what other programs write', () => {
  const at = suiteFolder();
  beforeAll(() => void runScript('write_inputs.py', at()));

  it.each([...WITH_WAVELENGTHS, ...WITHOUT])('opens %s', async (name) => {
    const cube = await openCube(at(name));
    await expectSameValues(cube, CUBE);
    const part = { lines: [3, 36, 5], samples: [15, 40, 2], bands: [0, 3, 2] } as const;
    await expectSameValues(cube.slice(part), CUBE.slice(part));
    expect(cube.header.wavelengthsNm).toEqual(WITHOUT.includes(name) ? undefined : [450, 550, 650]);
  });

  it('unpacks on a worker thread too', async () => {
    const engine = new Engine();
    onTestFinished(() => engine.close());
    const sum = (await numbersOf(CUBE)).reduce((a, b) => a + b);
    const names = [
      'zstd.tif',
      'lzw.tif',
      'packbits.tif',
      'deflate.tif',
      'sixteen.png',
      'struct.mat',
      'deflated.nc',
    ];
    for (const name of names)
      expect(await engine.call('cube.info', { path: at(name), stats: true }), name).toMatchObject({
        sum,
      });
  });

  it.each(['lzw.tif', 'point.tif', 'gdal.hdr', 'esri.hdr', 'world.tif', 'bands.nc', 'sidecar.tif'])(
    'places %s on the map',
    async (name) => {
      const { map } = (await openCube(at(name))).header;
      expect(map?.transform.map((value) => value + 0)).toEqual([500_000, 2, 0, 6_000_000, 0, -2]);
      expect(map?.epsg).toBe(32755);
    },
  );

  it.each([
    ['cached', 128],
    ['uncached', 1100],
  ])('reads across large %s chunks, written or not', async (name, side) => {
    const cube = await openCube(at(`chunks.h5#${name}`));
    await expectSameValues(cube.slice({ lines: [side - 20, side + 17], samples: [0, 41] }), CUBE);
    expect([...(await cube.spectrum(3, side + 1))]).toEqual([7, 7, 7]);
  });

  it.each([
    ['stopped.nc', [5, 10, 15, NaN, NaN, NaN]],
    ['neon.h5', [0.25, NaN]],
    ['sidecar.tif', [0, 0.5, 1, 1.5, 2, 2.5, 3, NaN]],
  ])('gives the physical values of %s', async (name, values) => {
    const physical = (await openCube(at(name))).physical();
    expect((await numbersOf(physical)).slice(0, values.length)).toEqual(values);
  });

  it('says what it made of pages that may be lines, and of an axis that it cannot read', async () => {
    expect((await openNoting(at('lines.tif'))).warnings).toMatch(/37 pages.*taken as bands/);
    const cube = await openCube(at('lines.tif'), { axes: ['lines', 'samples', 'bands'] });
    await expectSameValues(cube.slice({ samples: [3, 9, 2] }), CUBE.slice({ samples: [3, 9, 2] }));
    expect((await openNoting(at('table.fits'))).warnings).toMatch('WAVE-TAB');
  });

  it('passes on a projection that has no code', async () => {
    await convertCube(at('lambert.tif'), at('lambert-copy.tif'));
    const [{ header }, copy] = [
      await openCube(at('lambert.tif')),
      await openNoting(at('lambert-copy.tif')),
    ];
    expect(header.metadata?.['geotiff doubles']).toContain(47);
    expect(copy.cube.header.metadata).toEqual(header.metadata);
    expect(copy.warnings).toMatch(/no EPSG code/);
  });

  it('reads times, units, attributes and class names', async () => {
    expect((await openCube(at('records.nc'))).header.lineTimesNs?.[36]).toBe(
      BigInt(Date.parse('2024-03-05T02:00:36Z')) * 1_000_000n,
    );
    expect((await openCube(at('classic.nc'))).header).toMatchObject({
      units: 'W',
      metadata: { institution: 'Université' },
    });
    expect((await openCube(at('simca.h5#labels'))).header.classes).toEqual([
      { name: 'none' },
      { name: 'grün' },
    ]);
  });

  it('takes the axes that it is given, and a 2-D array as a frame or an image', async () => {
    await expectSameValues(
      await openCube(at('bands-first.npy'), { axes: ['bands', 'lines', 'samples'] }),
      CUBE,
    );
    await expectSameValues(
      await openCube(at('frame.npy'), { planeAs: 'frame' }),
      CUBE.slice({ lines: 0 }),
    );
    expect((await openCube(at('frame.npy'))).shape).toEqual({ lines: 41, samples: 3, bands: 1 });
  });

  it('keeps world coordinates with their pixels in a slice', async () => {
    await convertCube(at('muse.fits'), at('part.fits'), { samples: [4, 30, 2], bands: [1, 3] });
    const { metadata, wavelengthsNm } = (await openCube(at('part.fits'))).header;
    expect(metadata).toMatchObject({
      CRPIX1: 2.25,
      CD1_1: 0.5,
      CRPIX2: 7.5,
      CTYPE3: 'AWAV',
      OBJECT: `${"O'Neil's ".repeat(12)}field`,
    });
    expect(wavelengthsNm).toEqual([550, 650]);
  });

  it('lists the choices in a file of several cubes', async () => {
    await expect(openCube(at('several.h5'))).rejects.toThrow(
      /FILE#NAME: first \(37 x 41 x 3\), second/,
    );
    await expect(openCube(at('several.h5#third'))).rejects.toThrow(
      /no variable "third"; it holds first/,
    );
    expect((await listVariables(at('muse.fits'))).map(({ name }) => name)).toEqual([
      'DATA',
      'STAT',
    ]);
  });

  it.each([
    ['calibration.pkl', /pickle, which is never loaded.*numpy\.save/],
    ['objects.npy', /pickle, which is never loaded/],
    ['complex.npy', /only real numbers/],
    ['several.h5#second', /compressed with lzf.*h5repack/],
    ['several.h5#vast', /claims 400 TB/],
  ])('refuses %s', (name, message) => expect(openCube(at(name))).rejects.toThrow(message));

  it('does not let an HDF5 file reach outside the served folder', async () => {
    confineTo(at());
    onTestFinished(() => confineTo(undefined));
    await expect(openCube(at('external.h5')).then((cube) => cube.toArray())).rejects.toThrow(
      /external/,
    );
    await expectSameValues(await openCube(at('simca.h5')), CUBE);
  });
});

describeWith({ reference: true }, "OpenHSI's cubes", () => {
  const open = (name: string) => openNoting(referencePath('openhsi', 'mono12', name));

  it('opens both styles alike, with times and temperatures', async () => {
    const [{ cube, warnings }, old] = [await open('level4.nc'), await open('level4_old_style.nc')];
    expect(cube.shape).toEqual({ lines: 12, samples: 56, bands: 48 });
    await expectSameValues(old.cube, cube);
    expect(cube.header).toMatchObject({
      units: 'uW/cm^2/sr/nm',
      metadata: { institution: "Université d'essai" },
    });
    expect(cube.header.lineTimesNs?.[0]).toBe(1_709_604_630_123_456_789n);
    expect(cube.header.lineTemperaturesC).toHaveLength(12);
    expect(warnings).toBe('');
  });

  it('does not take the column numbers of a raw cube for nanometres', async () => {
    expect((await open('raw.nc')).cube.header.wavelengthsNm).toBeUndefined();
  });
});
