import { defineStore } from 'pinia';
import { ref, watch } from 'vue';
import { call, remember, useQuery } from '../../api/index.js';
import { useCaptureStore } from '../store.js';
import { notify } from '../../components/index.js';

/** The template that each recording gets. */
export const useTemplateStore = defineStore('metadata-template', () => {
  const capture = useCaptureStore();
  const path = ref('');
  const template = useQuery('metadata.readTemplate', () =>
    path.value ? { path: path.value } : undefined,
  );
  void remember('metadata-template', path);
  watch(
    () => (template.error ? undefined : template.result),
    async (attributes) => {
      capture.metadata = attributes;
      await call('metadata.fillRecordings', { isOn: attributes !== undefined });
    },
  );
  watch(
    () => template.error,
    (error) => error && notify(`Recordings get no metadata template: ${error.message}`, 'warning'),
  );
  return { path, template };
});
