import { spawnSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  describeWith,
  projectPath,
  runCli,
  runPython,
  temporaryFolder,
} from '../../../test-support/index.js';
import { Cube, type CubeHeader } from '../../cube/index.js';
import { openCube, writeCube } from '../../formats/index.js';
import {
  metadataFromData,
  metadataProblems,
  readMetadata,
  readMetadataTemplate,
  writeMetadata,
  writeMetadataTemplate,
} from './index.js';

const VALUES = Float32Array.from({ length: 24 }, (_, at) => at);
const SUMMARY = 'Zürich, {north} = 50 %\nsecond line';

async function scan(name: string, header: Partial<CubeHeader> = {}) {
  const path = join(temporaryFolder(), name);
  const lineTimesNs = BigInt64Array.from(
    [0n, 500n, 1000n],
    (ms) => (1_709_640_000_000n + ms) * 1_000_000n,
  );
  const known = {
    lineTimesNs,
    wavelengthsNm: [500, 600],
    metadata: { comment: 'old', project: 'kept', exposure_ms: 10 },
  };
  await writeCube(
    Cube.fromArray(VALUES, { lines: 3, samples: 4, bands: 2, ...known, ...header }),
    path,
  );
  return path;
}

it.each(['scan.hdr', 'scan.nc', 'scan.h5'])(
  'changes, adds and removes attributes of %s in place',
  async (name) => {
    const path = await scan(name);
    const [own] = Object.keys((await readMetadata(path)).variables);
    const variables = { [own]: { units: 'W m-2', long_name: 'radiance' } };
    await writeMetadata(path, {
      attributes: { summary: SUMMARY, comment: '', geospatial_lat_min: '-33.5' },
      variables,
    });
    const after = await readMetadata(path);
    expect(after.attributes).toEqual({
      summary: SUMMARY,
      project: 'kept',
      geospatial_lat_min: '-33.5',
      exposure_ms: '10',
    });
    expect(after.variables).toMatchObject(variables);
    expect(await (await openCube(path)).toArray({ order: 'bip' })).toEqual(VALUES);
  },
);

it("leaves the rest of another program's ENVI header as it was", async () => {
  const path = await scan('scan.hdr');
  const layout =
    'ENVI\n; by hand\nsamples=4\nlines   = 3\nbands = 2\ndata type = 4\ninterleave = bip\nbyte order = 0\n';
  writeFileSync(path, `${layout}History = {one,\n two}\nvendor = {1,\n 2}\n`);
  await writeMetadata(path, { attributes: { history: 'three' } });
  const edited = `${layout}vendor = {1,\n 2}\nhistory = three\n`;
  expect(readFileSync(path, 'utf8')).toBe(edited);
  for (const attributes of [{ lines: '2' }, { byte_order: '1' }, { samples: '' }] as Record<
    string,
    string
  >[])
    await expect(writeMetadata(path, { attributes })).rejects.toThrow(/describes the data/);
  expect(readFileSync(path, 'utf8')).toBe(edited);
});

it('describes a GeoTIFF in a copy, with the place from its map', async () => {
  const path = await scan('map.tif', {
    map: { transform: [500_000, 1000, 0, 3000, 0, -1000], epsg: 32631 },
  });
  const attributes = await metadataFromData(path);
  expect(attributes).toMatchObject({ geospatial_lat_min: '0', geospatial_lon_min: '3' });
  expect(Number(attributes.geospatial_lat_max)).toBeCloseTo(3000 / 0.9996 / 110_574.27, 6);
  await expect(writeMetadata(path, { attributes })).rejects.toThrow(/Save a copy/);
  await expect(
    writeMetadata(path, { attributes }, { output: path, overwrite: true }),
  ).rejects.toThrow(/another name/);
  const output = path.replace('map.tif', 'copy.tif');
  await writeMetadata(path, { attributes }, { output });
  expect((await readMetadata(output)).attributes).toMatchObject(attributes);
});

