import { Cube } from '../cube/cube.js';
import { INTERLEAVES } from '../cube/header.js';
import { range, shapeOf } from '../cube/region.js';
import { SpectrabenchError } from '../platform/errors.js';
import { statPath } from '../platform/files.js';
import { identityOf } from '../platform/identity.js';
import { unwatched } from '../platform/inputs.js';
import {
  defined,
  type FileFacts,
  type FormatReader,
  type OpenedFile,
  type OpenOptions,
  ownAxes,
  type VariableChoice,
} from './format.js';
import {
  isBeingRecorded,
  isDerived,
  type RecordingReport,
  reportRecording,
  storedStateOf,
  withoutState,
} from './recording-state.js';
import { READERS, type ReaderName } from './registry.js';
import { identifyFormat } from './sniff.js';

export interface CubeFile extends FileFacts {
  readonly cube: Cube;
  /** How the recording ended, if the file says. */
  readonly recording?: RecordingReport;
}

const MAX_OPENINGS = 10;
const TAKE_AXES: readonly ReaderName[] = ['npy', 'hdf5', 'netcdf3', 'mat5', 'pam', 'tiff'];

/** Splits `FILE#NAME`. A file whose own name has a `#` in it is left whole. */
export async function splitVariable(name: string): Promise<{ path: string; variable?: string }> {
  const mark = name.lastIndexOf('#');
  if (mark < 1 || (await statPath(name))) return { path: name };
  const [path, variable] = [name.slice(0, mark), name.slice(mark + 1)];
  const isVariable = (await statPath(path))?.isFile() ?? !/[.\\/]/.test(variable);
  return isVariable ? { path, variable: variable || undefined } : { path: name };
}

/** An image's rows run along the slit and its columns along the spectrum. */
function asFrame(image: Cube): Cube {
  const {
    lines,
    samples,
    dtype,
    units,
    scale,
    ignoreValue,
    description,
    provenance,
    metadata,
    gains,
    offsets,
  } = image.header;
  const spread = (values?: readonly number[]): number[] | undefined =>
    values && Array<number>(samples).fill(values[0]);
  const order = INTERLEAVES.bip;
  return new Cube({
    header: defined({
      ...{ lines: 1, samples: lines, bands: samples, dtype, order },
      ...{ units, scale, ignoreValue, description, provenance, metadata },
      gains: spread(gains),
      offsets: spread(offsets),
    }),
    async read(region, { signal, into }) {
      const pixels = { lines: region.samples, samples: region.bands, bands: range(0, 1) };
      return {
        data: (await image.read(pixels, { order, signal, into })).data,
        shape: shapeOf(region),
        order,
      };
    },
    close: () => image.close(),
  });
}

/** Opens a file, and tells how its recording ended. */
async function openRecorded(
  reader: FormatReader,
  path: string,
  options: OpenOptions,
  hasNoRecorder = false,
): Promise<OpenedFile & Pick<CubeFile, 'recording'>> {
  const opened = await reader.open(path, options);
  const { source, files } = opened;
  const { header } = source;
  const stored = storedStateOf(header);
  if (!stored) return opened;
  // Only what is amiss is carried on into copies and results.
  if (stored === 'finished') Object.assign(source, { header: withoutState(header) });
  if (stored !== 'unfinished') return { ...opened, recording: reportRecording(header, stored) };
  if (hasNoRecorder || isDerived(header))
    return { ...opened, recording: reportRecording(header, 'interrupted') };
  if (await isBeingRecorded(files[0]))
    return { ...opened, recording: reportRecording(header, 'recording') };
  // Its recorder may have finished it since it was read.
  await source.close?.();
  return openRecorded(reader, path, { ...options, onWarning: undefined }, true);
}

async function openOnce(
  path: string,
  variable: string | undefined,
  options: OpenOptions,
): Promise<CubeFile> {
  const format = await identifyFormat(path);
  const reader: FormatReader = await READERS[format]();
  if (variable !== undefined && !reader.variables) {
    throw new SpectrabenchError(
      'input',
      `${path} holds one cube and no named variables: leave out "#${variable}"`,
    );
  }
  if (options.axes && !TAKE_AXES.includes(format)) throw ownAxes(path);
  const { source, ...facts } = await openRecorded(reader, path, { ...options, variable });
  if (facts.recording && facts.recording.state !== 'finished' && !isDerived(source.header))
    options.onWarning?.(`${path} ${facts.recording.summary}`);
  const cube = new Cube(source);
  return { ...facts, cube: options.planeAs === 'frame' && cube.bands === 1 ? asFrame(cube) : cube };
}

/** As `openCube`, with the format and the files that were found. */
export async function openCubeFile(name: string, options: OpenOptions = {}): Promise<CubeFile> {
  const { path, variable = options.variable } = await splitVariable(name);
  // A cube that is replaced while it is opened could join the old header to the new values.
  for (let attempt = 1; attempt <= MAX_OPENINGS; attempt++) {
    const identity = identityOf(path);
    try {
      const file = await openOnce(path, variable, options);
      if (identityOf(path) === identity) return file;
      await file.cube.close();
    } catch (error) {
      if (identityOf(path) === identity) throw error;
    }
  }
  throw new SpectrabenchError('io', `${path} keeps being replaced. Open it when that has ended.`);
}

/** The files that make up what `name` opens; for what is no cube, that file alone. */
export const filesOfCube = (name: string): Promise<readonly string[]> =>
  unwatched(async () => {
    const opened = await openCubeFile(name).catch(() => undefined);
    await opened?.cube.close();
    return opened?.files ?? [(await splitVariable(name)).path];
  });

/** Opens a file of any format, or `FILE#NAME`. Values are read only when they are asked for. */
export const openCube = async (name: string, options: OpenOptions = {}): Promise<Cube> =>
  (await openCubeFile(name, options)).cube;

/** The arrays that `FILE#NAME` can pick; none for a format that holds a single cube. */
export async function listVariables(name: string): Promise<VariableChoice[]> {
  const { path } = await splitVariable(name);
  const reader: FormatReader = await READERS[await identifyFormat(path)]();
  return (await reader.variables?.(path)) ?? [];
}

export const statCube = async (name: string): ReturnType<typeof statPath> =>
  statPath((await splitVariable(name)).path);
