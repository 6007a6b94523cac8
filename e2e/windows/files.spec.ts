import { copyFileSync, mkdirSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { basename, join } from 'node:path';
import { FORMATS } from '../../src-main/formats/registry.js';
import { runPython } from '../../test-support/outside.js';
import { expect, needs, referencePath } from '../support/index.js';
import {
  counts,
  manifest,
  probeFlags,
  storedCounts,
  sumOf,
  test,
  WAVELENGTHS,
  writeScan,
} from './lab.js';
import { onWindows, STICK } from './wine.js';

const AS_STORED = ['--interleave', 'bip'];

for (const { label, extensions } of FORMATS.filter(({ writer }) => writer)) {
  test(`${label} is written and read back, under a long name with spaces and accents`, async ({
    lab,
  }) => {
    writeScan(lab.path('scan'));
    // Past the 260 characters of Windows' oldest calls.
    const folder = ['résultats 光谱', 'a'.repeat(120), 'b'.repeat(120)];
    const name = `feuille d’été${extensions[0]}`;
    await lab.run(['convert', 'scan.hdr', '-o', [...folder, name].join('\\')]);
    await lab.run([
      'convert',
      onWindows(lab.path(...folder, name)),
      '-o',
      'back.hdr',
      ...AS_STORED,
    ]);
    expect(storedCounts(lab.path('back.img'))).toEqual(counts());
    expect(readdirSync(lab.path(...folder))).toContain(name);
    const listed = /^wavelength = \{(.*?)\}/ms.exec(readFileSync(lab.path('back.hdr'), 'utf8'));
    expect(listed?.[1].split(',').map(Number)).toEqual(label === 'PNG' ? undefined : WAVELENGTHS);
  });
}

for (const path of [
  'mat/SalinasA_corrected.mat',
  'mat/SalinasA_v73_rebuilt.mat',
  'netcdf/specim_fx10_capture.nc',
]) {
  test(`another program's ${basename(path)} gives the manifest's values`, async ({ lab }) => {
    needs({ reference: true });
    const { variable, sum, probes } = manifest().cubes.find((cube: any) => cube.path === path);
    copyFileSync(referencePath('files', path), lab.path(basename(path)));
    const name = `${onWindows(lab.path(basename(path)))}#${variable}`;
    expect(await lab.run(['info', name, '--stats', ...probeFlags(probes)])).toMatchObject({
      sum,
      values: probes.map(({ value }: any) => value),
    });
  });
}

const VIRTUAL = `
import h5py, numpy, os, sys
os.chdir(sys.argv[1])
with h5py.File("part.h5", "w") as file:
    file["counts"] = numpy.arange(24.0).reshape(2, 3, 4)
layout = h5py.VirtualLayout((2, 3, 4), "f8")
layout[:] = h5py.VirtualSource("part.h5", "counts", (2, 3, 4))
with h5py.File("whole.h5", "w") as file:
    file.create_virtual_dataset("cube", layout)
`;

test('an HDF5 file finds the files beside it that hold its values', async ({ lab }) => {
  needs({ python: ['h5py'] });
  mkdirSync(lab.path('day 1'));
  runPython(VIRTUAL, lab.path('day 1'));
  expect((await lab.run(['info', 'day 1\\whole.h5', '--stats'])).sum).toBe((23 * 24) / 2);
});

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
  expect(await lab.refusal(['convert', 'scan.hdr', '-o', 'Q:\\scan.nc'])).toContain(
    'The disk Q:\\ is not there',
  );
});

test('a name that Windows cannot hold is refused before any work', async ({ lab }) => {
  writeScan(lab.path('scan'));
  expect(await lab.refusal(['convert', 'scan.hdr', '-o', 'at 12:30.hdr'])).toMatch(
    /at 12:30\.hdr.*Windows/,
  );
  const record = ['capture', '--camera', 'replay:scan.hdr', '--lines', '2', '-o'];
  expect(await lab.refusal([...record, 'at 12:30.nc'])).toMatch(/at 12:30\.nc.*Windows/);
  expect(await lab.refusal([...record, 'ripe?\\scan.hdr'])).toMatch(/ripe\?.*Windows/);
  expect(readdirSync(lab.folder).sort()).toEqual(['scan.hdr', 'scan.img']);
});

test.describe('replacing a file that is open', () => {
  const REPLACE = ['convert', 'new.hdr', '-o', 'scan.hdr', '--force'];

  test.beforeEach(({ lab }) => {
    writeScan(lab.path('scan'));
    writeScan(lab.path('new'), counts(1000));
  });

  for (const extension of ['hdr', 'nc', 'tif']) {
    test(`works on a .${extension} that the same command reads`, async ({ lab }) => {
      const name = `own.${extension}`;
      await lab.run(['convert', 'scan.hdr', '-o', name]);
      await lab.run(['convert', name, '--lines', '0:2', '-o', name.toUpperCase(), '--force']);
      expect(await lab.run(['info', name, '--stats'])).toMatchObject({
        lines: 2,
        sum: sumOf(counts().subarray(0, counts().length / 6)),
      });
    });
  }

  test('waits for a program that soon lets go', async ({ lab }) => {
    const scanner = await lab.hold('scan.img');
    const convert = lab.start(REPLACE);
    await convert.until(() => readdirSync(lab.folder).some((name) => name.endsWith('swap')));
    await scanner.kill();
    expect(await convert.ended).toMatchObject({ status: 0, stderr: '' });
    expect(storedCounts(lab.path('scan.img'))).toEqual(counts(1000));
    expect(readdirSync(lab.folder).sort()).toEqual(['new.hdr', 'new.img', 'scan.hdr', 'scan.img']);
  });

  test('keeps the old pair and the new one when a program never does', async ({ lab }) => {
    const header = readFileSync(lab.path('scan.hdr'));
    await lab.hold('scan.img');
    const [, kept] = /open in another program.* saved as (.*)\.hdr/.exec(
      await lab.refusal(REPLACE),
    )!;
    expect(readFileSync(lab.path('scan.hdr'))).toEqual(header);
    expect(storedCounts(lab.path('scan.img'))).toEqual(counts());
    expect((await lab.run(['info', `${kept}.hdr`, '--stats'])).sum).toBe(sumOf(counts(1000)));
  });

  test('never leaves a new header with old data, or the reverse', async ({ lab }) => {
    await lab.hold('scan.hdr');
    const { status } = await lab.start([...REPLACE, '--dtype', 'float32']).ended;
    // Whether a file that is open may step aside is up to the program that holds it.
    expect(await lab.run(['info', 'scan.hdr', '--stats'])).toMatchObject(
      status === 0
        ? { dtype: 'float32', sum: sumOf(counts(1000)) }
        : { dtype: 'uint16', sum: sumOf(counts()) },
    );
  });
});
