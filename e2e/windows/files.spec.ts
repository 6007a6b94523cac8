import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { FORMATS } from '../../src-main/formats/registry.js';
import { expect } from '../support/index.js';
import { counts, storedCounts, test, WAVELENGTHS, writeScan } from './lab.js';
import { onWindows, STICK } from './wine.js';

const AS_STORED = ['--interleave', 'bip'];

for (const { label, extensions } of FORMATS.filter(({ writer }) => writer)) {
  test(`${label} is written and read back, under a name with spaces and accents`, async ({
    lab,
  }) => {
    writeScan(lab.path('scan'));
    const name = `résultats 光谱\\feuille d’été${extensions[0]}`;
    await lab.run(['convert', 'scan.hdr', '-o', name]);
    await lab.run(['convert', `${onWindows(lab.folder)}\\${name}`, '-o', 'back.hdr', ...AS_STORED]);
    expect(storedCounts(lab.path('back.img'))).toEqual(counts());
    expect(readdirSync(lab.path('résultats 光谱'))).toContain(`feuille d’été${extensions[0]}`);
    const listed = /^wavelength = \{(.*?)\}/ms.exec(readFileSync(lab.path('back.hdr'), 'utf8'));
    expect(listed?.[1].split(',').map(Number)).toEqual(label === 'PNG' ? undefined : WAVELENGTHS);
  });
}

test('a damaged HDF5 file is refused with its cause', async ({ lab }) => {
  writeScan(lab.path('scan'));
  await lab.run(['convert', 'scan.hdr', '-o', 'cut.nc']);
  const { length } = readFileSync(lab.path('cut.nc'));
  truncateSync(lab.path('cut.nc'), 3000);
  expect(await lab.refusal(['info', 'cut.nc'])).toContain(
    `cut.nc is cut short: it has 3000 of its ${length} bytes`,
  );
});

test('a file is saved at a drive’s root', async ({ lab }) => {
  writeScan(lab.path('scan'));
  await lab.run(['convert', 'scan.hdr', '-o', 'E:\\on a stick.nc']);
  await lab.run(['convert', 'e:/on a stick.nc', '-o', 'E:\\on a stick.hdr', ...AS_STORED]);
  expect(storedCounts(join(STICK, 'on a stick.img'))).toEqual(counts());
  expect(await lab.refusal(['convert', 'scan.hdr', '-o', 'Q:\\scan.nc'])).toContain('Q:\\');
});
