import type { z } from 'zod';
import type { Cube, CubeHeader } from '../cube/index.js';
import type { SpectraSet } from '../formats/spectra/index.js';
import type { TaskOptions } from '../platform/task.js';
import type { Report } from '../schema/report.js';
import type { FieldDescription, Fields, LabelsValue, SpectraValue, ValuesOf } from './fields.js';

export type StepGroup = 'Correct' | 'Prepare' | 'Transform' | 'Detect' | 'Unmix' | 'Learn';

export interface StepContext extends TaskOptions {
  /** The file that the recipe runs on, if it runs on one. */
  readonly sourcePath?: string;
  /** A one-band image on the step's grid, whichever crops and bins came before. Closed for you. */
  readonly image: (value: LabelsValue) => Promise<Cube>;
  /** A cube that the step reads at once, in which a 2-D array is one frame. Closed for you. */
  readonly frames: (path: string) => Promise<Cube>;
  readonly spectra: (value: SpectraValue) => Promise<SpectraSet>;
}

export interface StepDefinition<F extends Fields = Fields, Model = unknown> {
  /** Its name in a recipe and on the command line. Never renamed. */
  readonly type: string;
  readonly title: string;
  readonly group: StepGroup;
  readonly summary: string;
  readonly fields: F;
  readonly fit?: {
    /**
     * A model from the `scene` is fitted afresh on each cube unless the user keeps it. One from
     * `labels` or from a `file` is fitted once and travels with the recipe.
     */
    readonly from: 'scene' | 'labels' | 'file';
    /** Plain data, which may hold Float32Array and Float64Array. */
    readonly schema: z.ZodType<Model>;
    run(
      cube: Cube,
      values: ValuesOf<F>,
      context: StepContext,
    ): Promise<{ model: Model; report?: Report }>;
  };
  /** Describes the work and leaves it undone. On a camera, `cube.lines` is Infinity. */
  apply(cube: Cube, values: ValuesOf<F>, model: Model, context: StepContext): Cube | Promise<Cube>;
  /** What to tell of a step that fits nothing. */
  explain?(input: CubeHeader, values: ValuesOf<F>): Report;
  /** For a step that moves pixels: moves those of a label image alike. */
  regrid?(image: Cube, values: ValuesOf<F>): Cube;
}

export const defineStep = <const F extends Fields, Model = undefined>(
  definition: StepDefinition<F, Model>,
): StepDefinition => definition as unknown as StepDefinition;

/** All that a form needs to know of a step. */
export interface StepDescription extends Pick<
  StepDefinition,
  'type' | 'title' | 'group' | 'summary'
> {
  readonly fields: Readonly<Record<string, FieldDescription>>;
  readonly fitsFrom?: 'scene' | 'labels' | 'file';
}
