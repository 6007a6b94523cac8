import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { logHeading, logRow } from '../../src-main/field/navigation/log/table.js';
import { elevationOf } from '../../src-main/field/navigation/twin/flight.js';
import { flightPlanSchema, TwinWorld } from '../../src-main/field/navigation/twin/world.js';
import { Cube, writeCube } from '../../src-main/index.js';
import { measureCli, requireRoom, rounded, type Suite } from '../harness.js';
import { limitOf, writing } from '../limits.js';

const [SAMPLES, BANDS, LINE_MS] = [905, 136, 10];
const START_MS = Date.UTC(2024, 2, 5);
const TARGET_LINES_PER_SECOND = 1000;
const MOST_GROWTH = 1.2;
const RUNS = 3;

/** Radiance as the camera records it: float32, BIL. */
async function writeScan(path: string, lines: number): Promise<void> {
  const line = Float32Array.from({ length: SAMPLES * BANDS }, (_, at) => at % 4001);
  const lineTimesNs = BigInt64Array.from(
    { length: lines },
    (_, at) => BigInt(START_MS + at * LINE_MS) * 1_000_000n,
  );
  const scan = Cube.fromArray(line, { lines: 1, samples: SAMPLES, bands: BANDS, order: 'bil' });
  await writeCube(scan.take('lines', new Uint32Array(lines)).withHeader({ lineTimesNs }), path, {
    overwrite: true,
  });
}

const suite: Suite = async ({ folder, quick, report }) => {
  const [short, long] = quick ? [500, 1000] : [1000, 4000];
  requireRoom(folder, 4 * long * SAMPLES * BANDS * 4);
  const [scan, log, dem, map] = ['scan.hdr', 'log.csv', 'dem.tif', 'map.tif'].map((name) =>
    join(folder, name),
  );

  async function fly(lines: number, course: number): Promise<number> {
    const world = new TwinWorld(flightPlanSchema.parse({ course }));
    const rows = Array.from({ length: lines + 2 }, (_, at) =>
      logRow(world.readingAt((at - 1) / SAMPLES, START_MS + (at - 1) * LINE_MS)),
    );
    writeFileSync(log, logHeading() + rows.join(''));
    await writeCube(elevationOf(world, lines / SAMPLES), dem, { overwrite: true });
    const flags = ['--navigation', log, '--dem', dem, '--fov', `${world.plan.fov}`, '-o', map];
    const runs = Array.from({ length: RUNS }, () => {
      const run = measureCli<{ seconds: number }>(['georectify', scan, ...flags]);
      const { size } = statSync(map);
      rmSync(map);
      return { ...run, size };
    });
    const [{ size, peakMegabytes }] = runs;
    const rate = lines / Math.min(...runs.map(({ json }) => json.seconds));
    report({
      work: `georectify ${lines} float32 lines of 905 x 136 over hills, course ${course}°`,
      ours: `${rounded(rate)} lines/s, ${rounded(size / 1e9)} GB`,
      limit: limitOf(await writing(folder, size), lines / rate),
      target: '1,000 lines/s',
      met: rate >= TARGET_LINES_PER_SECOND,
    });
    return peakMegabytes;
  }

  await writeScan(scan, short);
  const shortPeak = await fly(short, 0);
  await fly(short, 45);
  await writeScan(scan, long);
  await fly(long, 90);
  const longPeak = await fly(long, 0);
  report({
    work: `peak memory, ${long} lines against ${short}`,
    ours: `${rounded(longPeak)} MB`,
    against: `${rounded(shortPeak)} MB`,
    ratio: longPeak / shortPeak,
    target: `at most ${MOST_GROWTH}`,
    met: longPeak <= MOST_GROWTH * shortPeak,
  });
};

export default suite;
