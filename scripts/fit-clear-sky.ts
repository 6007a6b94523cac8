// Makes the built-in sky's tables in resources/clear-sky from runs of an unaltered 6SV 1.1:
//   npx tsx scripts/fit-clear-sky.ts SIXS E490.csv
// E490.csv is the ASTM E490 sun, with the columns wavelength_nm and solar_W_m2_um.
// Every run has the sensor on the ground. score-clear-sky.ts then tries other conditions.
import { mkdirSync, writeFileSync } from 'node:fs';
import { indexOf, valueAt } from '../src-main/correction/plan/curves.js';
import { PHASE_ANGLES_DEG } from '../src-main/field/atmosphere/aerosols.js';
import { conditionsOf, type SkyConditions } from '../src-main/field/atmosphere/conditions.js';
import {
  type BandModel,
  type GasPath,
  type GasPaths,
  gasPathsOf,
  mixedDepth,
  waterDepth,
} from '../src-main/field/atmosphere/gases.js';
import { AEROSOLS } from '../src-main/field/atmosphere/scenario.js';
import { sixsDeck } from '../src-main/field/atmosphere/sixs-deck.js';
import { parseSweep, type SweepRow } from '../src-main/field/atmosphere/sixs-output.js';
import { runSixs } from '../src-main/field/atmosphere/sixs.js';
import { readTextTable } from '../src-main/formats/text/index.js';
import { leastSquares, matrixFromRows } from '../src-main/numerics/linalg/index.js';
import { packagePath } from '../src-main/platform/package.js';

const AEROSOL_NM = [350, 400, 550, 670, 860, 1240, 1535, 1650, 1950, 2250, 2500];
const GRID_NM = 2.5;
/** Pulls the powers of pressure to 0 where the runs say nothing of them. */
const RIDGE = 3e-4;

const [program, solarPath] = process.argv.slice(2);
if (!solarPath) throw new Error('Usage: fit-clear-sky.ts SIXS E490.csv');
const base = await conditionsOf({ sun_zenith_deg: 0, aerosol: 'none', water_vapour_g_cm2: 0 });

interface GasRun {
  readonly paths: GasPaths;
  readonly rows: readonly SweepRow[];
}

async function gasRuns(
  elevations: number[],
  zeniths: number[],
  waters: number[],
  ozoneAtmCm = 0,
): Promise<GasRun[]> {
  const runs: GasRun[] = [];
  for (const elevationKm of elevations) {
    for (const sunZenithDeg of zeniths) {
      for (const waterCm of waters) {
        const conditions = { ...base, elevationKm, sunZenithDeg, waterCm, ozoneAtmCm };
        const rows = parseSweep(await runSixs(sixsDeck(conditions), program));
        runs.push({ paths: gasPathsOf(conditions), rows });
      }
    }
  }
  return runs;
}

interface Sample {
  readonly path: GasPath;
  readonly seen: number;
  /** The transmittance of the gases that are already fitted. */
  readonly others: number;
}

/** Levenberg and Marquardt, on transmittance, in the logarithms of strength and saturation. */
function fitBandModel(samples: readonly Sample[], depthOf: typeof waterDepth): BandModel {
  if (samples.every(({ seen, others }) => others - seen < 2e-4)) return [0, 0, 0, 0];
  const modelOf = (x: number[]): BandModel => [Math.exp(x[0]), Math.exp(x[1]), x[2], x[3]];
  const residuals = (x: number[]): number[] => {
    const model = modelOf(x);
    const misses = samples.map((s) => s.others * Math.exp(-depthOf(model, s.path)) - s.seen);
    return [...misses, RIDGE * x[2], RIDGE * x[3], 0.01 * RIDGE * x[1]];
  };
  const cost = (x: number[]): number => Math.hypot(...residuals(x));
  let x = Array.from({ length: 22 }, (_, i) => [i - 10, 1, 0, 0]).reduce((a, b) =>
    cost(b) < cost(a) ? b : a,
  );
  for (let step = 0, damping = 0.01; step < 60 && damping < 100; step++) {
    const here = residuals(x);
    const nudged = x.map((value, k) => residuals(x.with(k, value + 1e-6)));
    const slopes = here.map((r, i) => nudged.map((there) => (there[i] - r) / 1e-6));
    const brakes = x.map((_, k) => x.map((_value, j) => (j === k ? damping : 0)));
    const { solution } = leastSquares(matrixFromRows([...slopes, ...brakes]), [
      ...here,
      0,
      0,
      0,
      0,
    ]);
    const next = x.map((value, k) => value - solution[k]);
    const gained = Math.hypot(...here) - cost(next);
    [x, damping] = gained > 0 ? [next, damping / 3] : [x, damping * 4];
    if (gained > 0 && gained < 1e-8) break;
  }
  return modelOf(x);
}

