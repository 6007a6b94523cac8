import { conditionsOfMetadata } from '../../correction/conditions.js';
import { defined } from '../../formats/format.js';
import { openCube } from '../../formats/index.js';
import { upperMedian } from '../../numerics/statistics.js';
import type { TaskOptions } from '../../platform/task.js';
import { findNavigationLog, readNavigationLog } from '../navigation/log/files.js';
import { millisecondsOf } from '../navigation/log/times.js';
import { type Extent, mapExtent, timeExtent, trackExtent } from './extent.js';
import type { TextAttributes } from './fields.js';

/** Time, place and camera attributes that a cube's own data give. Place comes from its map, or else its log. */
export async function metadataFromData(
  path: string,
  options: TaskOptions & { navigation?: string } = {},
): Promise<TextAttributes> {
  const { onWarning } = options;
  const cube = await openCube(path, { onWarning });
  await cube.close();
  const { header } = cube;
  let place: Extent | undefined = await mapExtent(header);
  const logPath = header.map ? undefined : (options.navigation ?? (await findNavigationLog(path)));
  if (logPath) {
    const nearMs = header.lineTimesNs && millisecondsOf(header.lineTimesNs.subarray(0, 1))[0];
    place = trackExtent(header, await readNavigationLog(logPath, { onWarning, nearMs }));
    if (!place) onWarning?.(`${logPath} does not cover the scan, so the place was not filled in`);
  }
  const { exposureMs, gainDb } = conditionsOfMetadata(header.metadata);
  const found = defined({
    ...timeExtent(header),
    ...place,
    camera_exposure_time: exposureMs,
    camera_gain: gainDb,
    camera_fwhm: header.fwhmNm && Number(upperMedian(header.fwhmNm).toPrecision(4)),
  });
  return Object.fromEntries(Object.entries(found).map(([name, value]) => [name, String(value)]));
}
