import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../../../test-support/index.js';
import { convertCube, openCube } from '../index.js';
import { numbersOf, openNoting } from '../testing/cubes.js';

const BASE = 'ENVI\nsamples = 2\nlines = 2\nbands = 3\ndata type = 1\ninterleave = bip\n';
const VALUES = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

function save(
  header: string | Buffer,
  data: Uint8Array = Uint8Array.from(VALUES),
  names = ['a.hdr', 'a.img'],
) {
  const [headerPath, dataPath] = ((folder) => names.map((name) => join(folder, name)))(
    temporaryFolder(),
  );
  writeFileSync(headerPath, header);
  writeFileSync(dataPath, data);
  return headerPath;
}

describe('an ENVI header', () => {
  it.each([
    'wavelength = {400.5 500 600}',
    'wavelength = 400.5, 500, 600',
    'wavelength = 400.5,\n500,\n600',
    'wavelength units = nm ; in air\nwavelength = [400.5, 500, 600]',
    '\x1b[31mwavelength\x1b[0m = "{400.5, 500, 600}"',
    'Wavelength=\n{\n400.5\n,500\n;a remark\n,600\n}',
    'wavelength = {400,5; 500; 600}',
    'wavelength = {400,5, 500,0, 600,0}',
    'wavelength = {400,5,500,0,600,0}',
    'wavelength = {0,4005\n,0,5\n,0,6}',
    'wavelength_units = µm\nwavelength = {.4005, 5e-1, 0.6}',
    'wavelength units = Angstroms\nwavelength = {4005, 5000, 6000}',
    'wavelength units = Unknown\nwavelength = {400.5, 500, 600} ; measured',
    'description = {a {nested} note\nwavelength = {1, 2, 3}\n}\nwavelength = {400.5, 500, 600}',
    'description = {smile :-{ }\nwavelength = {400.5, 500, 600}',
    'band names = {Band 1 (400.5 nm), Band 2 (500 nm), Band 3 (600 nm)}',
  ])('gives the wavelengths of %j', async (text) => {
    expect((await openCube(save(BASE + text))).header.wavelengthsNm).toEqual([400.5, 500, 600]);
  });

  it.each([
    ['wavelength = {400, 450, 500, 550, 600, 650}', /line 7.*6 values for 3 bands/],
    ['wavelength = {400, x, 600}', /"x", which is not a number/],
    ['wavelength units = Index\nwavelength = {5, 6, 7}', /in "Index"/],
    ['wavelength = {1, 2, 3}', /band numbers/],
  ])('opens %j without wavelengths, says so and keeps the text', async (text, warning) => {
    const { cube, warnings } = await openNoting(save(BASE + text));
    expect(cube.header.wavelengthsNm).toBeUndefined();
    expect(cube.header.metadata).toHaveProperty('wavelength');
    expect(warnings).toMatch(warning);
  });

  it.each([
    [BASE.replace('lines = 2\n', ''), /has no "lines"/],
    [BASE.replace('= 2', '= two'), /line 2: "samples" is "two"/],
    [BASE.replace('= 2', '= -2'), /not a whole number/],
    [BASE.replace('type = 1', 'type = 6'), /complex/],
    [BASE.replace('bip', 'bpi'), /line 6.*not bil, bip or bsq/],
    [
      BASE.replace('lines = 2', 'lines = 2000000000').replace('samples = 2', 'samples = 2000'),
      /cut short.*12 TB/,
    ],
    [BASE.replace('bands = 3', 'bands = 1e12'), /the limit is/],
    [`${BASE}byte order = 2`, /not 0 or 1/],
    [`${BASE}wavelength = {400, 500`, /line 7: the \{ of "wavelength" is never closed/],
    [`${BASE}data gain values = {1, 2}`, /one number for each of the 3 bands/],
    [`${BASE}reflectance scale factor = 10,000`, /decimals or thousands/],
    [`${BASE}spectrabench notes = {%7B"formatVersion":2%7D}`, /newer Spectrabench/],
    ['#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n', /not an ENVI or ESRI header/],
  ])('refuses %j', (text, message) => expect(openCube(save(text))).rejects.toThrow(message));

  it.each([
    ['wavelength units = Micrometers\nwavelength = {450, 550, 650}', /look like nanometres/],
    ['wavelength units = nm\nwavelength = {.45, .55, .65}', /look like micrometres/],
    ['wavelength units = um\nwavelength = {.45, .55, .65}\nfwhm = 10', /wider than/],
    ['wavelength: {450, 550, 650}', /line 7.*no "="/],
    ['data reflectance gain values = {2, 2, 2}', /not applied/],
    ['map info = {UTM, 1, 1, 500000,5, 6200000,5, 2, 2, 55, South, WGS-84}', /map info.*left out/],
  ])('warns of %j', async (text, warning) => {
    expect((await openNoting(save(BASE + text))).warnings).toMatch(warning);
  });

  it.each([
    [3_900_000, 32611],
    [6_200_000, 32711],
  ])('tells the band S from South at a northing of %d', async (northing, epsg) => {
    const text = `${BASE}map info = {UTM, 1, 1, 500000, ${northing}, 2, 2, 11, S, WGS-84}`;
    expect((await openCube(save(text))).header.map?.epsg).toBe(epsg);
  });

  it('is not written with a list for bands that a slice has removed', async () => {
    const [path, warnings] = [save(`${BASE}solar irradiance = {1, 2, 3}`), [] as string[]];
    const output = path.replace('a.hdr', 'b.hdr');
    await convertCube(path, output, { bands: [1, 3], onWarning: (text) => warnings.push(text) });
    expect((await openCube(output)).header.metadata?.['solar irradiance']).toBeUndefined();
    expect(warnings.join()).toContain('solar irradiance');
  });

  it('reads UTF-16', async () => {
    expect(await numbersOf(await openCube(save(Buffer.from(`\ufeff${BASE}`, 'utf16le'))))).toEqual(
      VALUES,
    );
  });

  it('converts widths given in wavenumbers at each band', async () => {
    const text = 'wavelength units = cm-1\nwavelength = {10000, 5000, 4000}\nfwhm = {10, 10, 10}';
    expect((await openCube(save(BASE + text))).header.fwhmNm).toEqual([1, 4, 6.25]);
  });

  it('places a tie point that is not the first corner', async () => {
    const { map } = (
      await openCube(save(`${BASE}map info = {UTM, 1.5, 2.5, 1000, 5000, 10, 20, 15, T, WGS-84}`))
    ).header;
    expect(map).toEqual({ transform: [995, 10, 0, 5030, 0, -20], epsg: 32615 });
  });
});

describe('an ESRI header', () => {
  it('has signed values if its no-data value is negative, as GTOPO30 does', async () => {
    const text = 'BYTEORDER M\nNROWS 1\nNCOLS 2\nNBITS 16\nNODATA -9999';
    const cube = await openCube(save(text, Uint8Array.of(0xff, 0xfe, 1, 0)));
    expect(await numbersOf(cube)).toEqual([-2, 256]);
  });

  it('may describe a float grid, from its lower left corner', async () => {
    const text =
      'ncols 1\nnrows 2\nxllcorner 100\nyllcorner 200\ncellsize 10\nNODATA_value -1\nbyteorder LSBFIRST';
    const cube = await openCube(
      save(text, new Uint8Array(Float32Array.of(1.5, -2).buffer), ['a.hdr', 'a.flt']),
    );
    expect(await numbersOf(cube)).toEqual([1.5, -2]);
    expect(cube.header).toMatchObject({
      ignoreValue: -1,
      map: { transform: [100, 10, 0, 220, 0, -10] },
    });
  });
});

describe('an ENVI data file', () => {
  it.each([
    ['a.bip.hdr', 'a.bip'],
    ['A.HDR', 'a.Raw'],
    ['a.hdr', 'a.radiance'],
    ['scan #2.v1.hdr', 'scan #2.v1'],
  ])('is found from %s as %s, and finds it', async (...names) => {
    const path = save(BASE, undefined, names);
    expect(await numbersOf(await openCube(path))).toEqual(VALUES);
    expect(await numbersOf(await openCube(join(path, '..', names[1])))).toEqual(VALUES);
  });

  it('may be gzipped, or padded around each line', async () => {
    expect(
      await numbersOf(
        await openCube(save(`${BASE}file compression = 1`, gzipSync(Uint8Array.from(VALUES)))),
      ),
    ).toEqual(VALUES);
    const padded = Uint8Array.of(99, ...VALUES.slice(0, 6), 99, 99, 99, ...VALUES.slice(6), 99, 99);
    expect(
      await numbersOf(await openCube(save(`${BASE}major frame offsets = {1, 2}`, padded))),
    ).toEqual(VALUES);
  });

  it('is refused when it is a short BSQ, and reported when it is too long', async () => {
    await expect(openCube(save(BASE.replace('bip', 'bsq'), new Uint8Array(11)))).rejects.toThrow(
      /11 of the 12 bytes/,
    );
    expect((await openNoting(save(BASE, new Uint8Array(24)))).warnings).toMatch(
      /24 bytes.*only 12/,
    );
  });

  it('fails clearly if it shrinks while open', async () => {
    const path = save(BASE);
    const cube = await openCube(path);
    truncateSync(path.replace('.hdr', '.img'), 5);
    await expect(cube.toArray()).rejects.toThrow(/since it was opened/);
  });
});
