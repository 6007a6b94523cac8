import { defineStore } from 'pinia';
import { nextTick, ref, shallowRef, watch } from 'vue';
import { WORKSPACE_EXTENSION } from '../../src-main/api/viewer/schema.js';
import {
  about,
  ApiError,
  baseName,
  call,
  joinPath,
  keeper,
  type ResultOf,
  useTask,
} from '../api/index.js';
import { confirmAction, notify, notifyError, saveFile } from '../components/index.js';
import { recentFiles, useStatusItems, warnOfUnsaved } from '../shell/index.js';
import type { Workspace } from './model.js';
import { useRegions } from './regions/store.js';
import { useSession } from './session.js';
import { EMPTY_WORKSPACE, useAnalyzeStore } from './store.js';

const SPECTRA_FILE = /\.(csv|tsv|txt|sli)$/i;

export interface VariableQuestion {
  readonly path: string;
  readonly choices: ResultOf<'cube.variables'>;
  readonly answer: (name: string | undefined) => void;
}

const warn = { onWarning: (text: string): void => notify(text, 'warning') };

/** Files that arrive, and the workspace's own file and draft. */
export const useFiles = defineStore('analyze-files', () => {
  const [store, session, regions] = [useAnalyzeStore(), useSession(), useRegions()];
  const libraries = store.section<string[]>('plotted-spectra', []);
  const file = ref<string>();
  const isSaved = ref(true);
  const isRestored = ref(false);
  const { keepSoon: keepDraft, isKept } = keeper(() =>
    call('viewer.saveDraft', {
      workspace: store.workspace,
      file: file.value,
      isSaved: isSaved.value,
    }),
  );
  const example = useTask();
  const question = shallowRef<VariableQuestion>();
  const openingPath = ref<string>();
  useStatusItems(() =>
    openingPath.value ? [{ label: 'Opening', value: baseName(openingPath.value) }] : [],
  );
  // An untitled workspace has no file to fall behind, and comes back from the draft.
  warnOfUnsaved(
    () =>
      file.value !== undefined &&
      !isSaved.value &&
      `The workspace ${baseName(file.value)} has changes that are not in its file`,
  );

  async function adopt(workspace: Workspace, path?: string, saved = true): Promise<void> {
    session.zooms.clear();
    await store.load(workspace);
    regions.forget();
    await nextTick();
    [file.value, isSaved.value] = [path, saved];
  }

  async function restore(): Promise<void> {
    const draft = await call('viewer.loadDraft', {}, warn);
    if (draft) await adopt(draft.workspace, draft.file, draft.isSaved);
    watch(
      () => store.workspace,
      () => (isSaved.value = false),
    );
    watch([() => store.workspace, file, isSaved], keepDraft);
  }
  const restored = restore()
    .catch(notifyError)
    .finally(() => (isRestored.value = true));

  const mayDiscard = async (): Promise<boolean> =>
    isSaved.value ||
    store.scenes.length === 0 ||
    confirmAction({
      title: 'Leave this workspace?',
      text: 'It has changes that are not saved. Its cubes stay on disk, but those changes will be lost.',
      action: 'Discard changes',
    });

  async function plotSpectra(path: string): Promise<void> {
    await call('spectra.read', { path }, warn);
    libraries.value = [...new Set([...libraries.value, path])];
  }

  async function askForVariable(path: string): Promise<string | undefined> {
    const choices = await call('cube.variables', { path });
    question.value?.answer(undefined);
    const name = await new Promise<string | undefined>(
      (answer) => (question.value = { path, choices, answer }),
    );
    if (question.value?.choices === choices) question.value = undefined;
    return name;
  }

  async function openCube(path: string): Promise<void> {
    openingPath.value = path;
    try {
      const { header } = await call('viewer.describe', { path });
      const isLibrary = header.samples === 1 && /\.(hdr|spec)$/i.test(path) && header.bands > 1;
      await (isLibrary ? plotSpectra(path) : store.open(path));
    } catch (error) {
      if (!(error instanceof ApiError) || error.field !== 'variable' || error.kind !== 'input')
        throw error;
      const name = await askForVariable(path);
      if (name !== undefined) await store.open(`${path}#${name}`);
    } finally {
      if (openingPath.value === path) openingPath.value = undefined;
    }
  }

  async function open(path: string): Promise<void> {
    await restored;
    if (path.toLowerCase().endsWith(WORKSPACE_EXTENSION)) {
      const workspace = await call('viewer.openWorkspace', { path }, warn);
      if (await mayDiscard()) await adopt(workspace, path);
    } else {
      await (SPECTRA_FILE.test(path) ? plotSpectra(path) : openCube(path));
    }
  }

  async function save({ askForName = false } = {}): Promise<void> {
    let { workspace } = store;
    const saved = await saveFile({
      output: askForName ? undefined : file.value,
      title: 'Save workspace',
      defaultPath:
        file.value ??
        joinPath(about.dataFolder, `${store.active?.name ?? 'analysis'}${WORKSPACE_EXTENSION}`),
      complete: (chosen) =>
        chosen.toLowerCase().endsWith(WORKSPACE_EXTENSION) ? chosen : chosen + WORKSPACE_EXTENSION,
      quiet: true,
      write({ output: path, overwrite }) {
        workspace = store.workspace;
        return call('viewer.saveWorkspace', {
          path,
          workspace,
          overwrite: overwrite || path === file.value,
        });
      },
    });
    if (!saved) return;
    [file.value, isSaved.value] = [saved.output, workspace === store.workspace];
    recentFiles.value = await call('app.rememberFile', { path: saved.output });
    notify(`Saved ${baseName(saved.output)}`);
  }

  async function startAfresh(): Promise<void> {
    if (await mayDiscard()) await adopt(EMPTY_WORKSPACE);
  }

  const openExample = (): Promise<unknown> =>
    example.run(async (hooks) => {
      const { cube, labels } = await call('viewer.example', {}, hooks);
      await store.open(cube, { name: 'River valley' });
      await store.open(labels, { name: 'True labels', beside: true });
    });

  return {
    file,
    isSaved,
    isKept,
    isRestored,
    libraries,
    example,
    question,
    open,
    save,
    startAfresh,
    openExample,
  };
});
