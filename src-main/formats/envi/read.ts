import { extname } from 'node:path';
import { stridesOf } from '../../cube/block.js';
import { AXES, type CubeHeader, interleaveOf } from '../../cube/header.js';
import { describeShape } from '../../cube/region.js';
import { bytesPerValue } from '../../numerics/dtype.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { badFile, type OpenedFile, type OpenOptions } from '../format.js';
import { describeShortfall, MAX_HEADER_BYTES } from '../limits.js';
import { inflatedStore } from '../raw/inflate.js';
import { RawSource } from '../raw/source.js';
import { withStore } from '../raw/store.js';
import { withPrj } from '../sidecars.js';
import { readText } from '../text/decode.js';
import { isEsriHeader, parseEsri } from './esri.js';
import { Fields } from './fields.js';
import { lineTablePath, readLineTable } from './line-table.js';
import { findDataFiles, findHeader, stemOf } from './locate.js';
import { parseEnvi, type RawHeader } from './parse.js';

/** A file that lacks more than this was not cut off: its header is wrong. */
const MAX_MISSING_BYTES = 100e9;

export async function readRawHeader(path: string, task: TaskOptions = {}): Promise<RawHeader> {
  const text = await readText(path, { maxBytes: MAX_HEADER_BYTES, onWarning: task.onWarning });
  if (!isEsriHeader(text)) return parseEnvi(Fields.parse(text, path, task));
  const { header, ...rest } = parseEsri(text, path, task);
  const map = header.map && (await withPrj(header.map, path, task));
  return { ...rest, header: map ? { ...header, map } : header };
}

/** What an ENVI or ESRI header says, with no need of its data file. */
export const readEnviHeader = async (path: string, task: TaskOptions = {}): Promise<CubeHeader> =>
  (await readRawHeader(path, task)).header;

function sizesOf({ header, layout }: RawHeader): { total: number; plane: number } {
  const strides = layout.strides ?? stridesOf(header, header.order);
  const span = AXES.reduce((sum, axis) => sum + (header[axis] - 1) * strides[axis], 1);
  const width = bytesPerValue(header.dtype);
  return { total: layout.offset + span * width, plane: strides[header.order[0]] * width };
}

async function chooseDataFile(
  headerPath: string,
  parsed: RawHeader,
  task: TaskOptions,
): Promise<string> {
  const { header } = parsed;
  const interleave = interleaveOf(header.order) as string;
  const [first, second] = await findDataFiles(headerPath, sizesOf(parsed).total, interleave);
  if (first && second?.size === first.size) {
    task.onWarning?.(
      `Both ${first.path} and ${second.path} fit ${headerPath}; the first was read. Open the other by its own name.`,
    );
  }
  if (first) return first.path;
  const { wavelengthsNm: nm } = header;
  const range = nm ? `, ${nm[0]} to ${nm.at(-1)} nm` : '';
  throw new SpectrabenchError(
    'missing',
    `The data file of ${headerPath} is missing. The header describes ${describeShape(header)} of ${header.dtype}, ${interleave.toUpperCase()}${range}. ` +
      `Put the data beside it as ${stemOf(headerPath)}, with no extension or with one such as .img, .raw or .dat.`,
  );
}

/** How many whole lines the data file holds. Nothing is ever padded. */
function linesPresent(
  parsed: RawHeader,
  path: string,
  size: number,
  { onWarning }: TaskOptions,
): number {
  const { header } = parsed;
  const { total, plane } = sizesOf(parsed);
  if (size > total + (parsed.layout.strides ? plane : 0)) {
    onWarning?.(
      `${path} has ${size} bytes, of which its header describes only ${total}; the rest was not read`,
    );
  }
  if (size >= total) return header.lines;
  const lines = header.lines - Math.ceil((total - size) / plane);
  if (header.order[0] !== 'lines' || lines < 1 || total - size > MAX_MISSING_BYTES) {
    throw badFile(path, describeShortfall(size, total));
  }
  onWarning?.(
    `${path} ${describeShortfall(size, total)}. Its ${lines} whole lines, of ${header.lines}, were opened.`,
  );
  return lines;
}

/** `path` is the header or the data file. */
export async function open(path: string, options: OpenOptions): Promise<OpenedFile> {
  const isHeader = extname(path).toLowerCase() === '.hdr';
  const headerPath = isHeader ? path : await findHeader(path);
  if (!headerPath)
    throw badFile(
      path,
      `is in no format that is read, and has no ENVI header (${stemOf(path)}.hdr) beside it`,
    );
  const parsed = await readRawHeader(headerPath, options);
  const dataPath = isHeader ? await chooseDataFile(path, parsed, options) : path;
  return withStore(dataPath, async (file) => {
    const store = parsed.isGzipped
      ? inflatedStore(file, 0, file.size, sizesOf(parsed).total)
      : file;
    const lines = linesPresent(parsed, dataPath, store.size, options);
    const { lineTableVersion: version } = parsed;
    const lineData = version ? await readLineTable(headerPath, version, lines, options) : {};
    const header = { ...parsed.header, lines, ...lineData };
    return {
      format: parsed.format,
      files: [
        headerPath,
        dataPath,
        ...(Object.keys(lineData).length > 0 ? [lineTablePath(headerPath)] : []),
      ],
      interleave: interleaveOf(header.order),
      source: new RawSource(header, store, parsed.layout),
    };
  });
}
