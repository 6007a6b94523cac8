import { defineStore } from 'pinia';
import { computed, reactive, ref, shallowRef } from 'vue';
import {
  about,
  call,
  type InputOf,
  joinPath,
  type ResultOf,
  type UpdateOf,
  useTask,
} from '../../api/index.js';
import { saveFile } from '../../components/index.js';
import { openFile, warnOfUnsaved } from '../../shell/index.js';
import { useCassiStore } from './store.js';

type Request = InputOf<'cassi.reconstruct'>;

export const useReconstructionStore = defineStore('cassi-reconstruction', () => {
  const cassi = useCassiStore();
  const task = useTask();
  const kind = ref<Request['source']['kind']>('design');
  const method = ref<'gap-tv' | 'best'>('gap-tv');
  const files = reactive({ folder: '', measurement: '', mask: '', bands: 28, step: 2, truth: '' });
  const capture = reactive({
    firstNm: 450,
    lastNm: 650,
    noisePercent: undefined as number | undefined,
  });
  const live = shallowRef<UpdateOf<'cassi.reconstruct'>>();
  const result = shallowRef<ResultOf<'cassi.reconstruct'>>();
  const ranWith = ref('');
  const keptResult = shallowRef<typeof result.value>();
  warnOfUnsaved(
    () =>
      result.value?.shown &&
      result.value !== keptResult.value &&
      'The CASSI reconstruction is not saved',
  );

  const request = computed((): Request | undefined => {
    const { folder, measurement, mask, bands, step } = files;
    if (kind.value === 'design')
      return cassi.config.problem
        ? undefined
        : { source: { kind: 'design', ...cassi.design }, method: method.value };
    const noise = capture.noisePercent === undefined ? undefined : capture.noisePercent / 100;
    const shared = { method: method.value, truth: files.truth || undefined, noise };
    if (kind.value === 'folder')
      return folder ? { ...shared, source: { kind: 'folder', folder } } : undefined;
    const source = { kind: 'snapshot', measurement, mask, bands, step } as const;
    return measurement && mask
      ? { ...shared, source, wavelengthsNm: [capture.firstNm, capture.lastNm] }
      : undefined;
  });
  const isStale = computed(
    () => result.value !== undefined && ranWith.value !== JSON.stringify(request.value),
  );

  async function run(): Promise<void> {
    const input = request.value;
    if (!input) return;
    [live.value, result.value, ranWith.value] = [undefined, undefined, JSON.stringify(input)];
    result.value = await task.run((hooks) =>
      call('cassi.reconstruct', input, { ...hooks, onUpdate: (update) => (live.value = update) }),
    );
    live.value = result.value?.shown?.convergence ?? live.value;
  }

  async function keep(): Promise<void> {
    const kept = result.value;
    const draft = kept?.shown?.draft;
    if (!draft) return;
    const saved = await saveFile({
      title: 'Save the reconstruction',
      defaultPath: joinPath(about.dataFolder, 'reconstruction.hdr'),
      quiet: true,
      write: (target) => call('cassi.keepReconstruction', { draft, ...target }),
    });
    if (!saved) return;
    keptResult.value = kept;
    await openFile(saved.output);
  }

  return { task, kind, method, files, capture, live, result, request, isStale, run, keep };
});
