// A factory-calibrated camera whose spectrum runs down its sensor, from opening it to reflectance.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, it, onTestFinished } from 'vitest';
import { allowGige, FakeSpecim, isInNamespace } from '../../test-support/gige.js';
import {
  describeInNamespace,
  describeWith,
  runCli,
  temporaryFolder,
} from '../../test-support/index.js';
import { openCamera } from '../camera/registry.js';
import { describeConformance } from '../camera/testing/conformance.js';
import { openCube } from '../formats/index.js';
import { mean, sum } from '../numerics/statistics.js';
import { recordToEnd } from './capture.js';
import { CaptureSession } from './session.js';
import { FX10, fx10Manifest, fx10Path } from './testing/fx10.js';

const PARTS = ['scene', 'dark', 'white'] as const;
const SPEC = 'genicam:127.0.0.1';
const wavelengthFile = () => fx10Path('scene', 'hdr');

/** The two lines may have been recorded in either order. */
async function expectManifest(folder: string, ...words: string[]) {
  const output = join(folder, 'reflectance.hdr');
  expect(await runCli(['reflectance', ...words, '-o', output])).toMatchObject({ status: 0 });
  const cube = await openCube(output);
  const values = (await cube.toArray({ order: 'bip' })) as Float32Array;
  await cube.close();
  const expected = fx10Manifest();
  const { samples, bands, wavelengthsNm } = cube.header;
  expect([samples, bands, wavelengthsNm![0], wavelengthsNm!.at(-1)]).toEqual([
    FX10.slit,
    FX10.bands,
    expected.wavelength_first_nm,
    expected.wavelength_last_nm,
  ]);
  expect(sum(values) / expected.sum).toBeCloseTo(1, 6);
  const shift = Math.abs(values[0] - expected.probes[0].value) < 1e-6 ? 0 : 1;
  for (const { line, sample, band, value } of expected.probes)
    expect(values[(((line + shift) % 2) * samples + sample) * bands + band]).toBeCloseTo(value, 6);
}

if (!isInNamespace()) {
  describeWith({ reference: true }, "a replay of an FX10's frames", () => {
    it("gives the manifest's reflectance and wavelengths", async () => {
      const folder = temporaryFolder();
      for (const part of PARTS) {
        const frames = join(folder, `${part}-frames`);
        copyFileSync(fx10Path(part, 'raw'), `${frames}.raw`);
        const size = `lines = ${FX10.lines}\nsamples = ${FX10.bands}\nbands = ${FX10.slit}`;
        writeFileSync(
          `${frames}.hdr`,
          `ENVI\n${size}\ndata type = 12\ninterleave = bip\nbyte order = 0`,
        );
        const words = [
          'capture',
          '--camera',
          `replay:${frames}.hdr`,
          '--wavelengths',
          wavelengthFile(),
          '--lines',
          '2',
          '-o',
          join(folder, `${part}.hdr`),
        ];
        if (part === 'scene')
          expect((await runCli(words)).stderr).toMatch(/448 wavelengths.*1024 bands.*orientation/);
        expect(await runCli([...words, '--orientation', 'down'])).toMatchObject({ status: 0 });
      }
      const [scene, dark, white] = PARTS.map((part) => join(folder, `${part}.hdr`));
      await expectManifest(folder, scene, '--dark', dark, '--white', white);
    });
  });
}

