import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { call, connected, remember, type ResultOf, useStream, useTask } from '../../api/index.js';
import { warnBeforeClosing } from '../../shell/index.js';
import { useCaptureStore } from '../store.js';

/** The width that the simulated camera's slit sees on the simulated stage. */
const TWIN_SWATH_MM = 100;

const usualChoices = (): { spec: string; axis: 'X' | 'Y' | 'Z' } & Record<
  'baudRate' | 'stepMm' | 'fromMm' | 'toMm',
  number
> => ({ spec: 'simulated', axis: 'X', baudRate: 115_200, stepMm: 10, fromMm: 0, toMm: 100 });

export const useStageStore = defineStore('stage', () => {
  const capture = useCaptureStore();
  const choices = ref(usualChoices());
  void remember('stage', choices, (saved) => ({ ...usualChoices(), ...(saved as object) }));
  const report = useStream('stage.status', () => ({}));
  const info = computed(() => report.latest?.info);
  const status = computed(() => (connected.value ? report.latest?.status : undefined));
  const problem = computed(() => report.latest?.problem ?? status.value?.problem);
  const motion = useTask();
  const scanned = ref<Pick<ResultOf<'stage.scan'>, 'fromMm' | 'toMm' | 'state' | 'problem'>>();
  warnBeforeClosing(() => motion.running);

  const swathMm = computed(() =>
    info.value?.spec === 'simulated' && capture.camera?.isTwin
      ? TWIN_SWATH_MM
      : capture.preferences.swathMm,
  );
  const squareSpeed = computed(() => {
    const { line, values } = capture.camera ?? {};
    return swathMm.value && values?.lineRate && (values.lineRate * swathMm.value) / line!.samples;
  });

  function connect(): Promise<unknown> {
    const { spec, axis, baudRate } = choices.value;
    return motion.run((hooks) => call('stage.open', { stage: spec, axis, baudRate }, hooks));
  }

  async function scan(): Promise<void> {
    const { prefix, format, splitLines, speedMmPerS: speed } = capture.preferences;
    const { fromMm, toMm } = choices.value;
    const file = { folder: capture.limits.folder, prefix, format, splitLines };
    const input = {
      ...file,
      fromMm,
      toMm,
      speed,
      swathMm: swathMm.value,
      metadata: capture.metadata,
    };
    scanned.value = undefined;
    scanned.value = await motion.run((hooks) => call('stage.scan', input, hooks));
  }

  /** Also ends a scan, and a motion that another window began. */
  async function stop(): Promise<void> {
    motion.cancel();
    await call('stage.stop', {});
  }

  return { choices, info, status, problem, motion, scanned, squareSpeed, connect, scan, stop };
});
