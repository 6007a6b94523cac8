import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  describeWith,
  referencePath,
  runCli,
  temporaryFolder,
} from '../../../test-support/index.js';
import { Cube } from '../../cube/cube.js';
import { openCube, writeCube } from '../../formats/index.js';
import { Random } from '../../numerics/random.js';
import { writeBytes } from '../../platform/files.js';
import { correctCube, referenceFrameOf, reflectanceOf } from '../index.js';

const [SAMPLES, BANDS] = [48, 40];
const [BIAS, READ_NOISE] = [100, 4];
const NM = Array.from({ length: BANDS }, (_, band) => 400 + 10 * band);
const lamp = (peak: number) => (sample: number, band: number) =>
  peak * Math.exp(-(((band - 22) / 16) ** 2)) * (1 - 0.2 * (sample / SAMPLES - 0.5) ** 2);

/** Frames with read and shot noise, through a `readout` that may clip or shift them. */
function frames(
  light: any,
  { lines = 8, seed = 1, readout = (x: number, _pixel: number) => x, header = {} } = {},
) {
  const random = new Random(seed);
  const data = Uint16Array.from({ length: lines * SAMPLES * BANDS }, (_, at) => {
    const pixel = at % (SAMPLES * BANDS);
    const signal = light(Math.floor(pixel / BANDS), pixel % BANDS);
    return readout(
      Math.round(random.normal(BIAS + signal, Math.sqrt(READ_NOISE ** 2 + signal / 4))),
      pixel,
    );
  });
  return Cube.fromArray(data, {
    lines,
    samples: SAMPLES,
    bands: BANDS,
    wavelengthsNm: NM,
    ...header,
  });
}
const darkFrames = (options = {}) => frames(() => 0, { seed: 1000, ...options });
const meanOf = (cube: Cube) => cube.mean('lines').resolve({ dtype: 'float32' });

async function judged(white: Cube, dark?: Cube) {
  const warnings: string[] = [];
  const onWarning = (text: string) => void warnings.push(text);
  const cube = await reflectanceOf(white.slice({ lines: [0, 1] }), { white, dark }, { onWarning });
  const values = await cube.toArray({ order: 'bip' });
  const nanBands = [...values].flatMap((value, at) => (Number.isNaN(value) ? [at % BANDS] : []));
  return { cube, nanBands, warnings: warnings.filter((text) => text.includes('The white is')) };
}

describe('a clipped white', () => {
  const clip = (top: number) => (count: number) => Math.min(top, count);
  const READOUTS = {
    '12 bits in 16': clip(4095),
    '12 bits shifted to the top of 16': (count: number) => 16 * Math.min(4095, count),
    'a plateau below full scale': clip(3871),
    'a plateau under a hot pixel': (count: number, pixel: number) =>
      pixel === 7 ? 9000 : clip(3871)(count),
    'a ceiling for each pixel': (count: number, pixel: number) =>
      Math.min(3800 + ((pixel * 37) % 101), count),
  };

  it.each(Object.entries(READOUTS))(
    'is found with %s, and only when clipped',
    async (_, readout) => {
      for (let seed = 1; seed <= 10; seed++) {
        const lines = [2, 3, 8, 30][seed % 4];
        const bright = await judged(frames(lamp(4600), { readout, seed, lines }));
        expect(bright.warnings).toEqual([expect.stringMatching(/saturated in \d{3} of 1920/)]);
        expect((await judged(frames(lamp(3500), { readout, seed, lines }))).warnings).toEqual([]);
      }
    },
  );

  it('is found in one line, and in a mean that was scaled', async () => {
    const readout = clip(3871);
    const scaled = (await meanOf(frames(lamp(4600), { readout }))).div(4095);
    for (const white of [frames(lamp(4600), { readout, lines: 1 }), scaled])
      expect((await judged(white)).warnings).toEqual([expect.stringContaining('saturated')]);
  });

  it('counts a pixel that clips in one frame of many, and names its wavelength', async () => {
    let seen = 0;
    const readout = (count: number, pixel: number) => (pixel === 22 && seen++ === 0 ? 4095 : count);
    const { warnings } = await judged(frames(lamp(3500), { readout }));
    expect(warnings).toEqual([expect.stringContaining('1 of 1920 pixels (620 nm)')]);
  });

  it('is not seen in whites that are flat, smooth, or one noisy spectrum', async () => {
    const exact = (light: any) =>
      frames(() => 0, { readout: (_, pixel) => Math.round(light(0, pixel % BANDS)) });
    const whites = [exact(() => 3000), exact(lamp(3000)), exact(lamp(200)), frames(() => 3000)];
    for (let seed = 1; seed <= 30; seed++)
      whites.push(frames(lamp(200), { seed, lines: 2 }).slice({ samples: [0, 1] }));
    for (const white of whites) expect((await judged(white)).warnings).toEqual([]);
  });

  it.each([
    [3500, []],
    [4600, [expect.stringContaining('saturated')]],
  ])('is judged by its pixels when bins are sums, at a peak of %d', async (peak, expected) => {
    const settings = { pixel_format: 'Mono12', row_slice: [0, SAMPLES], fwhm_nm: 40 } as any;
    const calibration = {
      wavelengthsNm: Float64Array.from(NM),
      linearWavelengthsNm: Float64Array.from(NM),
      smileShifts: new Int16Array(SAMPLES),
    } as any;
    const raw = frames(lamp(peak), { readout: clip(4095) });
    const binned = correctCube(raw, { settings, calibration, steps: ['crop', 'fastBin'] });
    // Three samples are too few to show a plateau: the header's limits must tell.
    const white = await binned.slice({ lines: [0, 1], samples: [20, 23] }).resolve();
    expect(white.header.metadata?.bit_depth).toBe(12);
    expect(Math.max(...(await white.toArray({ dtype: 'float32' })))).toBeGreaterThan(3 * 4095);
    expect((await judged(white)).warnings).toEqual(expected);
  });
});

