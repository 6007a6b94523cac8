import { z } from 'zod';
import type { LivePreview } from '../../capture/lines/preview.js';
import type { CubeHeader } from '../../cube/index.js';
import { readRecipe } from '../../recipes/files.js';
import { type LiveRecipe, prepareLive } from '../../recipes/live.js';
import { isResultPath, readResult } from '../../recipes/results.js';
import { pathSchema } from '../../schema/path.js';
import { type CommandContext, defineCommand, untilCancelled } from '../define.js';

/** Bounds what one turn costs the engine's thread. Lines beyond it are skipped. */
const MAX_VALUES_AT_ONCE = 2 ** 22;
/** An update repeats the runs before it, since a window that is behind gets only the newest. */
const VALUES_AN_UPDATE = 2 ** 16;

export interface LiveRun {
  /** The camera's number of the first line. */
  readonly first: number;
  /** One band of the result, [line][sample]. */
  readonly values: Float32Array;
}

export interface LiveUpdate {
  readonly epoch: number;
  readonly header: Pick<
    CubeHeader,
    'samples' | 'bands' | 'bandNames' | 'wavelengthsNm' | 'classes'
  >;
  /** The camera's sample at which each sample of the result starts, and where the last one ends. */
  readonly edges: readonly number[];
  readonly runs: readonly LiveRun[];
  /** Of the lines since the start, the share that the recipe kept up with. */
  readonly coverage: number;
  readonly warnings: readonly string[];
}

export const live = defineCommand({
  kind: 'stream',
  input: z.object({
    /** A recipe file, an earlier output, or a result of the window, whose fits are all kept. */
    recipe: pathSchema,
    band: z.int().min(0).default(0),
    reflectance: z.boolean().default(false),
  }),
  async run({ recipe: path, band, reflectance }, context: CommandContext<LiveUpdate>) {
    const { signal } = context;
    const { steps } = isResultPath(path) ? await readResult(path) : await readRecipe(path, context);
    const { CaptureSession } = await import('../../capture/session.js');
    let state: { key: string; recipe: LiveRecipe; warnings: string[]; runs: LiveRun[] } | undefined;
    let [start, next, done] = [0, 0, 0];

    async function follow(preview: LivePreview): Promise<void> {
      const { epoch, format, references } = preview;
      const key = [epoch, reflectance && references.white !== undefined].join();
      const most = Math.ceil(MAX_VALUES_AT_ONCE / (format.samples * format.bands));
      const lines = preview.newest(state?.key === key ? next : 0, most, reflectance);
      if (!lines) return;
      const count = lines.block.shape.lines;
      if (state?.key !== key) {
        const warnings: string[] = [];
        const task = { signal, onWarning: (message: string) => warnings.push(message) };
        state = {
          key,
          warnings,
          runs: [],
          recipe: await prepareLive({ steps }, lines.header, task),
        };
        [start, done] = [lines.next - count, 0];
      }
      [next, done] = [lines.next, done + count];
      const { samples, bands, bandNames, wavelengthsNm, classes } = state.recipe.header;
      const all = await state.recipe.process(lines.block, { signal });
      const chosen = Math.min(band, bands - 1);
      const values = new Float32Array(count * samples).map(
        (_, pixel) => all[pixel * bands + chosen],
      );
      const oldest = next - count - VALUES_AN_UPDATE / samples;
      const recent = state.runs.filter(({ first }) => first >= oldest);
      state.runs = [...recent, { first: next - count, values }];
      context.publish({
        epoch,
        header: { samples, bands, bandNames, wavelengthsNm, classes },
        edges: state.recipe.edges,
        runs: state.runs,
        coverage: done / (next - start),
        warnings: state.warnings,
      });
    }

    let stopWatching: (() => void) | undefined;
    await new Promise<void>((resolve, reject) => {
      let isBusy = false;
      stopWatching = context.service(CaptureSession).watchLines((preview) => {
        if (isBusy) return;
        isBusy = true;
        follow(preview).then(() => (isBusy = false), reject);
      });
      void untilCancelled(context).then(resolve);
    }).finally(() => stopWatching?.());
  },
});
