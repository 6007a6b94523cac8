<script setup lang="ts">
import { DataTable, PlotView } from '../../components/index.js';
import type { Report } from './model.js';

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
