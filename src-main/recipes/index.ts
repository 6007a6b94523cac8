export { type BatchUnit, planBatch } from './batch/plan.js';
export { type BatchOptions, type BatchSummary, runBatch } from './batch/run-batch.js';
export { runBatchUnit, type UnitOutcome } from './batch/unit.js';
export {
  choiceField,
  earlierField,
  fileField,
  labelsField,
  numberField,
  optional,
  spectraField,
  switchField,
  textField,
  withDefault,
} from './fields.js';
export { type FileRun, readRecipe, runRecipe, writeRecipe } from './files.js';
export { type LiveRecipe, prepareLive } from './live.js';
export type { Recipe, RecipeStep } from './recipe.js';
export { describeSteps, registerStep } from './registry.js';
export type { StepReport } from './report.js';
export { type ReportedRun, writeRecipeReport } from './report-page.js';
export { applyRecipe, type RecipeResult } from './run.js';
export { readScanSet, type ScanEntry, type ScanSet, writeScanSet } from './scan-set.js';
export { defineStep, type StepContext, type StepDefinition, type StepDescription } from './step.js';
