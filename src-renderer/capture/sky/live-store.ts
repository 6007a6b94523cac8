import { defineStore } from 'pinia';
import { computed, ref, watch } from 'vue';
import { remember, useQuery } from '../../api/index.js';
import { useCaptureStore } from '../store.js';
import { EXAMPLE_SUN, USUAL_SKY } from '../../sky/scenario.js';
import { type SkySettings, useSky } from '../../sky/use-sky.js';

export type LightSource = 'calibration' | 'model' | 'sixs' | 'table';

/** What lights the camera's scene at levels 6 and 8. It lasts while the panel is closed. */
export const useLiveSky = defineStore('capture-sky', () => {
  const capture = useCaptureStore();
  // The source is not remembered: yesterday's sky must not light today's recording unasked.
  const source = ref<LightSource>('calibration');
  const saved = ref({ scenario: { ...USUAL_SKY, ...EXAMPLE_SUN }, table: '' });
  void remember('capture-sky', saved);

  const settings = computed<SkySettings>({
    get: () => ({ scenario: saved.value.scenario, sixs: source.value === 'sixs' }),
    set: ({ scenario }) => (saved.value.scenario = scenario),
  });
  const isModelled = computed(() => source.value === 'model' || source.value === 'sixs');
  const sky = useSky(settings, () => isModelled.value);
  const table = useQuery('atmosphere.readTable', () =>
    source.value === 'table' && saved.value.table ? { path: saved.value.table } : undefined,
  );

  const wanted = computed(() => sky.query.result?.illumination ?? table.result);
  let isSending = false;
  /** One change at a time, and then the newest, so that a slider can be dragged. */
  async function send(): Promise<void> {
    if (isSending) return;
    isSending = true;
    while (capture.illumination !== wanted.value && capture.camera && !capture.isRecording) {
      await capture.process({ illumination: wanted.value });
    }
    isSending = false;
  }
  watch([wanted, () => capture.isRecording, () => Boolean(capture.camera)], send);

  return { source, saved, isModelled, sky: () => sky, table };
});
