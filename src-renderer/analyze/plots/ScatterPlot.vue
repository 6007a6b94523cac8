<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import {
  classOf,
  PlotView,
  type Point,
  SelectField,
  type Series,
  theme,
} from '../../components/index.js';
import { bandChoices, bandLabel, type View } from '../model.js';
import { isWithin, SELECTION_COLOUR } from '../picture/paint.js';
import { coveringWindow, windowKey } from '../picture/tiling.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import { useAnswer } from '../use-answer.js';

const MAX_SIDE = 110;
const SELECTED = -1;

const { view } = defineProps<{ view: View }>();
const [store, session] = [useAnalyzeStore(), useSession()];
const [across, up] = [ref(0), ref(0)];
watch(
  () => view.header,
  () => ([up.value, across.value] = view.display.rgb),
  { immediate: true },
);

/** An even sample of the pixels on screen. */
const window = computed(() => {
  const area = session.viewports.get(view.id);
  return area && { path: view.path, ...coveringWindow(view.header, area, MAX_SIDE) };
});
const values = useAnswer(
  'viewer.tile',
  () => window.value && { ...window.value, channels: [across.value, up.value] },
);
const labels = useAnswer(
  'viewer.labelTile',
  () => window.value && { ...window.value, labels: store.regions },
);
const pointed = useAnswer('viewer.pixel', () =>
  session.isPointing && session.pointer ? { path: view.path, ...session.pointer } : undefined,
);

const cloud = computed<Series[]>(() => {
  if (!values.last) return [];
  const { input, result: pairs } = values.last;
  const isAligned =
    labels.last?.result.length === pairs.length / 2 &&
    windowKey(labels.last.input) === windowKey(input);
  const limits =
    session.selection?.map(({ band }) => band).join() === String(input.channels)
      ? session.selection
      : undefined;
  const groups = new Map<number, { x: number[]; y: number[] }>([[0, { x: [], y: [] }]]);
  for (let pixel = 0; pixel < pairs.length / 2; pixel++) {
    if (!Number.isFinite(pairs[2 * pixel] + pairs[2 * pixel + 1])) continue;
    const label =
      limits && isWithin(pairs, pixel, limits)
        ? SELECTED
        : isAligned
          ? (labels.last?.result[pixel] ?? 0)
          : 0;
    const group = groups.get(label) ?? { x: [], y: [] };
    groups.set(label, group);
    group.x.push(pairs[2 * pixel]);
    group.y.push(pairs[2 * pixel + 1]);
  }
  const classes = [{ name: 'Pixels', colour: '#7f8fa6' }, ...store.classes];
  return [...groups].map(([label, points]) => ({
    ...points,
    ...(label === SELECTED
      ? { name: 'Selected', colour: SELECTION_COLOUR }
      : classOf(classes, label)),
    kind: 'points',
    pointSize: 2,
  }));
});
const marker = computed<Series[]>(() => {
  const spectrum = pointed.last?.result.values;
  const colour = theme.value === 'dark' ? '#fff' : '#000';
  return spectrum
    ? [
        {
          name: 'Pointer',
          x: [spectrum[across.value]],
          y: [spectrum[up.value]],
          kind: 'points',
          pointSize: 9,
          colour,
        },
      ]
    : [];
});

function select(from: Point, to: Point): void {
  const between = (band: number, ...ends: number[]): { band: number; min: number; max: number } => {
    const [min, max] = ends.map((end) => Number(end.toPrecision(5))).sort((a, b) => a - b);
    return { band, min, max };
  };
  session.selection = [between(across.value, from.x, to.x), between(up.value, from.y, to.y)];
  session.panel = 'regions';
}
</script>

<template>
  <div class="stack">
    <PlotView
      class="grow"
      title="Scatter"
      :series="[...cloud, ...marker]"
      :x="{ label: bandLabel(view.header, across) }"
      :y="{ label: bandLabel(view.header, up) }"
      :placeholder="values.problem"
      no-legend
      selects="box"
      @drag="select"
      @pick="session.selection = undefined"
    >
      <template #readout>Drag to select</template>
      <template #tools><slot /></template>
    </PlotView>
    <div class="bands">
      <SelectField v-model="across" label="Across" :options="bandChoices(view.header)" />
      <SelectField v-model="up" label="Up" :options="bandChoices(view.header)" />
    </div>
  </div>
</template>

<style scoped>
.bands {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 16px;
}
</style>
