// What --json prints. No type says, so the built command line is run on small inputs.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { lampLines, makeArc } from '../../src-main/calibration/testing/arcs.js';
import { smallBench } from '../../src-main/calibration/testing/bench.js';
import { Cube } from '../../src-main/cube/index.js';
import { writeCube } from '../../src-main/formats/index.js';
import type { Shape, SurfaceBuilder } from './shape.js';

/** The two lists run side by side. A pin names each line, so lines are added and never changed. */
const SCRIPTS = [
  `example -o example
  convert example/river-valley.hdr --lines ::6 --samples ::6 --bands ::5 -o cube.hdr
  convert example/river-valley-labels.hdr --lines ::6 --samples ::6 -o labels.hdr
  info cube.hdr --stats --at 1,2,3
  analyze regions cube.hdr --labels labels.hdr --table means -o means.csv
  spectra means.csv
  analyze library means.csv -o library.sli
  analyze match means.csv --library library.sli
  analyze pca cube.hdr --components 3 -o pca.hdr
  analyze mnf cube.hdr --components 3 -o mnf.hdr
  analyze sam cube.hdr --spectra means.csv -o sam.hdr
  analyze rx cube.hdr -o rx.hdr
  analyze ace cube.hdr --spectra means.csv -o ace.hdr
  analyze matched-filter cube.hdr --spectra means.csv -o matched.hdr
  analyze unmix cube.hdr --spectra means.csv --method nnls -o unmixed.hdr
  analyze k-means cube.hdr --clusters 3 -o clusters.hdr
  analyze endmembers cube.hdr --count 3 -o endmembers.hdr
  analyze classify cube.hdr --training labels.hdr --method lda -o classes.hdr
  analyze pls cube.hdr --training rx.hdr --components 2 -o predicted.hdr
  analyze apply cube.hdr --step snv -o snv.hdr
  analyze steps
  run snv.hdr cube.hdr -o batch
  empirical-line cube.hdr --panels labels.hdr --library library.sli --units W/m2/sr/nm -o line.csv
  metadata cube.hdr
  metadata cube.hdr --set title=Valley -o described.nc`,
  `doctor
  cameras
  stage
  stage --stage simulated --to 1
  capture --camera simulated --level 0 --lines 4 -o raw.hdr
  calibrate --flat flat.npy --lamp lamp.npy -o calibration
  process flat.npy --settings calibration/settings.json --calibration calibration/calibration.nc --level 2 -o level.hdr
  reflectance raw.hdr --white raw.hdr --skip-dark -o reflectance.hdr
  wavelengths arc.csv --lines Ne --range 500:800
  snr
  atmosphere sky.json -o sky.csv
  simulate flight --lines 40 --samples 16 -o flight
  navigation info flight/flight.nav.csv
  navigation lines flight/flight.hdr --navigation flight/flight.nav.csv -o poses.csv
  georectify flight/flight.hdr --navigation flight/flight.nav.csv --fov 30 --ground-height 70 -o map.tif
  simulate cassi --system cassi/config_system.yml --pattern cassi/config_pattern.yml --scene flight/flight.hdr -o shot
  reconstruct cassi shot -o recovered.hdr
  simulate spect spect.yml -o matrix.h5
  simulate ifu --config ifu.yml -o galaxy.fits
  simulate coded-mask mask.yml -o sky`,
];

const TEXTS = {
  'sky.json': '{ "sun_zenith_deg": 30, "month": 3, "day": 21 }',
  'mask.yml': 'sky: { sources: [{ x_deg: 4, y_deg: -6, flux: 2 }] }',
  'ifu.yml': `
    telescope: { name: MaNGA_12 }
    galaxy: { dist_z: 0.05, disc: { particles: 100 } }
    ssp: { template: { name: example }, clamp: true }`,
  'spect.yml': `
    detector:
      detector geometry: [[49, 52, 49, 51, -0.5, 0.5, 1, 0.48]]
      N subdivision xyz: [1, 1, 1]
      active geometry indices: [1]
    FOV: { N voxels xyz: [4, 4, 1], mm per voxel xyz: [1, 1, 1], N subdivision xyz: [1, 1, 1] }
    relation:
      radial shift: { format: list, data: [75] }
      tangential shift: { format: list, data: [0] }
      rotation: { format: list, data: [0] }`,
};

async function writeInputs(folder: string): Promise<void> {
  const { counts } = makeArc({ lines: lampLines('Ne'), endsNm: [560, 760], pixels: 900 });
  const arc = ['pixel,counts', ...Array.from(counts, (count, pixel) => `${pixel},${count}`)];
  for (const [name, text] of Object.entries({ ...TEXTS, 'arc.csv': arc.join('\n') })) {
    writeFileSync(join(folder, name), text);
  }
  const { flatFrame: flat, lampFrame: lamp } = smallBench().inputs;
  for (const [name, { rows, columns, data }] of Object.entries({ flat, lamp })) {
    const frame = Cube.fromArray(data, { lines: 1, samples: rows, bands: columns });
    await writeCube(frame, join(folder, `${name}.npy`));
  }
  const cassi = join(import.meta.dirname, '..', 'stored', 'cassi-acquisition-v1');
  cpSync(cassi, join(folder, 'cassi'), { recursive: true });
}

/** What all of `values` have in common. Null and an empty list say nothing of what could be there. */
function commonShape(surface: SurfaceBuilder, values: unknown[]): Shape {
  const kinds = new Set(values.map((value) => (Array.isArray(value) ? 'array' : typeof value)));
  const [kind] = kinds;
  if (kinds.size !== 1 || values.includes(null)) return 'unknown';
  if (kind === 'array') {
    const held = values.flat();
    return { is: kind, of: [held.length > 0 ? commonShape(surface, held) : 'any'] };
  }
  if (kind !== 'object') return kind;
  const records = values as Record<string, unknown>[];
  // Whether a `problem` is reported depends on what the machine has installed.
  const keys = Object.keys(records[0])
    .filter((key) => key !== 'problem' && records.every((record) => key in record))
    .map((key) => [
      key,
      commonShape(
        surface,
        records.map((record) => record[key]),
      ),
    ]);
  return surface.share({ keys: Object.fromEntries(keys) });
}

export async function addPrinted(surface: SurfaceBuilder, project: string): Promise<void> {
  const cwd = mkdtempSync(join(tmpdir(), 'spectrabench-'));
  const own = { SPECTRABENCH_HOME: cwd, SPECTRABENCH_DATA: cwd, SPECTRABENCH_GENICAM: 'none' };
  async function runAll(script: string): Promise<[string, unknown][]> {
    const printed: [string, unknown][] = [];
    for (const line of script.split(/\n\s*/)) {
      const args = [join(project, 'bin', 'spectrabench.js'), ...line.split(' '), '--json'];
      const options = { cwd, env: { ...process.env, ...own }, maxBuffer: 2 ** 28 };
      const { stdout } = await promisify(execFile)(process.execPath, args, options);
      printed.push([line, JSON.parse(stdout)]);
    }
    return printed;
  }
  try {
    await writeInputs(cwd);
    const runs = SCRIPTS.map(runAll);
    await Promise.allSettled(runs);
    for (const [line, json] of (await Promise.all(runs)).flat()) {
      surface.add(`--json of "${line}"`, 'gives', commonShape(surface, [json]));
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