it('names faulty values, and keeps the units of time and wavelength', async () => {
  expect(
    metadataProblems({
      ...{
        geospatial_lat_min: '151.2',
        date_created: '2024-02-30',
        creator_type: 'robot',
        date_issued: '2024-03',
      },
      ...{
        time_coverage_start: '2024-03-05T12:00:00Z',
        time_coverage_end: '2024-03-05T12:30:00+01:00',
      },
    }),
  ).toEqual({
    geospatial_lat_min: expect.stringContaining('swapped'),
    date_created: expect.stringContaining('not a date'),
    creator_type: expect.stringContaining('not one of'),
    time_coverage_end: expect.stringContaining('comes before'),
  });
  const path = await scan('scan.nc');
  await expect(writeMetadata(path, { attributes: { _FillValue: '1' } })).rejects.toThrow(
    /cannot name/,
  );
  for (const name of ['time', 'wavelength'])
    await expect(writeMetadata(path, { variables: { [name]: { units: 's' } } })).rejects.toThrow(
      /not "units"/,
    );
});

it("keeps one scan's time and place out of a template, and reads OpenHSI's", async () => {
  const path = join(temporaryFolder(), 'lab.json');
  await writeMetadataTemplate(path, {
    title: 'Paddock',
    geospatial_lat_min: '1',
    camera: 'twin',
    license: ' ',
  });
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual({ title: 'Paddock' });
  writeFileSync(
    path,
    '\ufeff{"keywords": ["a", "b"], "geospatial_lat_min": "-33.5", "comment": ""}',
  );
  expect(await readMetadataTemplate(path)).toEqual({ keywords: 'a, b', geospatial_lat_min: -33.5 });
});

describeWith({ python: ['xarray'] }, 'the command line', () => {
  it('fills time and place into a file that xarray then reads', async () => {
    const path = await scan('scan.nc');
    const rows = [-60, -1, 0, 1, 2, 60].map(
      (second) => `${1_709_640_000 + second},${-33 + second / 1000},151.2,100`,
    );
    writeFileSync(path.replace('.nc', '.nav.csv'), ['time,lat,lon,alt', ...rows].join('\n'));
    const run = await runCli([
      'metadata',
      path,
      '--fill',
      '--set',
      `summary=${SUMMARY}`,
      '--set',
      'wavelength.standard_name=radiation_wavelength',
    ]);
    expect(run.stderr).toBe('');
    const read =
      'import json, sys, xarray; d = xarray.open_dataset(sys.argv[1]); print(json.dumps({**d.attrs, **d.wavelength.attrs}, default=float))';
    expect(runPython(read, path)).toMatchObject({
      summary: SUMMARY,
      standard_name: 'radiation_wavelength',
      time_coverage_start: '2024-03-05T12:00:00.000000Z',
      time_coverage_duration: 'PT1S',
      time_coverage_resolution: 'PT0.5S',
      geospatial_lat_min: -33.001,
      geospatial_lat_max: -32.998,
      camera_exposure_time: '10',
    });
  });
});

describeWith({ system: 'unix', programs: ['bash'] }, 'without room', () => {
  const limited = (kilobytes: number, ...args: string[]) => {
    const command = [process.execPath, projectPath('bin', 'spectrabench.js'), ...args];
    const shell = ['-c', `ulimit -f ${kilobytes}; exec "$@"`, 'bash', ...command];
    return spawnSync('bash', shell, { encoding: 'utf8' });
  };

  it('leaves a NetCDF file as it was, and with room grows it only by the change', async () => {
    const path = await scan('scan.nc');
    const [before, summary] = [readFileSync(path), 'x'.repeat(9000)];
    const run = limited(
      Math.ceil(before.length / 1024),
      'metadata',
      path,
      '--set',
      `summary=${summary}`,
    );
    expect(run.status).toBe(1);
    expect(readFileSync(path).equals(before)).toBe(true);
    await writeMetadata(path, { attributes: { summary } });
    expect(statSync(path).size).toBeLessThan(before.length + 2 * summary.length);
    await writeMetadata(path, {});
    expect(statSync(path).size).toBeLessThan(before.length + 2 * summary.length);
  });

  it('names the header that could not be written, and not its draft', async () => {
    const path = await scan('scan.hdr');
    expect(limited(0, 'metadata', path, '--set', 'title=x').stderr).toContain(`${path} is larger`);
  });
});
