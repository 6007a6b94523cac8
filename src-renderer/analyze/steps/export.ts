import { baseName, call, pathBeside, stemOf } from '../../api/index.js';
import { askToOverwrite, choosePath, notify } from '../../components/index.js';

/** Asks where to write, offering a name beside `source`, and then writes. */
export async function saveBeside(
  source: string,
  { title, suffix, extensions }: { title: string; suffix: string; extensions: string[] },
  write: (output: string, overwrite: boolean) => Promise<unknown>,
): Promise<void> {
  const defaultPath = pathBeside(source, `${stemOf(source)}_${suffix}.${extensions[0]}`);
  const filters = extensions.map((extension) => ({
    name: `.${extension}`,
    extensions: [extension],
  }));
  const output = await choosePath({ mode: 'save', title, defaultPath, filters });
  if (!output) return;
  await askToOverwrite((overwrite) => write(output, overwrite));
  notify(`Saved ${baseName(output)}`);
}

/** Computes a result into a file, as a job in the status bar. */
export const exportResult = (result: string, source: string, suffix = 'result'): Promise<void> =>
  saveBeside(
    source,
    { title: 'Export the result', suffix, extensions: ['hdr', 'nc', 'tif', 'h5', 'npy'] },
    (output, overwrite) =>
      call(
        'recipes.export',
        { result, output, overwrite },
        { onWarning: (text) => notify(text, 'warning') },
      ),
  );
