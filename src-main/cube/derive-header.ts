import type { DType } from '../numerics/dtype.js';
import type { Axis, BandData, CubeHeader, LineData, MapPlacement } from './header.js';
import { indicesOf, shapeOf } from './region.js';
import type { Range, Region } from './source.js';

export const BAND_FIELDS = [
  'wavelengthsNm',
  'fwhmNm',
  'bandNames',
  'goodBands',
  'gains',
  'offsets',
] as const satisfies readonly (keyof BandData)[];
export const LINE_FIELDS = [
  'lineTimesNs',
  'lineTemperaturesC',
  'linesLostBefore',
] as const satisfies readonly (keyof LineData)[];
/** What turns a stored value into a physical one. */
export const STORAGE_FIELDS = ['gains', 'offsets', 'scale', 'ignoreValue'] as const;

export function without(header: CubeHeader, fields: readonly (keyof CubeHeader)[]): CubeHeader {
  const kept = Object.entries(header).filter(
    ([key, value]) => value !== undefined && !fields.includes(key as keyof CubeHeader),
  );
  return Object.fromEntries(kept) as unknown as CubeHeader;
}

/** The header when an axis has become `length` things that are not its old positions. */
export function withNewAxis(header: CubeHeader, axis: Axis, length: number): CubeHeader {
  const stale = { lines: [...LINE_FIELDS, 'map'], samples: ['map'], bands: BAND_FIELDS } as const;
  return { ...without(header, stale[axis]), [axis]: length };
}

function pickBands(header: CubeHeader, indices: readonly number[]): CubeHeader {
  const picked = BAND_FIELDS.flatMap((field) => {
    const values = header[field];
    return values ? [[field, indices.map((index) => values[index])]] : [];
  });
  return { ...header, ...Object.fromEntries(picked), bands: indices.length };
}

/** Lines lost in the stretch between each kept line and the one kept before it. */
function lostBetween(lost: Uint32Array, { step }: Range, indices: number[]): Uint32Array {
  return Uint32Array.from(indices, (line, i) => {
    if (i === 0) return step > 0 ? lost[line] : 0;
    const first = Math.min(line, indices[i - 1]) + 1;
    return lost.subarray(first, first + Math.abs(step)).reduce((sum, count) => sum + count, 0);
  });
}

function timesAndTemperatures(header: CubeHeader, indices: readonly number[]): LineData {
  const { lineTimesNs: times, lineTemperaturesC: temperatures } = header;
  return {
    ...(times && { lineTimesNs: BigInt64Array.from(indices, (i) => times[i]) }),
    ...(temperatures && { lineTemperaturesC: Float32Array.from(indices, (i) => temperatures[i]) }),
  };
}

function sliceLineData(header: CubeHeader, lines: Range): LineData {
  if (!LINE_FIELDS.some((field) => header[field])) return {};
  const lost = header.linesLostBefore;
  const indices = indicesOf(lines);
  return {
    ...timesAndTemperatures(header, indices),
    ...(lost && { linesLostBefore: lostBetween(lost, lines, indices) }),
  };
}

/** The placement of a grid whose first corner and pixel size are given in the old grid's pixels. */
export function moveMap(
  map: MapPlacement,
  corner: { lines: number; samples: number },
  size: { lines: number; samples: number },
): MapPlacement {
  const [x, xPerSample, xPerLine, y, yPerSample, yPerLine] = map.transform;
  const transform = [
    x + corner.samples * xPerSample + corner.lines * xPerLine,
    xPerSample * size.samples,
    xPerLine * size.lines,
    y + corner.samples * yPerSample + corner.lines * yPerLine,
    yPerSample * size.samples,
    yPerLine * size.lines,
  ] as const;
  return { ...map, transform };
}

export function sliceHeader(header: CubeHeader, region: Region): CubeHeader {
  const { lines, samples, bands } = region;
  // Each kept pixel's centre stays where it was on the ground.
  const cornerOf = ({ start, step }: Range): number => start + (1 - step) / 2;
  const map =
    header.map &&
    moveMap(
      header.map,
      { lines: cornerOf(lines), samples: cornerOf(samples) },
      { lines: lines.step, samples: samples.step },
    );
  const picked = BAND_FIELDS.some((field) => header[field])
    ? pickBands(header, indicesOf(bands))
    : header;
  return { ...picked, ...sliceLineData(header, lines), ...shapeOf(region), ...(map && { map }) };
}

export const isStoredEncoded = (header: CubeHeader): boolean =>
  STORAGE_FIELDS.some((field) => header[field] !== undefined);

/** The header of values computed from those that `header` describes. */
export const computedHeader = (header: CubeHeader, dtype: DType): CubeHeader => ({
  ...without(header, [...STORAGE_FIELDS, 'classes']),
  dtype,
});

export function takeHeader(header: CubeHeader, axis: Axis, indices: readonly number[]): CubeHeader {
  if (axis === 'bands') return pickBands(header, indices);
  const taken = withNewAxis(header, axis, indices.length);
  return axis === 'lines' ? { ...taken, ...timesAndTemperatures(header, indices) } : taken;
}
