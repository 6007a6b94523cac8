// Runs a correction step for a command, which names its raw file and keeps a record of its own.
import { basename } from 'node:path';
import type { Cube } from '../../cube/cube.js';
import { type CubeFile, openCubeFile } from '../../formats/index.js';
import { about, SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import {
  applyLevel,
  applyReflectance,
  type FramesContext,
  locateReferences,
} from '../../recipes/steps/correction.js';
import type { LevelRequest, ReflectanceRequest } from './schema.js';

export type Request = { process: LevelRequest } | { reflectance: ReflectanceRequest };

export interface Prepared {
  /** It has not been read yet. */
  readonly cube: Cube;
  /** The files that were used, by role. */
  readonly inputs: Readonly<Record<string, string | undefined>>;
  readonly parameters: object;
}

async function prepare(
  request: Request,
  scan: CubeFile,
  context: FramesContext,
): Promise<Prepared> {
  if ('process' in request) {
    const { raw, settings, calibration, illumination, dark, white, ...parameters } =
      request.process;
    const inputs = { raw, settings, calibration, illumination, dark, white };
    const cube = await applyLevel(scan.cube, request.process, context);
    return { cube, inputs, parameters };
  }
  const { raw, whiteReflectance } = request.reflectance;
  const found = await locateReferences(request.reflectance, scan.files[0], context, (kind) => {
    const orElse = kind === 'dark' ? ', or go without (--skip-dark)' : '';
    const message = `No ${kind} reference lies beside ${raw} (${kind.toUpperCase()}REF_*): name one (--${kind})${orElse}`;
    throw new SpectrabenchError('missing', message, { field: kind });
  });
  const cube = await applyReflectance(scan.cube, { ...found, whiteReflectance }, context);
  return { cube, inputs: { raw, ...found }, parameters: { whiteReflectance } };
}

/** The request's files stay open while `use` runs. */
export async function withCorrected<T>(
  request: Request,
  { signal, onWarning }: TaskOptions,
  use: (prepared: Prepared) => Promise<T>,
): Promise<T> {
  const opened: Cube[] = [];
  // A capture and its references come from one program, and so have the same quirks.
  const quirks = new Set<string>();
  async function open(path: string): Promise<CubeFile> {
    const warnOnce = (message: string): void => {
      const quirk = message.replace(path, '');
      if (!quirks.has(quirk)) onWarning?.(message.replace(path, () => basename(path)));
      quirks.add(quirk);
    };
    const file = await openCubeFile(path, { signal, onWarning: warnOnce, planeAs: 'frame' });
    opened.push(file.cube);
    return file;
  }
  const frames = async (path: string): Promise<Cube> => (await open(path)).cube;
  try {
    const { raw } = 'process' in request ? request.process : request.reflectance;
    const scan = await about('raw', () => open(raw));
    return await use(await prepare(request, scan, { signal, onWarning, frames }));
  } finally {
    await Promise.all(opened.map((cube) => cube.close()));
  }
}
