<script setup lang="ts">
import { Download } from '@lucide/vue';
import { computed } from 'vue';
import { call } from '../../api/index.js';
import { AppButton, CopyableText, ReportView } from '../../components/index.js';
import BeforeAfter from './BeforeAfter.vue';
import { exportResult, saveBeside } from './export.js';
import type { Outcome, StepDescription } from './model.js';
import { useRecipe } from './store.js';

const { outcome, about } = defineProps<{ outcome: Outcome; about: StepDescription }>();
const recipe = useRecipe();

const report = computed(() => {
  const { report: own, table, warnings, lines, samples, bands } = outcome;
  const size = table
    ? { label: 'Rows', value: String(table.rows) }
    : { label: 'Size', value: `${lines} × ${samples} × ${bands}` };
  const parts = [own, table?.preview ?? {}];
  return {
    ...own,
    title: about.title,
    warnings: [...(own.warnings ?? []), ...warnings],
    facts: [...(own.facts ?? []), size],
    tables: parts.flatMap(({ tables = [] }) => tables),
    charts: parts.flatMap(({ charts = [] }) => charts),
  };
});
const before = computed(() => {
  const earlier = recipe.outcomes.findLast(({ index }) => index < outcome.index);
  const from = earlier ?? (recipe.input && { ...recipe.input.header, path: recipe.input.path });
  const keepsSpectra = ['Prepare', 'Correct'].includes(about.group) && outcome.bands > 1;
  return keepsSpectra &&
    !outcome.table &&
    from?.lines === outcome.lines &&
    from.samples === outcome.samples
    ? from.path
    : undefined;
});

const source = computed(() => recipe.input?.path ?? '');

const saveSpectra = (): Promise<void> =>
  saveBeside(
    source.value,
    { title: 'Save the spectra', suffix: about.type, extensions: ['csv', 'sli'] },
    (target) => call('analysis.buildLibrary', { spectra: [outcome.report.spectra!], ...target }),
  );

function saveReport(): Promise<void> {
  const results = recipe.outcomes
    .filter(({ index }) => index <= outcome.index)
    .map(({ path }) => path);
  return saveBeside(
    source.value,
    {
      title: 'Save the report of the steps up to this one',
      suffix: about.type,
      extensions: ['html'],
    },
    (target) => call('recipes.saveReport', { results, ...target }),
  );
}
</script>

<template>
  <ReportView :report="report"
    ><template #actions>
      <AppButton
        v-if="outcome.table"
        :icon="Download"
        @click="exportResult(outcome.path, source, about.type, ['csv', 'xlsx'])"
        >Export table…</AppButton
      >
      <AppButton v-else :icon="Download" @click="exportResult(outcome.path, source, about.type)"
        >Export result…</AppButton
      >
      <AppButton v-if="outcome.report.spectra" @click="saveSpectra">Save spectra…</AppButton>
      <AppButton @click="saveReport">Save report…</AppButton></template
    >
    <slot />
    <BeforeAfter v-if="before" :before="before" :after="outcome" />
  </ReportView>
  <p class="muted">To make it again:</p>
  <CopyableText label="the command line" :text="outcome.command" />
</template>
