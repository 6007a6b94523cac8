import { z } from 'zod';
import { checkOutput, makeProvenance, writeCube } from '../../formats/index.js';
import { about } from '../../platform/errors.js';
import { subtask, type TaskOptions } from '../../platform/task.js';
import { pathSchema as path } from '../../schema/path.js';
import { keepDraft, writeDraft } from '../../simulation/cassi/drafts.js';
import type { Stack } from '../../simulation/cassi/images.js';
import {
  type Problem,
  readFolderProblem,
  readSnapshotProblem,
  simulatedProblem,
} from '../../simulation/cassi/problem.js';
import { reconstruct } from '../../simulation/cassi/reconstruct.js';
import { simulate } from '../../simulation/cassi/simulate.js';
import { withTruth } from '../../simulation/cassi/truth.js';
import { evenlySpaced } from '../../simulation/grid/axis.js';
import type { Iterate } from '../../simulation/solvers/iteration.js';
import { psnr } from '../../simulation/solvers/quality.js';
import { type CommandContext, defineCommand } from '../define.js';
import { designInput, designOf, method, secondsSince } from './inputs.js';
import { colourPicture, type Picture, thinned } from './pictures.js';

const UPDATE_INTERVAL_MS = 200;

export interface Convergence {
  readonly residuals: number[];
  /** At the iterations that were shown, when there is a truth. */
  readonly scores: { readonly iteration: number; readonly psnr: number }[];
  readonly estimate: Picture;
  readonly truth?: Picture;
}

interface Shown {
  /** For `keepReconstruction`. */
  readonly draft: string;
  readonly convergence: Convergence;
  readonly estimate: Stack<Float32Array>;
  readonly truth?: Stack<Float32Array>;
}

const reconstructInput = z.object({
  source: z.discriminatedUnion('kind', [
    designInput.extend({ kind: z.literal('design') }),
    z.object({ kind: z.literal('folder'), folder: path }),
    z.object({
      kind: z.literal('snapshot'),
      measurement: path,
      mask: path,
      bands: z.number(),
      step: z.number(),
    }),
  ]),
  method,
  iterations: z.number().optional(),
  noise: z.number().optional(),
  truth: path.optional(),
  /** Of the first band and the last, where the source has none. */
  wavelengthsNm: z.tuple([z.number().positive(), z.number().positive()]).optional(),
  /** Without it, the result is shown and kept as a draft. */
  output: path.optional(),
  overwrite: z.boolean().optional(),
});

type ReconstructInput = z.output<typeof reconstructInput>;

async function problemOf(
  { source, truth, wavelengthsNm }: ReconstructInput,
  task: TaskOptions,
): Promise<Problem> {
  let problem: Problem;
  if (source.kind === 'snapshot') problem = await readSnapshotProblem(source, task);
  else if (source.kind === 'folder')
    problem = await about('folder', () => readFolderProblem(source.folder, task));
  else
    problem = await simulatedProblem(
      await simulate(await designOf(source, task), { ...task, ...source }),
      task,
    );
  if (wavelengthsNm && !problem.wavelengthsNm) {
    problem = {
      ...problem,
      wavelengthsNm: [...evenlySpaced(...wavelengthsNm, problem.operator.scene.bands)],
    };
  }
  return truth ? about('truth', () => withTruth(problem, truth, task)) : problem;
}

/** Publishes a picture of the estimate a few times a second, and at the end. */
async function watcher(
  { operator, truth, wavelengthsNm }: Problem,
  publish: (update: Convergence) => void,
): Promise<{ onIteration: (iterate: Iterate) => void; last: () => Promise<Convergence> }> {
  const picture = async (stack: Stack<Float32Array> | Stack): Promise<Picture> =>
    colourPicture(await thinned(stack), wavelengthsNm);
  const history = {
    residuals: [] as number[],
    scores: [] as Convergence['scores'],
    truth: truth && (await picture(truth)),
  };
  let shownAt = -Infinity;
  let last: Promise<Convergence>;
  const onIteration = (iterate: Iterate): void => {
    const { iteration, iterations, residual } = iterate;
    history.residuals.push(residual);
    if (iteration < iterations && performance.now() - shownAt < UPDATE_INTERVAL_MS) return;
    const values = iterate.estimate;
    if (truth) history.scores.push({ iteration, psnr: psnr(values, truth.values, truth) });
    last = picture({ ...operator.scene, values }).then((estimate) => ({ ...history, estimate }));
    last.then(publish, () => undefined);
    shownAt = performance.now();
  };
  return { onIteration, last: () => last };
}

export const reconstruction = {
  reconstruct: defineCommand({
    kind: 'job',
    input: reconstructInput,
    title: ({ method }) => `Reconstructing (${method})`,
    async run(input, context: CommandContext<Convergence>) {
      const start = performance.now();
      const { output, overwrite, source, ...settings } = input;
      if (output) await checkOutput(output, { overwrite });
      const problem = await problemOf(input, subtask(context, 0, 0.05, 'Reading'));
      const watching = output ? undefined : await watcher(problem, context.publish);
      const { cube, estimate, residual, residuals, quality } = await reconstruct(problem, {
        ...settings,
        ...subtask(context, 0.05, 1, 'Reconstructing'),
        onIteration: watching?.onIteration,
      });
      const provenance = await makeProvenance(
        'reconstruct cassi',
        { source, ...settings },
        problem.inputs,
      );
      const writing = { overwrite, provenance, signal: context.signal };
      if (output) await writeCube(cube, output, writing);
      let shown: Shown | undefined;
      if (watching) {
        const draft = await writeDraft(cube, writing);
        const truth = problem.truth && (await thinned(problem.truth));
        shown = {
          draft,
          convergence: await watching.last(),
          estimate: await thinned(estimate),
          truth,
        };
      }
      const { wavelengthsNm } = problem;
      return {
        ...cube.shape,
        quality,
        residual,
        iterations: residuals.length,
        wavelengthsNm,
        shown,
        seconds: secondsSince(start),
      };
    },
  }),

  keepReconstruction: defineCommand({
    kind: 'job',
    input: z.object({
      draft: z.string().regex(/^[\w-]+$/),
      output: path,
      overwrite: z.boolean().optional(),
    }),
    title: () => 'Saving the reconstruction',
    run: ({ draft, output, overwrite }, context) =>
      keepDraft(draft, output, { ...context, overwrite }),
  }),
};