async function gasTable(): Promise<number[][]> {
  const sun = await readTextTable(solarPath);
  const [sunNm, solar] = ['wavelength_nm', 'solar_W_m2_um'].map((name) =>
    sun.numbers(sun.requireColumn(name)),
  );
  const offsets = Array.from({ length: 10 }, (_, i) => ((i - 4.5) * GRID_NM) / 10);
  const dry = await gasRuns([0, 2, 5], [0, 50, 70, 80], [0]);
  const [withOzone] = await gasRuns([0], [80], [0], 0.6);
  const wet = await gasRuns([0, 1.5, 3, 5], [10, 72], [0.2, 1.5, 7]);
  const withoutOzone = dry[3];
  return withOzone.rows.map(({ wavelengthNm, gas }, i) => {
    const mixed = fitBandModel(
      dry.map(({ paths, rows }) => ({ path: paths.mixed, seen: rows[i].gas, others: 1 })),
      mixedDepth,
    );
    const water = fitBandModel(
      wet.map(({ paths, rows }) => ({
        path: paths.water,
        seen: rows[i].gas,
        others: Math.exp(-mixedDepth(mixed, paths.mixed)),
      })),
      waterDepth,
    );
    const ozone = gas > 0.01 ? Math.log(withoutOzone.rows[i].gas / gas) / withOzone.paths.ozone : 0;
    const cell = offsets.map((offset) => valueAt(solar, indexOf(sunNm, wavelengthNm + offset)));
    const sunlight = cell.reduce((a, b) => a + b) / cell.length;
    return [wavelengthNm, sunlight, ozone, ...water, ...mixed];
  });
}

/** The aerosol's column of a line of the report on one wavelength. */
const aerosolValue = (output: string, label: string): number =>
  Number(new RegExp(`${label} *: *\\S+ +(\\S+)`).exec(output)![1]);

async function aerosolRow(haze: SkyConditions, nm: number): Promise<number[]> {
  const outputs: string[] = [];
  for (const angle of PHASE_ANGLES_DEG) {
    const zenith = (180 - angle) / 2;
    const facing = { ...haze, sunZenithDeg: zenith, viewZenithDeg: zenith, viewAzimuthDeg: 180 };
    outputs.push(await runSixs(sixsDeck(facing, ['-1', String(nm / 1000)]), program));
  }
  return [
    nm,
    aerosolValue(outputs[0], 'optical depth total') / haze.aot550,
    aerosolValue(outputs[0], 'sing. scat. albedo'),
    ...outputs.map((output) => aerosolValue(output, 'phase function I')),
  ];
}

function save(name: string, head: string[], rows: (string | number)[][]): void {
  const text = (cell: string | number): string | number =>
    typeof cell === 'number' ? Number(cell.toPrecision(5)) : cell;
  const lines = [...head, ...rows.map((row) => row.map(text).join())];
  mkdirSync(packagePath('resources', 'clear-sky'), { recursive: true });
  writeFileSync(packagePath('resources', 'clear-sky', name), `${lines.join('\n')}\n`);
}

const SOURCE =
  '# Made by scripts/fit-clear-sky.ts from runs of 6SV 1.1 (Vermote et al. 1997, Kotchenova et al. 2006).';
const bandColumns = (gas: string): string[] =>
  ['strength', 'saturation', 'strength_power', 'saturation_power'].map((name) => `${gas}_${name}`);

async function aerosolTable(): Promise<(string | number)[][]> {
  const rows: (string | number)[][] = [];
  for (const aerosol of AEROSOLS.filter((name) => name !== 'none')) {
    const haze = { ...base, aerosol, aot550: 0.1 };
    for (const nm of AEROSOL_NM) rows.push([aerosol, ...(await aerosolRow(haze, nm))]);
  }
  return rows;
}

const [gases, aerosols] = await Promise.all([gasTable(), aerosolTable()]);
save(
  'gases.csv',
  [
    SOURCE,
    '# The sun is ASTM E490-00a, averaged over each step.',
    ['wavelength_nm,solar_W_m2_um,ozone', ...bandColumns('water'), ...bandColumns('mixed')].join(),
  ],
  gases,
);
save(
  'aerosols.csv',
  [
    SOURCE,
    ['aerosol,wavelength_nm,depth,albedo', ...PHASE_ANGLES_DEG.map((a) => `phase_${a}`)].join(),
  ],
  aerosols,
);
