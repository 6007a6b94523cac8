<script setup lang="ts">
import type { Report } from '../../../src-main/schema/report.js';
import DataTable from '../DataTable.vue';
import PlotView from '../plot/PlotView.vue';

const MAX_COLUMNS_BESIDE = 6;

defineProps<{ report: Report }>();
</script>

<template>
  <div class="panes">
    <DataTable
      v-for="table in report.tables"
      :key="table.title"
      v-bind="table"
      :digits="table.digits ?? 6"
      :class="['table', { wide: table.columns.length > MAX_COLUMNS_BESIDE }]"
    />
    <PlotView v-for="chart in report.charts" :key="chart.title" v-bind="chart" class="plot" />
  </div>
</template>

<style scoped>
.panes {
  display: flex;
  flex-wrap: wrap;
  gap: 8px;
}
.panes:empty {
  display: none;
}
.panes > * {
  flex: 1 1 420px;
  min-width: 0;
}
.table {
  max-height: 300px;
}
.panes > .wide {
  flex-basis: 100%;
}
.plot {
  height: 240px;
}
</style>
