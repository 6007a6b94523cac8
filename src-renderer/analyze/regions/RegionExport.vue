<script setup lang="ts">
import { Download } from '@lucide/vue';
import { ref } from 'vue';
import { about, baseName, call, joinPath, useTask } from '../../api/index.js';
import { AppButton, saveFile, SelectField, TaskStatus } from '../../components/index.js';
import type { View } from '../model.js';
import { useClassStatistics } from './statistics.js';

const KINDS = {
  statistics: { label: 'Mean and spread (CSV)', ending: 'classes.csv' },
  means: { label: 'Means alone (CSV)', ending: 'means.csv' },
  pixels: { label: 'Every pixel (CSV)', ending: 'pixels.csv' },
  mask: { label: 'Mask (label image)', ending: 'mask.hdr' },
  outlines: { label: 'Outlines (GeoJSON)', ending: 'regions.geojson' },
};
type Kind = keyof typeof KINDS;
const options = (Object.keys(KINDS) as Kind[]).map((value) => ({
  value,
  label: KINDS[value].label,
}));

const { view } = defineProps<{ view: View }>();
const statistics = useClassStatistics();
const kind = ref<Kind>('statistics');
const task = useTask();

async function write(): Promise<void> {
  const { labels } = statistics;
  const { ending } = KINDS[kind.value];
  const table = kind.value === 'mask' || kind.value === 'outlines' ? undefined : kind.value;
  if (!labels) return;
  await saveFile({
    title: 'Export regions',
    defaultPath: joinPath(about.dataFolder, `${view.name}-${ending}`),
    complete: (chosen) =>
      baseName(chosen).includes('.') ? chosen : chosen + ending.slice(ending.indexOf('.')),
    task,
    write: (target, hooks) =>
      call('viewer.exportRegions', { path: view.path, labels, table, ...target }, hooks),
  });
}
</script>

<template>
  <SelectField v-model="kind" label="Contents" stacked :options="options" />
  <AppButton :icon="Download" :disabled="!statistics.labels" @click="write"
    >Export regions…</AppButton
  >
  <TaskStatus :task="task" />
</template>
