import { call, pathBeside, stemOf } from '../../api/index.js';
import { saveFile, type Saving } from '../../components/index.js';

const CUBE_EXTENSIONS = ['hdr', 'nc', 'tif', 'h5', 'npy'];

/** Asks where to write, offering a name beside `source`, and then writes. */
export async function saveBeside(
  source: string,
  { title, suffix, extensions }: { title: string; suffix: string; extensions: string[] },
  write: Saving<unknown>['write'],
): Promise<void> {
  const defaultPath = pathBeside(source, `${stemOf(source)}_${suffix}.${extensions[0]}`);
  const filters = extensions.map((extension) => ({
    name: `.${extension}`,
    extensions: [extension],
  }));
  await saveFile({ title, defaultPath, filters, write });
}

/** Computes a result into a file, as a job in the status bar. */
export const exportResult = (
  result: string,
  source: string,
  suffix = 'result',
  extensions = CUBE_EXTENSIONS,
): Promise<void> =>
  saveBeside(source, { title: 'Export the result', suffix, extensions }, (target, hooks) =>
    call('recipes.export', { result, ...target }, hooks),
  );
