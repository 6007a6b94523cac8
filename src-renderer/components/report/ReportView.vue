<script setup lang="ts">
import type { Report } from '../../../src-main/schema/report.js';
import DataTable from '../DataTable.vue';
import PlotView from '../plot/PlotView.vue';

defineProps<{ report: Report }>();
</script>

<template>
  <DataTable
    v-for="table in report.tables"
    :key="table.title"
    v-bind="table"
    :digits="6"
    class="table"
  />
  <PlotView v-for="chart in report.charts" :key="chart.title" v-bind="chart" class="plot" />
</template>

<style scoped>
.table {
  max-height: 300px;
}
.plot {
  height: 240px;
}
</style>
