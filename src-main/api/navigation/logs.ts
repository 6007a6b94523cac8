import { z } from 'zod';
import { readNavigationLog } from '../../field/navigation/log/files.js';
import type { NavigationLog } from '../../field/navigation/log/log.js';
import { type Series, valueOf } from '../../field/navigation/log/series.js';
import { logHeading, logRow } from '../../field/navigation/log/table.js';
import { formatTime } from '../../field/navigation/log/times.js';
import { readLogOf } from '../../field/navigation/map/georectify.js';
import { anglesOf } from '../../field/navigation/rotation.js';
import { linePoses, timingSchema } from '../../field/navigation/scan.js';
import { openCube } from '../../formats/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { isSameFile } from '../../platform/identity.js';
import { writeWholeFile } from '../../platform/output.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';

function spanOf<Value>(
  series: Series<Value>,
  part: (value: Value) => number,
): [number, number] | null {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < series.times.length; at++) {
    const value = part(valueOf(series, at));
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return series.times.length > 0 ? [least, most] : null;
}

function describeLog({
  clock,
  heightDatum,
  positions,
  attitudes,
}: NavigationLog): Record<string, unknown> {
  const time = (at: number): string | null =>
    clock === 'utc' ? formatTime(positions.times.at(at)!) : null;
  return {
    positions: positions.times.length,
    attitudes: attitudes.times.length,
    start: time(0),
    end: time(-1),
    latitude: spanOf(positions, ({ latitude }) => latitude),
    longitude: spanOf(positions, ({ longitude }) => longitude),
    heightM: spanOf(positions, ({ heightM }) => heightM),
    heightDatum: heightDatum ?? null,
    rollDeg: spanOf(attitudes, (attitude) => anglesOf(attitude).roll),
    pitchDeg: spanOf(attitudes, (attitude) => anglesOf(attitude).pitch),
  };
}

export const logCommands = {
  describeLog: defineCommand({
    kind: 'query',
    input: z.object({ path }),
    run: async (input, task) => describeLog(await readNavigationLog(input.path, task)),
  }),
  /** Writes a log with a row for each of a cube's lines. */
  linePoses: defineCommand({
    kind: 'query',
    input: timingSchema.extend({
      cube: path,
      navigation: path.optional(),
      output: path,
      overwrite: z.boolean().optional(),
    }),
    async run(request, task) {
      const cube = await openCube(request.cube, task);
      await cube.close();
      const log = await readLogOf(cube, request, task);
      if (log.clock === 'line')
        throw new SpectrabenchError('input', `${log.name} has no times to interpolate`);
      if (isSameFile(request.output, log.name))
        throw new SpectrabenchError(
          'input',
          `${request.output} is the log that is being read: choose another name`,
        );
      const poses = linePoses(cube.header, log, { ...request, ...task });
      const [title, names] = logHeading(log.heightDatum).split('\n');
      const rows = poses.map((pose, line) => (pose.position ? `${line},${logRow(pose)}` : ''));
      await writeWholeFile(request.output, `${title}\nline,${names}\n${rows.join('')}`, request);
      return { output: request.output, lines: rows.filter(Boolean).length };
    },
  }),
};
