<script setup lang="ts">
import { computed } from 'vue';
import {
  AppButton,
  NoticeBox,
  PlotView,
  ProgressBar,
  TaskStatus,
  VerdictBox,
} from '../components/index.js';
import { STEPS } from './steps.js';
import { useCalibrateStore } from './store.js';

const store = useCalibrateStore();
const rows = computed(() =>
  STEPS.map((step) => ({
    ...step,
    report: store.reportOf(step.name),
    taken: store.shotsOf(step.role).length > 0,
  })),
);
const drift = computed(() => store.reportOf('drift'));
const charts = computed(() =>
  drift.value?.charts.length
    ? drift.value.charts
    : (store.reportOf('lamp')?.charts.slice(1, 3) ?? []),
);
</script>

<template>
  <TaskStatus v-if="store.opening.error" :task="store.opening" />
  <ProgressBar v-if="store.fitting.running" label="Fitting" />
  <TaskStatus v-else :task="store.fitting" />
  <div :class="['verdicts stack', { stale: store.fitting.running }]">
    <template v-for="{ name, title, ifSkipped, report, taken } in rows" :key="name">
      <VerdictBox v-if="report" :title="title" :verdict="report.verdict">
        <AppButton kind="quiet" :aria-label="`Open ${title}`" @click="store.preferences.page = name"
          >Open</AppButton
        >
      </VerdictBox>
      <NoticeBox v-else>
        <strong>{{ title }}.</strong> {{ taken ? 'Not fitted yet' : `Not taken: ${ifSkipped}` }}.
        <template #actions
          ><AppButton
            kind="quiet"
            :aria-label="`Open ${title}`"
            @click="store.preferences.page = name"
            >Open</AppButton
          ></template
        >
      </NoticeBox>
    </template>
    <VerdictBox v-if="drift" title="Drift" :verdict="drift.verdict" />
  </div>
  <div class="charts grow">
    <PlotView v-for="chart in charts" :key="chart.title" v-bind="chart" />
  </div>
</template>

<style scoped>
.verdicts {
  flex: 0 1 auto;
  gap: 4px;
  overflow-y: auto;
}
.verdicts :deep(button) {
  height: 20px;
}
.stale {
  filter: grayscale(1);
}
.charts {
  display: grid;
  grid-auto-flow: column;
  grid-auto-columns: minmax(0, 1fr);
  gap: 8px;
  min-height: 220px;
}
</style>
