import {
  defaultChannels,
  pictureCube,
  thinnedForColour,
} from '../../../analysis/colour/picture.js';
import { bytesOf, bytesPerValue } from '../../../numerics/dtype.js';
import type { TaskOptions } from '../../../platform/task.js';
import { type FlightFiles, withFlight } from './georectify.js';
import { type Footprint, gridOver, type MapGrid, surveyFlight } from './grid.js';
import type { Painter } from './resampler.js';
import { scatter } from './scatter.js';

const PREVIEW_SIDE = 512;
const COLOUR_BANDS = 12;

export interface MapPreview {
  /** Of the map that would be written. */
  readonly grid: MapGrid;
  readonly bytes: number;
  readonly footprint: Footprint;
  readonly isTrueColour: boolean;
  readonly picture: MapGrid & { readonly channels: number; readonly data: Float32Array };
}

/** A small picture of the map, quick enough to follow a change of boresight or clock offset. */
export const previewMap = (request: FlightFiles, task: TaskOptions): Promise<MapPreview> =>
  withFlight(request, task, async ({ cube, flight }) => {
    const footprint = await surveyFlight(flight, task);
    const grid = gridOver(footprint, flight.epsg, request.pixelSize);
    const coarsening = Math.max(1, grid.width / PREVIEW_SIDE, grid.height / PREVIEW_SIDE);
    const small = gridOver(footprint, flight.epsg, grid.pixelSize * coarsening);
    const thinning = {
      lines: Math.ceil(cube.lines / (2 * PREVIEW_SIDE)),
      samples: Math.ceil(cube.samples / PREVIEW_SIDE),
    };
    const middles = (axis: keyof typeof thinning): number[] =>
      Array.from({ length: Math.ceil(cube[axis] / thinning[axis]) }, (_, at) =>
        Math.min(cube[axis] - 1, Math.floor((at + 0.5) * thinning[axis])),
      );
    const channels = defaultChannels(cube.header);
    const thinned = cube.take('lines', middles('lines')).take('samples', middles('samples'));
    const source = channels === 'true-colour' ? thinnedForColour(thinned, COLOUR_BANDS) : thinned;
    const colours = pictureCube(source, channels).astype('float32');
    const data = new Float32Array(small.width * small.height * colours.bands).fill(NaN);
    const [target, pixelBytes] = [bytesOf(data), colours.bands * data.BYTES_PER_ELEMENT];
    const paint: Painter = (runs, pixels) => {
      for (const { row, column, place, length } of runs)
        target.set(
          pixels.subarray(place, place + length),
          (row * small.width + column) * pixelBytes,
        );
    };
    await scatter(colours, flight, small, paint, task, thinning);
    const bytes = grid.width * grid.height * cube.bands * bytesPerValue(cube.dtype);
    return {
      grid,
      bytes,
      footprint,
      isTrueColour: channels === 'true-colour',
      picture: { ...small, channels: colours.bands, data },
    };
  });
