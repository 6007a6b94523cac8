// From the files that a request names to a corrected cube that has not been read yet.
import { basename } from 'node:path';
import { checkCounts } from '../../correction/correct-cube.js';
import {
  correctCube,
  type CorrectionStep,
  findReference,
  loadCalibration,
  loadCameraSettings,
  loadIllumination,
  referenceFrameOf,
  reflectanceOf,
} from '../../correction/index.js';
import type { Cube } from '../../cube/cube.js';
import { openCubeFile } from '../../formats/index.js';
import { about, SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import type { LevelRequest, ReflectanceRequest } from './schema.js';

export interface Prepared {
  readonly cube: Cube;
  /** The files that were used, by role. */
  readonly inputs: Readonly<Record<string, string | undefined>>;
  readonly parameters: object;
}

/** The cubes of one request, closed together. */
export class OpenFrames {
  readonly #cubes: Cube[] = [];
  readonly #quirks = new Set<string>();
  readonly task: TaskOptions;

  constructor(task: TaskOptions) {
    this.task = task;
  }

  async open(field: string, path: string): Promise<{ cube: Cube; file: string }> {
    // A capture and its references come from one program, and so have the same quirks.
    const onWarning = (message: string): void => {
      const quirk = message.replace(path, '');
      if (!this.#quirks.has(quirk))
        this.task.onWarning?.(message.replace(path, () => basename(path)));
      this.#quirks.add(quirk);
    };
    const { cube, files } = await about(field, () =>
      openCubeFile(path, { ...this.task, onWarning, planeAs: 'frame' }),
    );
    this.#cubes.push(cube);
    return { cube, file: files[0] };
  }

  async close(): Promise<void> {
    await Promise.all(this.#cubes.map((cube) => cube.close()));
  }
}

export async function prepareLevel(request: LevelRequest, frames: OpenFrames): Promise<Prepared> {
  const { raw, settings, calibration, illumination, dark, white, ...parameters } = request;
  const { task } = frames;
  const { cube } = await frames.open('raw', raw);
  const load = <T>(
    field: string,
    path: string | undefined,
    read: (path: string, task: TaskOptions) => Promise<T>,
  ): Promise<T> | undefined =>
    path === undefined ? undefined : about(field, () => read(path, task));
  const meanFrame = (field: string) => async (path: string) =>
    referenceFrameOf((await frames.open(field, path)).cube, task);
  const options = {
    ...parameters,
    steps: parameters.steps as CorrectionStep[] | undefined,
    settings: await about('settings', () => loadCameraSettings(settings, task)),
    calibration: await load('calibration', calibration, loadCalibration),
    illumination: await load('illumination', illumination, loadIllumination),
    references: {
      dark: await load('dark', dark, meanFrame('dark')),
      white: await load('white', white, meanFrame('white')),
      whiteReflectance: parameters.whiteReflectance,
    },
  };
  const corrected = correctCube(cube, options, task);
  await checkCounts(cube, options.settings, task);
  return {
    cube: corrected,
    inputs: { raw, settings, calibration, illumination, dark, white },
    parameters,
  };
}

export async function prepareReflectance(
  request: ReflectanceRequest,
  frames: OpenFrames,
): Promise<Prepared> {
  const { raw, skipDark, whiteReflectance } = request;
  const { task } = frames;
  const { cube, file } = await frames.open('raw', raw);
  const locate = async (kind: 'dark' | 'white'): Promise<string> => {
    const found = request[kind] ?? (await findReference(kind, file, task));
    if (found !== undefined) return found;
    const orElse = kind === 'dark' ? ', or go without (--skip-dark)' : '';
    const message = `No ${kind} reference lies beside ${raw} (${kind.toUpperCase()}REF_*): name one (--${kind})${orElse}`;
    throw new SpectrabenchError('missing', message, { field: kind });
  };
  const white = await locate('white');
  const dark = skipDark ? undefined : await locate('dark');
  const references = {
    dark: dark === undefined ? undefined : (await frames.open('dark', dark)).cube,
    white: (await frames.open('white', white)).cube,
    whiteReflectance,
  };
  return {
    cube: await reflectanceOf(cube, references, task),
    inputs: { raw, dark, white },
    parameters: { whiteReflectance },
  };
}