describe('a white within the noise of the dark', () => {
  const faint = (sample: number, band: number) => (band < 3 ? 1 : lamp(3500)(sample, band));
  const wholeBands = Array.from({ length: SAMPLES }, () => [0, 1, 2]).flat();

  it.each([
    ['frames of both', async () => [frames(faint), darkFrames()]],
    ['two frames of each', async () => [frames(faint, { lines: 2 }), darkFrames({ lines: 2 })]],
    ['one frame of each', async () => [frames(faint, { lines: 1 }), darkFrames({ lines: 1 })]],
    ['the mean of the darks', async () => [frames(faint), await meanOf(darkFrames())]],
    ['the means of both', () => Promise.all([frames(faint), darkFrames()].map(meanOf))],
  ])('is masked and reported, given %s', async (_, make) => {
    const [white, dark] = await make();
    const { cube, nanBands, warnings } = await judged(white, dark);
    expect(nanBands).toEqual(wholeBands);
    expect(warnings).toEqual([
      expect.stringMatching(/noise, in 144 of 1920 pixels \(400 to 420 nm/),
    ]);
    expect(cube.header.goodBands).toEqual(NM.map((_, band) => band >= 3));
  });

  it('keeps a dim band that the means do resolve', async () => {
    const dim = (sample: number, band: number) => (band < 3 ? 3 * READ_NOISE : faint(sample, band));
    const { nanBands } = await judged(frames(dim, { lines: 32 }), darkFrames({ lines: 32 }));
    expect(nanBands).toEqual([]);
  });

  it("does not take a panel's texture for noise", async () => {
    const random = new Random(3);
    const white = frames(() => random.uniform(300, 4000), { lines: 2 });
    for (const dark of [darkFrames(), darkFrames({ lines: 1 })])
      expect((await judged(white, dark)).nanBands).toEqual([]);
  });

  it('refuses a second dark', async () => {
    await expect(
      judged(
        frames(() => 0),
        darkFrames(),
      ),
    ).rejects.toThrow('both darks');
  });

  const spoilt = () =>
    frames((sample: number, band: number) => (sample < 4 ? 0 : 1.4 * faint(sample, band)), {
      readout: (count) => Math.min(4095, count),
    });

  it('is masked at a processing level too, which judges only the slit', async () => {
    const warnings: string[] = [];
    const [white, dark] = await Promise.all(
      [spoilt(), darkFrames()].map((cube) => referenceFrameOf(cube)),
    );
    const options = {
      settings: { row_slice: [4, SAMPLES] } as any,
      level: 0,
      references: { white, dark },
    };
    const cube = correctCube(spoilt(), options, { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual([
      expect.stringContaining('132 of 1760'),
      expect.stringContaining('saturated'),
    ]);
    expect([...(await cube.spectrum(0, 9))].map(Number.isNaN)).toEqual(
      NM.map((_, band) => band < 3),
    );
  });

  it('is told of in text, in JSON and for each file of a batch', async () => {
    const cwd = temporaryFolder();
    const files = { scan: spoilt(), WHITEREF_scan: spoilt(), DARKREF_scan: darkFrames() };
    for (const [name, cube] of Object.entries(files))
      await writeCube(cube, join(cwd, `${name}.hdr`));
    await writeBytes(join(cwd, 'recipe.json'), '{"steps": [{"type": "reflectance"}]}');
    for (const command of ['reflectance scan.hdr -o r.hdr', 'run recipe.json scan.hdr -o out']) {
      const { json, stderr } = await runCli([...command.split(' '), '--json'], { cwd });
      for (const told of [json.warnings.join('\n'), stderr])
        expect(told).toMatch(/noise[^]*saturated/);
    }
  });
});

describeWith({ reference: true }, 'real references', () => {
  it.each([
    ['maize_kernel/white_reference_crop', 'maize_kernel/dark_reference_crop'],
    ['specim_fx10_rebuilt/capture/WHITEREF_fx10', 'specim_fx10_rebuilt/capture/DARKREF_fx10'],
  ])('raise no alarm in %s, nor do their means, until they are clipped', async (...names) => {
    const [white, dark] = await Promise.all(
      names.map((name) => openCube(referencePath('files', 'envi', `${name}.hdr`))),
    );
    expect((await judged(white, dark)).warnings).toEqual([]);
    expect((await judged(await meanOf(white), await meanOf(dark))).warnings).toEqual([]);
    const counts = await white.toArray({ dtype: 'uint16', order: 'bip' });
    const clipped = Cube.fromArray(
      counts.map((count) => Math.min(2900, count)),
      white.shape,
    );
    expect((await judged(clipped, dark)).warnings).toEqual([expect.stringContaining('saturated')]);
    await Promise.all([white.close(), dark.close()]);
  });
});
