import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { useAnalyzeStore } from '../store.js';
import { baseName, useQuery } from '../../api/index.js';
import { warnOfUnsaved } from '../../shell/index.js';

type Attributes = Record<string, string>;
/** The name under which the file's own attributes stand beside its variables'. */
export const FILE = '';

export const useMetadataEditor = defineStore('metadata-editor', () => {
  const analyze = useAnalyzeStore();
  const path = computed(() => analyze.active?.path ?? '');
  const saved = useQuery('metadata.read', () => (path.value ? { path: path.value } : undefined));
  /** Unsaved changes by file, then by variable, so that looking at another cube loses none. */
  const drafts = ref<Record<string, Record<string, Attributes>>>({});
  const changes = computed(() => drafts.value[path.value] ?? {});
  const countOf = (draft: Record<string, Attributes>): number =>
    Object.values(draft).flatMap(Object.keys).length;
  const changeCount = computed(() => countOf(changes.value));
  warnOfUnsaved(() => {
    const edited = Object.keys(drafts.value).filter((file) => countOf(drafts.value[file]) > 0);
    return edited.length > 0 && `The metadata of ${edited.map(baseName).join(', ')} is not saved`;
  });

  const savedOf = (owner: string): Readonly<Attributes> =>
    (owner === FILE ? saved.result?.attributes : saved.result?.variables[owner]) ?? {};
  const valuesOf = (owner: string): Attributes => ({ ...savedOf(owner), ...changes.value[owner] });

  function change(owner: string, values: Readonly<Record<string, string | number>>): void {
    const differing = Object.entries({ ...changes.value[owner], ...values })
      .map(([name, value]) => [name, String(value)])
      .filter(([name, text]) => text !== (savedOf(owner)[name] ?? ''));
    drafts.value[path.value] = { ...changes.value, [owner]: Object.fromEntries(differing) };
  }

  const discard = (file = path.value): void => void delete drafts.value[file];

  return { path, saved, changes, changeCount, valuesOf, change, discard };
});
