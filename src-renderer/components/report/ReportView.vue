<script setup lang="ts">
import { Maximize2 } from '@lucide/vue';
import { computed, ref } from 'vue';
import { factList, type Report } from '../../../src-main/schema/report.js';
import AppButton from '../AppButton.vue';
import AppDialog from '../dialogs/AppDialog.vue';
import FactList from '../FactList.vue';
import WarningList from '../WarningList.vue';
import ReportPanes from './ReportPanes.vue';
import VerdictBox from './VerdictBox.vue';

const { report } = defineProps<{ report: Report }>();
/** Both come between the facts and the panes. */
defineSlots<{ actions?(): unknown; default?(): unknown }>();

const isEnlarged = ref(false);
const facts = computed(() =>
  Object.fromEntries(factList(report).map(({ label, value }) => [label, value])),
);
</script>

<template>
  <VerdictBox v-if="report.verdict" :verdict="report.verdict" />
  <FactList :facts="facts" />
  <WarningList :warnings="report.warnings ?? []" />
  <div class="row actions">
    <slot name="actions" />
    <AppButton
      v-if="report.charts?.length || report.tables?.length"
      kind="quiet"
      class="enlarge"
      :icon="Maximize2"
      label="Enlarge the results"
      @click="isEnlarged = true"
    />
  </div>
  <slot />
  <AppDialog
    v-if="isEnlarged"
    :title="report.title ?? 'Results'"
    :width="960"
    @close="isEnlarged = false"
  >
    <ReportPanes :report="report" />
  </AppDialog>
  <ReportPanes v-else :report="report" />
</template>

<style scoped>
.actions {
  flex-wrap: wrap;
}
.enlarge {
  margin-left: auto;
}
</style>
