import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { temporaryFolder } from '../../test-support/index.js';
import { CaptureSession } from '../capture/session.js';
import { Cube } from '../cube/cube.js';
import { wavelengthsOfList, wavelengthsOfPolynomial } from './band-wavelengths.js';
import { replayCube } from './replay/camera.js';
import { readWavelengthFile } from './wavelength-file.js';

function fileOf(text: string, name = 'bands.txt') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  return path;
}

async function cameraOf(bands: number, settings = {}, metadata = {}) {
  const camera = await replayCube(
    Cube.fromArray(new Uint16Array(4 * bands), { lines: 1, samples: 4, bands, metadata }),
  );
  onTestFinished(() => camera.close());
  await camera.configure(settings);
  return camera;
}

const rising = (count: number, first: number, step: number) =>
  Array.from({ length: count }, (_, at) => first + at * step);

describe('a wavelength file', () => {
  const wavelengthsNm = [400.5, 402, 403.5];
  const fwhmNm = [5.5, 5.25, 5];
  it.each([
    ['wlcal2b_fwhm.WLS', '400.50\t5.50\r\n402.00\t5.25\r\n403.50\t5.00\r\n', fwhmNm],
    ['plain.wls', '  400.5\n  402\n  403.5\n'],
    ['commas.txt', '400,5\n402\n403,5\n'],
    ['row.csv', '400.5, 402, 403.5'],
    ['numbered.txt', '0 400.5 5.5\n1 402 5.25\n2 403.5 5', fwhmNm],
    ['pixels.txt', '336 400.5\n337 402\n338 403.5'],
    ['binned.txt', '336 400.5\n338 402\n340 403.5'],
    [
      'sheet.csv',
      'Camera 7\nBand;FWHM (nm);Wavelength (µm)\n1;5,5;0,4005\n2;5,25;0,402\n3;5;0,4035',
      fwhmNm,
    ],
    ['micro.csv', 'wavelength (um),fwhm\n0.4005,0.0055\n0.402,0.00525\n0.4035,0.005', fwhmNm],
    ['spectrum.csv', 'wavelength,counts\n400.5,7\n402,8\n403.5,9'],
    [
      'scan.HDR',
      'ENVI\nsamples=1\nlines=1\nbands=3\ndata type=12\ninterleave=bil\nwavelength units=nm\nwavelength={400.5,402,403.5}\nfwhm={5.5,5.25,5}',
      fwhmNm,
    ],
  ])('is read from %s', async (name, text, widths?: number[]) => {
    const list = await readWavelengthFile(fileOf(text, name));
    expect(list.wavelengthsNm).toEqual(wavelengthsNm);
    expect(list.fwhmNm).toEqual(widths?.map((nm) => expect.closeTo(nm, 9)));
  });

  it('may list whole nanometres, and counts in place of widths', async () => {
    expect(await readWavelengthFile(fileOf('400 5\n401 5\n402 5'))).toEqual({
      wavelengthsNm: [400, 401, 402],
      fwhmNm: [5, 5, 5],
    });
    const warnings: string[] = [];
    const list = await readWavelengthFile(fileOf('400 900\n402 950\n404 70'), {
      onWarning: (text) => warnings.push(text),
    });
    expect([list, warnings]).toEqual([
      { wavelengthsNm: [400, 402, 404] },
      [expect.stringContaining('Column 2')],
    ]);
  });

  it.each([
    ['0\n1\n2\n3', 'lists no wavelengths'],
    ['400\n405\n403', 'neither rise nor fall'],
    ['400\n405\n405', 'neither rise nor fall'],
    ['400\n4o5\n410', 'line 2'],
  ])('is refused when it holds %j', async (text, problem) => {
    await expect(readWavelengthFile(fileOf(text))).rejects.toThrow(problem);
  });
});

