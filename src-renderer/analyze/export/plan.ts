import type { InputOf } from '../../api/index.js';
import { counted, formatBytes } from '../../components/index.js';

type DType = NonNullable<InputOf<'cube.convert'>['dtype']>;

export const AXES = ['lines', 'samples', 'bands'] as const;
export const DTYPES: readonly DType[] = [
  'uint8',
  'int8',
  'uint16',
  'int16',
  'uint32',
  'int32',
  'uint64',
  'int64',
  'float32',
  'float64',
];

/** Both ends are included. What is left out takes the whole axis. */
export interface Span {
  first?: number;
  last?: number;
  step?: number;
}

const EXTENSION = /\.[^./\\]*$/;

/** 0 for a span that does not fit the axis. */
export function countOf(span: Span, length: number): number {
  const { first = 0, last = length - 1, step = 1 } = span;
  const fits =
    [first, last, step].every(Number.isInteger) &&
    first >= 0 &&
    first <= last &&
    last < length &&
    step > 0;
  return fits ? Math.floor((last - first) / step) + 1 : 0;
}

export const toSelection = ({
  first,
  last,
  step,
}: Span): [number | null, number | null, number | null] => [
  first ?? null,
  last === undefined ? null : last + 1,
  step ?? null,
];

export const withExtension = (path: string, extension: string): string =>
  path.replace(EXTENSION, '') + extension;

export const suggestedPath = (cubePath: string): string =>
  withExtension(cubePath.replace(/(\.\w+)#[^.]*$/, '$1'), '-export.hdr');

export const formatOf = <Format extends { readonly extensions: readonly string[] }>(
  path: string,
  formats: readonly Format[],
): Format | undefined =>
  formats.find(({ extensions }) =>
    extensions.includes(EXTENSION.exec(path)?.[0].toLowerCase() ?? ''),
  );

export function describeOutput([lines, samples, bands]: readonly number[], dtype: DType): string {
  const bytes = (lines * samples * bands * Number(/\d+/.exec(dtype)?.[0])) / 8;
  if (bytes === 0) return 'Nothing is selected.';
  const shape = [counted(lines, 'line'), counted(samples, 'sample'), counted(bands, 'band')];
  return `${shape.join(' × ')} of ${dtype}: ${formatBytes(bytes)}`;
}
