import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runCli, temporaryFolder } from '../../test-support/index.js';
import { Cube } from '../cube/index.js';
import { writeCube } from '../formats/index.js';
import { readLampSpectrum, resolveLamp } from './curve-files.js';
import type { CalibrationFrame } from './frames/frame.js';
import { signalToNoise } from './snr/snr.js';
import { lampLines, makeArc } from './testing/arcs.js';
import { smallBench } from './testing/bench.js';

function fileOf(text: string, name = 'table.csv') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  return path;
}

describe('the command line', () => {
  it('calibrates every step from files, and leaves nothing when it refuses', async () => {
    const cwd = temporaryFolder();
    const { darkFrames, flatFrame, lampFrame, stripesFrame, sphereFrames, certificate } =
      smallBench().inputs;
    const save = async (name: string, { rows, columns, data }: CalibrationFrame) => {
      await writeCube(
        Cube.fromArray(data, { lines: 1, samples: rows, bands: columns }),
        join(cwd, `${name}.npy`),
      );
      return `${name}.npy`;
    };
    const rows = Array.from(
      certificate.wavelengthsNm,
      (nm, i) => `${nm},${certificate.values[i] / 100}`,
    );
    writeFileSync(join(cwd, 'sphere.csv'), ['nm,Radiance (W/m2/sr/nm)', ...rows].join('\n'));
    const run = await runCli(
      [
        ...[
          'calibrate',
          '--flat',
          await save('flat', flatFrame),
          '--lamp',
          await save('lamp', lampFrame),
        ],
        ...[
          '--dark',
          `${await save('short', darkFrames[0])}@5`,
          '--dark',
          `${await save('long', darkFrames[1])}@80`,
        ],
        ...[
          '--stripes',
          await save('stripes', stripesFrame),
          '--sphere',
          `${await save('sphere', sphereFrames[1])}@10,5000`,
        ],
        ...[
          '--certificate',
          'sphere.csv',
          '--certificate-luminance',
          '10000',
          '-o',
          'out',
          '--json',
        ],
      ],
      { cwd },
    );
    expect(run.json.steps.map(({ step }: any) => step)).toEqual([
      'dark',
      'flat',
      'lamp',
      'keystone',
      'radiometry',
    ]);
    expect(run.json.rmsNm).toBeLessThan(0.05);
    expect(run.json.warnings.join()).toMatch(/Linearity was not checked/);
    expect(run.json.warnings.join()).not.toMatch(/certificate/);

    const refused = await runCli(
      ['calibrate', '--flat', 'flat.npy', '--lamp', 'flat.npy', '-o', 'none'],
      { cwd },
    );
    expect([refused.status, existsSync(join(cwd, 'none'))]).toEqual([1, false]);
    expect(refused.stderr).toMatch(/continuous/);
  });

  it('gives the wavelengths of a spectrum in the order of its rows', async () => {
    const arc = makeArc({ lines: lampLines('Ne'), endsNm: [560, 760], pixels: 900 });
    const rows = Array.from(arc.counts, (count, pixel) => `${pixel + 1};${count}`).reverse();
    const path = fileOf(['Pixel;Counts', ...rows].join('\r\n'));
    const run = await runCli([
      'wavelengths',
      path,
      '--lines',
      'Ne',
      '--range',
      '500:800',
      '-o',
      `${path}.out.csv`,
      '--json',
    ]);
    expect(run.json.wavelengthsNm[600]).toBeCloseTo(arc.nmAt(299), 1);
    expect(readFileSync(`${path}.out.csv`, 'utf8')).toMatch(
      /pixel,wavelength_nm,sigma_nm,counts\s+900,7[56]\d\./,
    );
    expect((await runCli(['wavelengths', path, '--range', '500'])).status).toBe(2);
  });

  it('predicts the SNR', async () => {
    const radiance = fileOf('wavelength (nm),radiance (uW/cm2/sr/nm)\n500,10\n600,10\n');
    const flags =
      '--aperture 5 --focal-length 10 --pixel-width 10 --pixel-length 10 --exposure 1 --bandwidth 1 --albedo 1 --transmission 1 --qe 1 --grating 0.5 --read-noise 30 --dark-current 1e5';
    const { json } = await runCli(['snr', '--radiance', radiance, ...flags.split(' '), '--json']);
    // 0.1 W/m²/sr/nm on 1e-10 m² through π/16 sr for 1 ms, in photons of 3.973e-19 J, half of them lost.
    expect(json.signalElectrons[0]).toBeCloseTo(2471.1, 0);
    expect(json.snr[0]).toBeCloseTo(2471.1 / Math.sqrt(2471.1 + 900 + 100), 2);
    expect(() => signalToNoise({ quantumEfficiency: 55 })).toThrow(/fraction from 0 to 1/);
    expect(() => signalToNoise({ exposureMs: -1 })).toThrow(/exposureMs/);
  });
});

describe("users' tables", () => {
  it.each([
    '405\n532\n632.8\n',
    '405, 532, 632.8',
    '405,532,632.8',
    '405; 532; 632,8',
    '405,0\n532,0\n632,8\n',
    'Laser,Wavelength (nm)\nviolet,405\ngreen,532\nHeNe,632.8\n',
    '# mine\n632.8 10\n405 3\n532 1\n',
    'Wavelength (Å)\n4050\n5320\n6328\n',
    'Hg 405\n532\n632.8',
    'violet,405\n532,1\n632.8,2',
    'Hg I 405\nHg 532 # bright\n632.8 nm',
    'Newport 6035\ndiode 405\nYAG2 532\nHeNe 632.8',
    'Diodes: 405, 532\nGas: 632.8',
    '1,405\n2,532\n3,632.8',
  ])('reads the line list %j', async (text) => {
    expect((await resolveLamp(fileOf(text))).lines.map(({ nm }) => nm)).toEqual([405, 532, 632.8]);
  });

  it('says what it made of a first row that starts with a word', async () => {
    const warnings: string[] = [];
    const onWarning = (text: string) => void warnings.push(text);
    const { lines } = await resolveLamp(fileOf('Lamp 2024\nviolet 405\n532\n633'), { onWarning });
    expect(lines.map(({ nm }) => nm)).toEqual([405, 532, 633]);
    expect(warnings.join()).toMatch(/line 1.*as a title.*line 2.*as a line/);
    await expect(resolveLamp(fileOf('405 3 9\n532 1 7'))).rejects.toThrow('which numbers');
    await expect(resolveLamp(fileOf('405.5,3\n,900\n633,1'))).rejects.toThrow('line 2');
  });

  it('refuses a spectrum with a pixel missing', async () => {
    await expect(readLampSpectrum(fileOf('pixel,counts\n0,5\n1,6\n3,7\n'))).rejects.toThrow(
      /line 4.*pixel 3 follows 1/,
    );
  });
});
