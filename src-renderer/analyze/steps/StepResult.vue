<script setup lang="ts">
import { Download, Maximize2 } from '@lucide/vue';
import { computed, ref } from 'vue';
import { call } from '../../api/index.js';
import {
  AppButton,
  AppDialog,
  CopyableText,
  FactList,
  NoticeBox,
  ReportView,
} from '../../components/index.js';
import BeforeAfter from './BeforeAfter.vue';
import { exportResult, saveBeside } from './export.js';
import type { Outcome, StepDescription } from './model.js';
import { useRecipe } from './store.js';

const { outcome, about } = defineProps<{ outcome: Outcome; about: StepDescription }>();
const recipe = useRecipe();
const isEnlarged = ref(false);

const facts = computed(() => ({
  ...Object.fromEntries((outcome.report.facts ?? []).map(({ label, value }) => [label, value])),
  Size: `${outcome.lines} × ${outcome.samples} × ${outcome.bands}`,
}));
const before = computed(() => {
  const earlier = recipe.outcomes.findLast(({ index }) => index < outcome.index);
  const from = earlier ?? (recipe.input && { ...recipe.input.header, path: recipe.input.path });
  const keepsSpectra = ['Prepare', 'Correct'].includes(about.group) && outcome.bands > 1;
  return keepsSpectra && from?.lines === outcome.lines && from.samples === outcome.samples
    ? from.path
    : undefined;
});

const source = computed(() => recipe.input?.path ?? '');

const saveSpectra = (): Promise<void> =>
  saveBeside(
    source.value,
    { title: 'Save the spectra', suffix: about.type, extensions: ['csv', 'sli'] },
    (output, overwrite) =>
      call('analysis.buildLibrary', { spectra: [outcome.report.spectra!], output, overwrite }),
  );
</script>

<template>
  <FactList :facts="facts" />
  <NoticeBox v-for="warning in outcome.warnings" :key="warning" kind="warning">{{
    warning
  }}</NoticeBox>
  <div class="row">
    <AppButton :icon="Download" @click="exportResult(outcome.path, source, about.type)"
      >Export result…</AppButton
    >
    <AppButton v-if="outcome.report.spectra" @click="saveSpectra">Save spectra…</AppButton>
    <span class="grow" />
    <AppButton
      v-if="outcome.report.plots"
      kind="quiet"
      :icon="Maximize2"
      label="Enlarge the results"
      @click="isEnlarged = true"
    />
  </div>
  <slot />
  <BeforeAfter v-if="before" :before="before" :after="outcome" />
  <AppDialog v-if="isEnlarged" :title="about.title" :width="960" @close="isEnlarged = false">
    <div class="enlarged"><ReportView :report="outcome.report" /></div>
  </AppDialog>
  <ReportView v-else :report="outcome.report" />
  <p class="muted">To make it again:</p>
  <CopyableText label="the command line" :text="outcome.command" />
</template>

<style scoped>
.enlarged {
  display: flex;
  flex-wrap: wrap;
  gap: 8px;
}
.enlarged > :deep(*) {
  flex: 1 1 420px;
}
</style>
