import type { CubeHeader } from '../../cube/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { type OutputOptions, refuseExisting } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';

export async function headerOf(source: string, task: TaskOptions): Promise<CubeHeader> {
  const cube = await (await import('../../recipes/results.js')).openResult(source, task);
  await cube.close();
  return cube.header;
}

/** Whether the output is a table rather than a cube. A table that cannot be written is refused now. */
export async function isTable(
  output: string,
  options: OutputOptions & { readonly mayBeCube: boolean },
): Promise<boolean> {
  const isCsv = /\.csv$/i.test(output);
  if (isCsv) await refuseExisting([output], options);
  if (isCsv || options.mayBeCube) return isCsv;
  const message = `A table's name ends in .csv, which ${output} does not. To correct a cube, give it with --cube`;
  throw new SpectrabenchError('input', message);
}
