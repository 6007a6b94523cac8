import type { z } from 'zod';
import type { Cube, CubeHeader } from '../cube/index.js';
import type { SpectraSet } from '../formats/spectra/index.js';
import type { TaskOptions } from '../platform/task.js';
import type { Report } from '../schema/report.js';
import type { Table } from '../table/index.js';
import type { FieldDescription, Fields, LabelsValue, SpectraValue, ValuesOf } from './fields.js';
import type { StepScan } from './training-scans.js';

export type StepGroup =
  'Correct' | 'Prepare' | 'Transform' | 'Detect' | 'Unmix' | 'Learn' | 'Tabulate';

export interface StepContext extends TaskOptions {
  /** The file that the recipe runs on, if it runs on one. */
  readonly sourcePath?: string;
  /** A one-band image on the step's grid, whichever crops and bins came before. Closed for you. */
  readonly image: (value: LabelsValue) => Promise<Cube>;
  /** A cube that the step reads at once, in which a 2-D array is one frame. Closed for you. */
  readonly frames: (path: string) => Promise<Cube>;
  readonly spectra: (value: SpectraValue) => Promise<SpectraSet>;
  /** The scans to learn from: those of a set, or else this cube with that image. */
  readonly scans: (value: LabelsValue) => Promise<StepScan[]>;
  /** The result that an `earlierField` names, on the step's grid. */
  readonly earlier: (name: string | undefined) => Cube;
  /** The result so far, if it is a table. The step's cube is then its spectra, a line a row. */
  readonly table?: Table;
}

export type StepResult = Cube | Table | { readonly table: Table; readonly report: Report };

export interface StepDefinition<F extends Fields = Fields, Model = unknown> {
  /** Its name in a recipe and on the command line. Never renamed. */
  readonly type: string;
  readonly title: string;
  readonly group: StepGroup;
  readonly summary: string;
  readonly fields: F;
  /** It needs `context.table`. */
  readonly takes?: 'table';
  /** `apply` gives a table. Any other step gives a cube, or a table if it is given one. */
  readonly gives?: 'table';
  /** It looks at where pixels lie, so it means nothing on the rows of a table. */
  readonly spatial?: boolean;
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
  /** A cube describes the work and leaves it undone. On a camera, `cube.lines` is Infinity. */
  apply(
    cube: Cube,
    values: ValuesOf<F>,
    model: Model,
    context: StepContext,
  ): StepResult | Promise<StepResult>;
  /** What to tell of a step that fits nothing. */
  explain?(input: CubeHeader, values: ValuesOf<F>): Report;
  /** For a step that moves pixels: moves those of a label image, or of an earlier result, alike. */
  regrid?(image: Cube, values: ValuesOf<F>, holds: 'labels' | 'values'): Cube;
}

/**
 * Describes a step. Its form, its words on the command line and its checks follow from `fields`.
 *
 * @example
 * const scale = defineStep({
 *   type: 'scale',
 *   title: 'Scale',
 *   group: 'Prepare',
 *   summary: 'Multiplies every value.',
 *   fields: { by: numberField({ label: 'Factor' }) },
 *   apply: (cube, { by }) => cube.physical().mul(by),
 * });
 */
export const defineStep = <const F extends Fields, Model = undefined>(
  definition: StepDefinition<F, Model>,
): StepDefinition => definition as unknown as StepDefinition;

/** All that a form needs to know of a step. */
export interface StepDescription extends Pick<
  StepDefinition,
  'type' | 'title' | 'group' | 'summary' | 'takes' | 'gives'
> {
  readonly fields: Readonly<Record<string, FieldDescription>>;
  readonly fitsFrom?: 'scene' | 'labels' | 'file';
  /** The fields that name an earlier result. */
  readonly earlier?: readonly string[];
}
