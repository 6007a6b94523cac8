import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { type UpdateOf, useStream } from '../../api/index.js';
import { useCaptureStore } from '../store.js';
import { notifyError, percentileStretch } from '../../components/index.js';

const MAX_LINES_KEPT = 4096;

/** The recipe that runs on the camera, and its result for the lines that the waterfall shows. */
export const useLiveRecipe = defineStore('live-recipe', () => {
  const capture = useCaptureStore();
  const path = ref('');
  const isOn = ref(false);
  const band = ref(0);
  const opacity = ref(0.7);
  /** By the camera's line number, oldest first. */
  const rows = new Map<number, Float32Array>();
  const latest = shallowRef<UpdateOf<'recipes.live'>>();
  /** The values at the ends of the colour map. They widen until they hold what has passed. */
  const range = shallowRef<[number, number]>();

  function forget(): void {
    rows.clear();
    latest.value = range.value = undefined;
  }

  function widen(data: Float32Array): void {
    if (!data.some(Number.isFinite)) return;
    const { low, high } = percentileStretch({ width: data.length, height: 1, data }, 0.02);
    const ends = [low, high, range.value ?? []].flat();
    range.value = [Math.min(...ends), Math.max(...ends)];
  }

  function take(update: UpdateOf<'recipes.live'>): void {
    if (update.epoch !== latest.value?.epoch) forget();
    const { samples, classes } = update.header;
    for (const { first, values } of update.runs.filter((run) => !rows.has(run.first))) {
      for (let line = 0; line * samples < values.length; line++) {
        rows.set(first + line, values.subarray(line * samples, (line + 1) * samples));
      }
      if (!classes) widen(values);
    }
    for (const line of rows.keys()) {
      if (rows.size <= MAX_LINES_KEPT) break;
      rows.delete(line);
    }
    latest.value = update;
  }

  const request = computed(() => ({
    recipe: path.value,
    band: band.value,
    reflectance: capture.showsReflectance,
  }));
  const stream = useStream(
    'recipes.live',
    () => (isOn.value && path.value && capture.isLive ? request.value : undefined),
    take,
  );
  watch([request, isOn], forget);
  const problem = ref<string>();
  watch(
    () => stream.error,
    (error) => {
      if (!error) return;
      [problem.value, isOn.value] = [error.message, false];
      notifyError(error);
    },
  );
  watch(isOn, (on) => on && (problem.value = undefined));

  return {
    path,
    isOn,
    band,
    opacity,
    latest,
    range,
    problem,
    rowAt: (line: number): Float32Array | undefined => rows.get(line),
    start: (recipe: string): void =>
      void ([path.value, band.value, isOn.value] = [recipe, 0, recipe !== '']),
  };
});