describeInNamespace(
  { reference: true, programs: ['arv-tool-0.8'], python: ['numpy'] },
  'an FX10 over GigE Vision',
  import.meta.filename,
  () => {
    let fake: FakeSpecim;
    const plugIn = async () =>
      void (fake = await FakeSpecim.start(PARTS.map((part) => fx10Path(part, 'raw'))));
    const levelOf = (part: (typeof PARTS)[number]) =>
      mean(new Uint16Array(Uint8Array.from(readFileSync(fx10Path(part, 'raw'))).buffer));

    async function opened(request = {}) {
      const session = new CaptureSession();
      onTestFinished(() => session.close());
      await session.open({ camera: SPEC, bufferMegabytes: 20, ...request });
      return session;
    }

    beforeEach(async () => {
      allowGige();
      await plugIn();
      onTestFinished(() => fake.stop());
    });

    describeConformance('The FX10', () => openCamera(SPEC));

    it("records with its own shutter's dark, and gives the manifest's reflectance and wavelengths", async () => {
      const session = await opened({
        settings: { binColumns: 1 },
        wavelengthFile: wavelengthFile(),
      });
      expect(session.camera).toMatchObject({
        identity: { profile: 'Specim FX' },
        hasShutter: true,
      });
      // The live view is running, so lit frames are on their way when the shutter closes.
      session.watchLines(() => undefined);
      await fake.lookAt('white');
      for (const kind of ['dark', 'white'] as const) {
        // A frame that a busy machine loses has one of the two lines averaged twice.
        const isBothLines = () =>
          Math.abs(session.camera.references[kind]!.level - levelOf(kind)) < 1e-4;
        for (let tries = 0; tries === 0 || !isBothLines(); tries++) {
          expect(tries).toBeLessThan(10);
          await session.takeReference(kind, 2);
        }
      }
      await fake.lookAt('scene');
      await session.configure({});
      const folder = temporaryFolder();
      const output = join(folder, 'scan.hdr');
      while ((await recordToEnd(session, { output, lines: 2, overwrite: true }, {})).lost > 0);
      await expectManifest(folder, output);
      expect(session.status.temperatureC).toBe(45);
    });

    it('keeps its window, switches off what spoils bands, and limits the rate only without a trigger', async () => {
      const session = await opened({ wavelengthFile: wavelengthFile() });
      const read = async (...names: string[]) =>
        (await session.features(names)).map(({ value }) => value);
      expect(session.camera.conditions).toMatchObject({
        frameSize: [1024, 224],
        binning: [1, 2],
        windowOffset: [112, 285],
        orientation: 'down',
      });
      expect(session.camera.line.wavelengthsNm![0]).toBeCloseTo((397.01 + 398.32) / 2, 9);
      expect(await read('MROI_Enable', 'EnStatusLine', 'EnAcquisitionFrameRate')).toEqual([
        false,
        false,
        true,
      ]);
      await session.configure({ trigger: 'Line0' });
      expect(await read('EnAcquisitionFrameRate')).toEqual([false]);
      await expect(session.configure({ crop: [[0, 99]] })).rejects.toThrow('no setting "crop"');
      await expect(session.configure({ Height: 100 })).rejects.toThrow("factory's calibration");
    });

    it('lists, reads and sets its other features on the command line', async () => {
      const run = (...words: string[]) => runCli(['camera-features', SPEC, ...words, '--json']);
      const { features } = (await run()).json;
      expect(features).toHaveLength(13);
      expect(features).toContainEqual({
        name: 'BlackLevel',
        category: 'AnalogControl',
        description: 'Added to every count',
        type: 'integer',
        isWritable: true,
        value: 0,
        min: 0,
        max: 100,
        step: 2,
      });
      expect(features).toContainEqual(
        expect.objectContaining({
          name: 'ExposureTime',
          unit: 'us',
          reserved: 'is set by exposureMs',
        }),
      );
      const { json } = await run(
        'DeviceTemperatureSelector=fpga',
        'DeviceTemperature',
        'EnStatusLine=on',
        'Note=a=1',
      );
      expect(json.features.map(({ value }: any) => value)).toEqual(['FPGA', 60, true, 'a=1']);
      for (const [word, problem] of [
        ['BlackLevel=3', 'from 0 to 100 in steps of 2'],
        ['BlackLevel=', 'from 0 to 100'],
        ['DeviceModelName=x', 'read-only'],
        ['black', 'it has BlackLevel'],
      ])
        expect((await run(word)).stderr).toContain(problem);
    });

    it('keeps a feature that was set through a power cut, and says that the dark is older', async () => {
      const session = await opened();
      await session.takeReference('dark', 2);
      expect(await session.configure({ BlackLevel: 40 })).toMatchObject({ BlackLevel: 40 });
      expect(session.status.warnings).toContainEqual(
        expect.stringContaining('before BlackLevel changed'),
      );
      const linkIs = (link: string) =>
        expect.poll(() => session.status.link, { timeout: 100_000 }).toBe(link);
      session.watchLines(() => undefined);
      await linkIs('running');
      await fake.stop();
      await linkIs('reconnecting');
      await plugIn();
      await linkIs('running');
      // Its shutter is open again too.
      expect(Math.abs(mean((await session.average(2)).mean) - levelOf('scene') - 40)).toBeLessThan(
        5,
      );
    });
  },
);
