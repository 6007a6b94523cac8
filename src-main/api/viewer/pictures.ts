import { z } from 'zod';
import {
  defaultChannels,
  falseColourBands,
  pictureCube,
  thinnedForColour,
} from '../../analysis/colour/picture.js';
import { geographicOf, toMap } from '../../analysis/regions/map-position.js';

import type { Cube } from '../../cube/index.js';
import { permit } from '../../platform/root.js';
import type { TaskOptions } from '../../platform/task.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand } from '../define.js';
import { withCube } from './open-cubes.js';
import { channelsSchema, MAX_TILE_SIDE } from './schema.js';

const MAX_PROFILE_POINTS = 2000;
const ZOOMED_OUT_COLOUR_BANDS = 14;
const TILE_BLOCK_VALUES = 2 ** 22;

const index = z.int().min(0);
const pixel = z.object({ line: index, sample: index });
const range = z.object({
  start: index,
  count: z.int().min(1).max(MAX_TILE_SIDE),
  step: z.int().min(1),
});
export const windowSchema = z.object({ lines: range, samples: range });

/** Reads a few lines at a time, since a channel may be made from hundreds of bands. */
async function readPicture(
  picture: Cube,
  sourceBands: number,
  task: TaskOptions,
): Promise<Float32Array> {
  const lineValues = picture.samples * picture.bands;
  const values = new Float32Array(picture.lines * lineValues);
  const step = Math.max(1, Math.floor(TILE_BLOCK_VALUES / (picture.samples * sourceBands)));
  for (let top = 0; top < picture.lines; top += step) {
    const into = values.subarray(top * lineValues, (top + step) * lineValues);
    await picture.read(
      { lines: [top, top + step] },
      { dtype: 'float32', order: 'bip', into, signal: task.signal },
    );
  }
  return values;
}

export const pictureCommands = {
  describe: defineCommand({
    kind: 'query',
    input: z.object({ path }),
    run: (input, { onWarning }) =>
      withCube(input.path, (cube, warnings) => {
        warnings.forEach((message) => onWarning(message));
        const { lineTimesNs, lineTemperaturesC, linesLostBefore, ...header } = cube.header;
        return {
          path: permit(input.path),
          header,
          channels: defaultChannels(header),
          falseColourBands: falseColourBands(header),
        };
      }),
  }),

  /** Physical values at every `step`th pixel of a window, as [line, sample, channel]. */
  tile: defineCommand({
    kind: 'query',
    input: windowSchema.extend({ path, channels: channelsSchema }),
    run: ({ path, channels, lines, samples }, task) =>
      withCube(path, (cube) => {
        const window = cube.slice({ lines, samples });
        const mayThin = channels === 'true-colour' && lines.step > 1;
        const source = mayThin ? thinnedForColour(window, ZOOMED_OUT_COLOUR_BANDS) : window;
        return readPicture(pictureCube(source, channels), cube.bands, task);
      }),
  }),

  /** One pixel's physical values, NaN in bad bands, with its noise and its place on the map. */
  pixel: defineCommand({
    kind: 'query',
    input: pixel.extend({ path }),
    run: ({ path, line, sample }, { signal }) =>
      withCube(path, async (cube) => {
        const { header } = cube;
        const { spectrumUncertainty } = await import('../../correction/index.js');
        const all = await cube
          .physical('float64')
          .spectrum(line, sample, { dtype: 'float64', signal });
        const centre: [number, number] = [sample + 0.5, line + 0.5];
        return {
          values: all.map((value, band) => (header.goodBands?.[band] === false ? NaN : value)),
          noise: spectrumUncertainty(header, all, { sample }),
          mapPosition: header.map && toMap(header.map, centre),
          longitudeLatitude: (await geographicOf(header.map))?.(centre),
        };
      }),
  }),

  /** The channels at the nearest pixels along a straight line, as [point, channel]. */
  profile: defineCommand({
    kind: 'query',
    input: z.object({ path, channels: channelsSchema, from: pixel, to: pixel }),
    run: ({ path, channels, from, to }, task) =>
      withCube(path, async (cube) => {
        const [down, across] = [to.line - from.line, to.sample - from.sample];
        const steps = Math.min(MAX_PROFILE_POINTS - 1, Math.max(Math.abs(down), Math.abs(across)));
        const shares = Array.from({ length: steps + 1 }, (_, at) => at / Math.max(1, steps));
        const pixels = shares.map((share): [number, number] => [
          Math.round(from.line + share * down),
          Math.round(from.sample + share * across),
        ]);
        return {
          distances: shares.map((share) => share * Math.hypot(down, across)),
          values: await readPicture(pictureCube(cube.select(pixels), channels), cube.bands, task),
        };
      }),
  }),
};