describe("the wavelengths of a camera's bands", () => {
  it("follow the ranges and the binning, from a list of the whole sensor's", async () => {
    const bands = wavelengthsOfList(
      { wavelengthsNm: rising(8, 400, 10), fwhmNm: rising(8, 12, 0) },
      'the list',
    );
    const camera = await cameraOf(16, { binColumns: 2 });
    expect(bands(camera).wavelengthsNm).toEqual(rising(8, 400, 10));
    await camera.configure({
      binColumns: 4,
      bandRanges: [
        [4, 7],
        [12, 15],
      ],
    });
    // Two Gaussians 10 nm apart add a variance of 25 nm².
    const width = expect.closeTo(Math.hypot(12, 2.35482 * 5), 4);
    expect(bands(camera)).toEqual({ wavelengthsNm: [425, 465], fwhmNm: [width, width] });
    // As many bands as the list has, but not its bands.
    await camera.configure({ binColumns: 1 });
    expect(() => bands(camera)).toThrow('suits the whole sensor at a binning of 2');
  });

  it('stay with the window that a shorter list was given for', async () => {
    const bands = wavelengthsOfList({ wavelengthsNm: rising(8, 400, 10) }, 'the list');
    const camera = await cameraOf(16, { bandRanges: [[4, 11]] });
    expect(bands(camera).wavelengthsNm).toEqual(rising(8, 400, 10));
    for (const settings of [
      { bandRanges: [[8, 15] as const] },
      { bandRanges: [], binColumns: 2 },
    ]) {
      await camera.configure(settings);
      expect(() => bands(camera)).toThrow('given for other bands');
    }
  });

  it('come from a polynomial at the centre of each bin, counted after mirroring', async () => {
    const bands = wavelengthsOfPolynomial([400, 2, 0.5]);
    const camera = await cameraOf(9, { binColumns: 4 });
    const at = (column: number) => 400 + 2 * column + 0.5 * column ** 2;
    expect(bands(camera).wavelengthsNm).toEqual([at(1.5), at(5.5)]);
    await camera.configure({ orientation: 'across+mirror-spectrum' });
    expect(bands(camera).wavelengthsNm).toEqual([at(2.5), at(6.5)]);
    const wide = await cameraOf(64);
    expect(() => wavelengthsOfPolynomial([1e-4, 2, 400])(wide)).toThrow('the constant first');
  });

  it('lose the last columns of a replay that was mirrored when it was recorded', async () => {
    const camera = await cameraOf(9, { binColumns: 4 }, { sensor_orientation: 'down+mirror-both' });
    expect(wavelengthsOfPolynomial([400, 1])(camera).wavelengthsNm).toEqual([401.5, 405.5]);
  });

  it.each([
    [{ binxy: [1, 2] }, 1],
    [{ win_offset: [0, 8] }, 1],
    [{ binxy: [2, 1], win_offset: [8, 0] }, 0],
  ])('from a polynomial, for a replay that states %j, give %i warnings', async (stated, count) => {
    const warnings: string[] = [];
    const onWarning = (text: string) => warnings.push(text);
    wavelengthsOfPolynomial([400, 1])(await cameraOf(8, {}, stated), { onWarning });
    expect(warnings).toHaveLength(count);
  });

  it('keep a camera from recording while they do not fit it', async () => {
    const session = new CaptureSession();
    onTestFinished(() => session.close());
    const wavelengthFile = fileOf(rising(8, 400, 10).join('\n'));
    await session.open({ camera: await cameraOf(16, { binColumns: 2 }), wavelengthFile });
    await expect(
      session.process({ wavelengthFile, wavelengthPolynomial: [400, 1] }),
    ).rejects.toThrow('not both');
    await session.configure({ binColumns: 1 });
    expect(session.camera.line.wavelengthsNm).toBeUndefined();
    await expect(session.record({ folder: temporaryFolder(), lines: 1 })).rejects.toThrow(
      'lists 8 wavelengths',
    );
    await session.configure({ binColumns: 8 });
    expect(session.camera.line.wavelengthsNm).toEqual([415, 455]);
  });
});
