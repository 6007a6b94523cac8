import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  describeWith,
  referencePath,
  runPython,
  temporaryFolder,
} from '../../../test-support/index.js';
import { readJson } from '../text/index.js';
import { physicalSpectra, readSpectra, writeSpectra } from './index.js';
import { parseSpectraTable } from './table.js';

function saved(text: string, name = 'spectra.csv') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  return path;
}

const SET = {
  names: ['leaf', 'dry soil'],
  values: [Float64Array.of(0.1, 0.2, NaN), Float64Array.of(0.4, 0.5, 0.6)],
  wavelengthsNm: [400, 500, 625],
};

describe('a spectra table', () => {
  it.each([
    ['columns', 'wavelength,leaf,dry soil\n400,.1,.4\n500,.2,.5\n625,,.6'],
    ['micrometres', 'Wavelength [µm];leaf;dry soil\n0,4;0,1;0,4\n0,5;0,2;0,5\n0,625;#N/A;0,6'],
    ['wavenumbers', 'cm-1\tleaf\tdry soil\n25000\t.1\t.4\n20000\t.2\t.5\n16000\tnan\t.6'],
    ["pandas' index", ',wavelength,leaf,dry soil\n0,400,.1,.4\n1,500,.2,.5\n2,625,,.6'],
    ['rows', 'name,400,500,625\nleaf,.1,.2,\ndry soil,.4,.5,.6'],
    ['rows with units', 'sample,400 nm,500 nm,625 nm\nleaf,.1,.2,NaN\ndry soil,.4,.5,.6'],
  ])('reads with %s', async (_, text) => {
    expect(await readSpectra(saved(text))).toEqual(SET);
  });

  it('has no wavelengths when it counts bands', async () => {
    expect((await readSpectra(saved('band,a\n3,1\n7,2'))).wavelengthsNm).toBeUndefined();
    expect((await readSpectra(saved('0,1\n1,2\n2,2'))).wavelengthsNm).toBeUndefined();
  });

  it('reports a guessed unit', async () => {
    const warnings: string[] = [];
    const set = await readSpectra(saved('x,a\n0.4,1\n2.5,2'), {
      onWarning: (text) => warnings.push(text),
    });
    expect(set.wavelengthsNm).toEqual([400, 2500]);
    expect(warnings[0]).toContain('taken as micrometres');
  });

  it.each(['out.csv', 'out.sli'])('survives writing as %s', async (name) => {
    const path = join(temporaryFolder(), name);
    await writeSpectra(path, SET);
    expect(await readSpectra(path)).toEqual(SET);
    await expect(writeSpectra(path, SET)).rejects.toThrow('already exists');
  });
});

it('finds USGS wavelengths one folder up, and makes deleted points NaN', async () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'Minerals'));
  writeFileSync(
    join(folder, 's07_Wavelengths_X.txt'),
    ' s07 Record=1: Wavelengths microns\n0.4\n0.5\n',
  );
  writeFileSync(join(folder, 'Minerals', 'a.txt'), ' s07 Record=2: Talc AREF\n-1.23e+034\n0.5\n');
  const { wavelengthsNm, values } = await readSpectra(join(folder, 'Minerals', 'a.txt'));
  expect([wavelengthsNm, [...values[0]]]).toEqual([
    [400, 500],
    [NaN, 0.5],
  ]);
});

it('scales an ECOSTRESS percentage, and refuses a record that is cut short', async () => {
  const heading =
    'Name: Ice\nX Units: micrometers\nY Units: Reflectance (percent)\nNumber of X Values: 2\n\n';
  const set = physicalSpectra(await readSpectra(saved(`${heading}2.0\t50\n1.0\t25`)));
  expect([set.wavelengthsNm, [...set.values[0]]]).toEqual([
    [2000, 1000],
    [0.5, 0.25],
  ]);
  await expect(readSpectra(saved(`${heading}2.0\t50`))).rejects.toThrow('cut short');
});

describeWith({ reference: true }, 'real spectra', () => {
  it('match the manifest', async () => {
    const manifest: any = await readJson(referencePath('files', 'manifest.json'));
    const entries = [...manifest.libraries, ...manifest.spectra];
    expect(entries.length).toBeGreaterThan(3);
    for (const entry of entries) {
      for (const path of [entry.path, entry.data_path].filter(Boolean)) {
        const {
          names,
          values,
          wavelengthsNm = [],
        } = await readSpectra(referencePath('files', path));
        expect([values.length, values[0].length]).toEqual([
          entry.spectra ?? 1,
          entry.bands ?? entry.points,
        ]);
        expect(wavelengthsNm[0]).toBeCloseTo(entry.wavelength_first_nm, 6);
        expect(wavelengthsNm.at(-1)).toBeCloseTo(entry.wavelength_last_nm, 6);
        const sum = values.flatMap((spectrum) => [...spectrum]).reduce((a, b) => a + b);
        expect(sum / entry.sum).toBeCloseTo(1, 10);
        for (const probe of entry.probes) {
          expect(values[probe.spectrum ?? 0][probe.band ?? probe.index]).toBe(probe.value);
        }
        if (entry.first_name)
          expect([names[0], names.at(-1)]).toEqual([entry.first_name, entry.last_name]);
      }
    }
  });
});

describeWith({ python: ['spectral'] }, 'a library that we write', () => {
  it('opens in Spectral Python', async () => {
    const path = join(temporaryFolder(), 'out.hdr');
    await writeSpectra(path, SET);
    const script = `import json, sys, spectral.io.envi as e
s = e.open(sys.argv[1])
print(json.dumps([s.names, s.bands.centers, s.spectra[1].tolist()]))`;
    expect(runPython(script, path)).toEqual([SET.names, SET.wavelengthsNm, [0.4, 0.5, 0.6]]);
  });
});

it("does not take the unit of the spectra's names for that of their wavelengths", () => {
  const warnings: string[] = [];
  const text = 'Grain size (µm),site,450,550\nfine,A,0.5,0.6\ncoarse,B,0.3,0.4';
  const spectra = parseSpectraTable(text, 'f', { onWarning: (each) => warnings.push(each) });
  expect(spectra.wavelengthsNm).toEqual([450, 550]);
  expect(warnings).toEqual([expect.stringContaining('column site')]);
});
