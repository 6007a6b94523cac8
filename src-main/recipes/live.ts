import { countTo } from '../analysis/pixels/basis.js';
import { type Block, Cube, type CubeHeader } from '../cube/index.js';
import { LINE_FIELDS, without } from '../cube/derive-header.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { TaskOptions } from '../platform/task.js';
import type { Recipe, RecipeStep } from './recipe.js';
import { activeSteps, givesTable, RecipeRun } from './run.js';

/** A recipe made ready, once, for lines that arrive a few at a time. */
export interface LiveRecipe {
  /** Of the result. Its `lines` is Infinity. */
  readonly header: CubeHeader;
  /** The camera's sample at which each sample of the result starts, and where the last one ends. */
  readonly edges: readonly number[];
  /** Gives the result for these lines, in BIP order. Await each call before the next. */
  process(lines: Block, task?: TaskOptions): Promise<Float32Array>;
}

/** A camera's lines have no numbers to crop by, and each gives one line of the result. */
function acrossTrackOnly(recipe: Pick<Recipe, 'steps'>, task: TaskOptions): RecipeStep[] {
  const steps = activeSteps(recipe);
  const tabulated = steps.findIndex((step) => givesTable([step]));
  if (tabulated === 0)
    throw new SpectrabenchError(
      'input',
      'A table needs a whole scan, so this recipe cannot run live',
    );
  if (tabulated > 0) task.onWarning?.(`Live, the recipe ends before "${steps[tabulated].type}"`);
  return steps.slice(0, tabulated < 0 ? undefined : tabulated).map((step) => {
    if (step.type !== 'crop' && step.type !== 'bin') return step;
    const { lines, ...parameters } = step.parameters ?? {};
    if (lines !== undefined && lines !== 1)
      task.onWarning?.(`Live, "${step.type}" leaves the lines alone`);
    return { ...step, parameters };
  });
}

async function edgesOf(run: RecipeRun, samples: number): Promise<number[]> {
  const numbers = Cube.fromArray(Float64Array.from(countTo(samples)), {
    lines: 1,
    samples,
    bands: 1,
  });
  const middles = await run.regrid(numbers).toArray({ dtype: 'float64' });
  const width = middles.length > 1 ? middles[1] - middles[0] : 1;
  return countTo(middles.length + 1).map((index) => middles[0] - (width >> 1) + index * width);
}

export async function prepareLive(
  recipe: Pick<Recipe, 'steps'>,
  camera: CubeHeader,
  task: TaskOptions = {},
): Promise<LiveRecipe> {
  let newest: Cube | undefined;
  const feed = new Cube({
    header: { ...without(camera, LINE_FIELDS), lines: Infinity },
    read(region, { signal }) {
      if (!newest)
        throw new SpectrabenchError(
          'input',
          'This recipe needs a whole scan, so it cannot run live',
        );
      return newest.read(region, { signal, dtype: camera.dtype });
    },
  });
  const run = new RecipeRun(feed);
  for (const step of acrossTrackOnly(recipe, task)) await run.add(step, task);
  const { cube } = run;
  const result = cube.header.classes ? cube : cube.physical('float32');
  return {
    header: result.header,
    edges: await edgesOf(run, camera.samples),
    async process({ data, shape, order }, { signal } = {}) {
      if (shape.samples !== camera.samples || shape.bands !== camera.bands) {
        throw new SpectrabenchError(
          'shape',
          'These lines are not those that the recipe was prepared for',
        );
      }
      newest = Cube.fromArray(data, { ...shape, order });
      const lines = { start: 0, count: shape.lines, step: 1 };
      return (await result.read({ lines }, { dtype: 'float32', order: 'bip', signal })).data;
    },
  };
}
