<script setup lang="ts">
import { computed } from 'vue';
import { useAnalyzeStore } from '../store.js';
import { call, type InputOf, useQuery } from '../../api/index.js';
import {
  AppButton,
  PathField,
  ReportView,
  saveFile,
  TaskStatus,
  TextField,
} from '../../components/index.js';
import { CSV_FILES } from '../../sky/scenario.js';
import { putInRecipe } from './to-recipe.js';

const analyze = useAnalyzeStore();
const saved = analyze.section('panels', { library: '', stated: {} as Record<string, string> });

const names = computed(() => {
  const { classes, regions } = analyze.regions;
  const isDrawn = (index: number): boolean => regions.some(({ label }) => label === index + 1);
  return classes.filter((_, index) => isDrawn(index)).map(({ name }) => name);
});
const stated = computed(() => new Map(Object.entries(saved.value.stated)));
const parameters = computed(() => {
  const given = names.value.filter((name) => stated.value.get(name)?.trim());
  const reflectances = given.map((name) => `${name}=${stated.value.get(name)}`).join('; ');
  const { library } = saved.value;
  return { ...(reflectances && { reflectances }), ...(library && { library }) };
});
const request = (): InputOf<'atmosphere.fitPanels'> | undefined =>
  analyze.active && names.value.length > 0
    ? JSON.parse(
        JSON.stringify({ cube: analyze.active.path, panels: analyze.regions, ...parameters.value }),
      )
    : undefined;

const query = useQuery('atmosphere.fitPanels', request);
const report = computed(() => (query.error ? undefined : query.result));

async function save(): Promise<void> {
  const input = request();
  if (!input) return;
  await saveFile({
    title: 'Save the line, for levels 6 and 8',
    defaultPath: 'line.csv',
    filters: CSV_FILES,
    write: (target) => call('atmosphere.savePanels', { ...input, ...target }),
  });
}
</script>

<template>
  <p class="muted">
    Under Regions, draw each panel as a class of its own. Give its reflectance as 0.5, 50 % or a
    name in the library, or leave it to be matched.
  </p>
  <TextField
    v-for="name in names"
    :key="name"
    :label="name"
    lazy
    :placeholder="saved.library ? 'Best match' : 'Reflectance'"
    :model-value="stated.get(name) ?? ''"
    @update:model-value="saved.stated = { ...saved.stated, [name]: $event }"
  />
  <PathField v-model="saved.library" label="Panel library" />
  <TaskStatus :task="query" />
  <ReportView v-if="report" :report="report"
    ><template #actions>
      <AppButton kind="primary" @click="putInRecipe('empirical-line', parameters)">
        Apply as a step
      </AppButton>
      <AppButton @click="save">Save table…</AppButton>
    </template></ReportView
  >
</template>
