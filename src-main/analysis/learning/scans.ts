// What a model is fitted on: one scan or many, opened one at a time so that memory does not grow with them.
import type { Cube } from '../../cube/index.js';
import { SpectrabenchError, toSpectrabenchError } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { type BandBasis, findBasis, onBasis, plural } from '../pixels/basis.js';

export interface OpenScan {
  readonly cube: Cube;
  /** On the cube's grid: labels for a classifier, known values for a regression. */
  readonly image: Cube;
  close?(): Promise<unknown>;
}

export interface TrainingScan {
  /** For messages and results. */
  readonly name: string;
  /** Scans of one group, such as repeats of a specimen, are held out together. */
  readonly group?: string;
  /** Called more than once. What it gives is closed before the next scan is opened. */
  open(task: TaskOptions): OpenScan | Promise<OpenScan>;
}

export interface HoldOutOptions {
  /** What validation leaves out in turn. Whole scans by default, if there are several. */
  readonly holdOut?: 'scans' | 'regions';
}

/** A single cube needs no name in messages. */
export const loneScan = (cube: Cube, image: Cube): TrainingScan[] => [
  { name: '', open: () => ({ cube, image }) },
];

/** Does `work` on each scan in turn. Its warnings and errors get the scan's name. */
export async function eachScan<Result>(
  scans: readonly TrainingScan[],
  task: TaskOptions,
  work: (scan: OpenScan, task: TaskOptions, index: number) => Promise<Result>,
): Promise<Result[]> {
  if (scans.length === 0) throw new SpectrabenchError('input', 'The set has no scans');
  const results: Result[] = [];
  for (const [index, scan] of scans.entries()) {
    const named = (message: string): string => (scan.name ? `${scan.name}: ${message}` : message);
    const part = {
      ...subtask(task, index / scans.length, (index + 1) / scans.length, scan.name || undefined),
      onWarning: (message: string) => task.onWarning?.(named(message)),
    };
    let opened: OpenScan | undefined;
    try {
      opened = await scan.open({ ...part, onProgress: undefined });
      results.push(await work(opened, part, index));
    } catch (cause) {
      const { kind, message } = toSpectrabenchError(cause);
      if (!scan.name || kind === 'cancelled') throw cause;
      throw new SpectrabenchError(kind, named(message), { cause });
    } finally {
      await opened?.close?.();
    }
  }
  return results;
}

/** The bands that are usable both in `cube` and in the scans before it, which `earlier` describes. */
export async function sharedBasis(
  cube: Cube,
  earlier: BandBasis | undefined,
  task: TaskOptions,
): Promise<BandBasis> {
  const own = await findBasis(cube, task);
  if (!earlier) return own;
  if (own.bands !== earlier.bands) {
    const sizes = `It has ${plural(own.bands, 'band')}, and the scans before it have ${earlier.bands}`;
    throw new SpectrabenchError('shape', `${sizes}. Resample all of them to the same bands first.`);
  }
  const usable = new Set(own.used);
  const used = earlier.used.filter((band) => usable.has(band));
  if (used.length === 0)
    throw new SpectrabenchError(
      'input',
      'It has no usable band in common with the scans before it',
    );
  const lost = earlier.used.length - used.length;
  if (lost > 0)
    task.onWarning?.(`${plural(lost, 'band')} that it lacks are left out of every scan`);
  const basis = { ...earlier, used };
  // Refuses bands that lie at other wavelengths.
  onBasis(cube, basis, task);
  return basis;
}

/** For each scan, the first scan of its group. */
export function groupsOf(scans: readonly TrainingScan[]): number[] {
  const firsts = new Map<string | number, number>();
  return scans.map(({ group }, index) => {
    if (!firsts.has(group ?? index)) firsts.set(group ?? index, index);
    return firsts.get(group ?? index)!;
  });
}
