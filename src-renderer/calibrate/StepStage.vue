<script setup lang="ts">
import { Camera } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import { SensorView, useCaptureStore } from '../capture/index.js';
import {
  AppButton,
  ChoiceButtons,
  DataTable,
  EmptyState,
  PlotView,
  type Point,
  ProgressBar,
  TaskStatus,
  VerdictBox,
} from '../components/index.js';
import type { Step } from './steps.js';
import { useCalibrateStore } from './store.js';

const LIVE = 'Live';

const props = defineProps<{ step: Step }>();
const store = useCalibrateStore();
const capture = useCaptureStore();
const report = computed(() => store.reportOf(props.step.name));
const main = computed(() => report.value?.charts[0]);

// Under the main plot there is room for two panes: the live frame or a table, and one more plot.
const [left, right] = [ref(LIVE), ref('')];
const others = computed(() => report.value?.charts.slice(1) ?? []);
const second = computed(
  () => others.value.find(({ title }) => title === right.value) ?? others.value[0],
);
const table = computed(() => report.value?.table);
const showsTable = computed(() => table.value && (left.value !== LIVE || !capture.camera));
watch(
  () => props.step,
  () => (left.value = LIVE),
);

const marks = computed(() => {
  const column = report.value?.peaks && store.pickedColumn;
  return [...(main.value?.marks ?? []), ...(column === undefined ? [] : [{ x: column }])];
});

function pickPeak({ x }: Point): void {
  const columns = report.value?.peaks?.map(({ column }) => column) ?? [];
  if (columns.length > 0)
    store.pickedColumn = columns.sort((a, b) => Math.abs(a - x) - Math.abs(b - x))[0];
}
</script>

<template>
  <TaskStatus v-if="store.opening.error" :task="store.opening" />
  <ProgressBar v-if="store.fitting.running && !report" label="Fitting" />
  <TaskStatus v-else-if="!store.fitting.running" :task="store.fitting" />
  <VerdictBox v-if="report" :verdict="report.verdict" :class="{ stale: store.fitting.running }" />
  <div v-if="main" class="panes grow">
    <PlotView v-bind="main" class="wide" zoomable :marks="marks" @pick="pickPeak" />
    <div v-if="capture.camera || table" :class="['stack', { wide: !second }]">
      <ChoiceButtons
        v-if="capture.camera && table"
        v-model="left"
        label="Left pane"
        :options="[LIVE, table.title]"
      />
      <DataTable v-if="table && showsTable" v-bind="table" class="grow" :digits="7" />
      <SensorView v-else class="grow" title="Live frame" :frame="store.frame" />
    </div>
    <div v-if="second" :class="['stack', { wide: !capture.camera && !table }]">
      <ChoiceButtons
        v-if="others.length > 1"
        label="Right pane"
        :model-value="second.title"
        :options="others.map(({ title }) => title)"
        @update:model-value="right = $event"
      />
      <PlotView :key="second.title" v-bind="second" class="grow" />
    </div>
  </div>
  <template v-else-if="capture.camera">
    <SensorView class="grow" title="Live frame" :frame="store.frame" />
    <PlotView
      class="profile"
      :title="step.role === 'stripes' ? 'Live profile along the slit' : 'Live spectrum'"
      no-legend
      :x="{ label: step.role === 'stripes' ? 'Row' : 'Column' }"
      :y="{ label: 'Mean', unit: 'counts', min: 0 }"
      :series="
        store.frame
          ? [
              {
                name: 'Mean',
                y: step.role === 'stripes' ? store.frame.slitProfile : store.frame.spectrum,
              },
            ]
          : []
      "
    />
  </template>
  <EmptyState v-else :icon="Camera" title="No camera is open">
    Choose a camera in the panel, load frames that you saved, or rehearse with no hardware.
    <template #actions>
      <AppButton
        kind="primary"
        :busy="capture.opening.running"
        @click="capture.open({ camera: 'simulated' })"
        >Use the simulated camera</AppButton
      >
    </template>
  </EmptyState>
</template>

<style scoped>
.panes {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) minmax(0, 1fr);
  grid-auto-rows: minmax(0, 1fr);
  gap: 8px;
}
.wide {
  grid-column: 1 / -1;
}
.profile {
  flex: none;
  height: 32%;
}
.stale {
  filter: grayscale(1);
}
</style>
