import { readdirSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'electron-vite';
import manifest from './package.json' with { type: 'json' };
import { recordSources } from './scripts/fresh.js';

const source = (path: string): string => resolve(import.meta.dirname, path);

const workers = readdirSync(source('src-main'), { recursive: true, encoding: 'utf8' })
  .filter((path) => path.endsWith('.worker.ts'))
  .map((path) => [basename(path, '.ts'), source(`src-main/${path}`)] as const);

/** The library and each of its sub-paths, as package.json lists them. */
const library = Object.values(manifest.exports)
  .filter((entry) => typeof entry === 'object')
  .map(({ types, default: bundle }) => {
    const entry = types.replace('./out/types', 'src-main').replace('.d.ts', '.ts');
    return [basename(bundle, '.js'), source(entry)] as const;
  });

export default defineConfig({
  main: {
    plugins: [recordSources()],
    build: {
      // The same bundles serve Electron, the command line and the library, so they target Node 20.
      target: 'node20',
      // Every command loads zod, and its hundred files take longer to load than one.
      externalizeDeps: { exclude: ['zod'] },
      rollupOptions: {
        preserveEntrySignatures: 'strict',
        input: {
          ...Object.fromEntries(library),
          cli: source('src-main/hosts/cli/main.ts'),
          electron: source('src-main/hosts/electron/main.ts'),
          ...Object.fromEntries(workers),
        },
      },
    },
  },
  preload: {
    plugins: [recordSources()],
    build: {
      rollupOptions: {
        input: { preload: source('src-main/hosts/electron/preload.ts') },
        // A sandboxed preload cannot be an ES module.
        output: { format: 'cjs', entryFileNames: '[name].cjs' },
      },
    },
  },
  renderer: {
    root: source('src-renderer'),
    plugins: [vue(), recordSources()],
    build: {
      minify: true,
      reportCompressedSize: false,
      chunkSizeWarningLimit: 1500,
      rollupOptions: { input: source('src-renderer/index.html') },
    },
  },
});
