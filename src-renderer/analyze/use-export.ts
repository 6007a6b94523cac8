import { type Ref, ref } from 'vue';
import { isResult } from '../api/index.js';
import { exportResult } from './steps/export.js';
import { useRecipe } from './steps/store.js';
import { useAnalyzeStore } from './store.js';

/** A file's cube goes through the Export dialog. A step's result is written whole, with its recipe. */
export function useExport(): { isDialogOpen: Ref<boolean>; exportActive: () => Promise<void> } {
  const store = useAnalyzeStore();
  const isDialogOpen = ref(false);

  async function exportActive(): Promise<void> {
    const view = store.active;
    if (view && isResult(view)) await exportResult(view.path, useRecipe().input?.path ?? view.path);
    else isDialogOpen.value = view !== undefined;
  }
  return { isDialogOpen, exportActive };
}
