<script setup lang="ts">
import { Sheet } from '@lucide/vue';
import AppButton from './AppButton.vue';
import { type Cell, downloadCsv } from './download.js';
import { formatNumber } from './format.js';
import PaneFrame from './PaneFrame.vue';

const MAX_SHOWN_ROWS = 500;

const { digits = 4 } = defineProps<{
  title: string;
  columns: readonly string[];
  rows: readonly (readonly Cell[])[];
  /** Significant figures shown; the export has them all. */
  digits?: number;
}>();
defineSlots<{ cell?(scope: { row: number; column: number; text: string }): unknown }>();

const textOf = (cell: Cell): string =>
  typeof cell === 'string' ? cell : formatNumber(cell, digits);
</script>

<template>
  <PaneFrame :title="title">
    <template v-if="rows.length > MAX_SHOWN_ROWS" #readout>
      first {{ MAX_SHOWN_ROWS }} of {{ rows.length }} rows
    </template>
    <template #tools>
      <AppButton
        kind="quiet"
        :icon="Sheet"
        :label="`Export ${title} as CSV`"
        @click="downloadCsv(title, [columns, ...rows])"
      />
    </template>
    <div class="scroller grow" tabindex="0">
      <table>
        <thead>
          <tr>
            <th
              v-for="(name, column) in columns"
              :key="column"
              :class="{ words: typeof rows[0]?.[column] === 'string' }"
            >
              {{ name }}
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(cells, row) in rows.slice(0, MAX_SHOWN_ROWS)" :key="row">
            <td
              v-for="(cell, column) in cells"
              :key="column"
              :class="{ words: typeof cell === 'string' }"
            >
              <slot name="cell" :row="row" :column="column" :text="textOf(cell)">
                {{ textOf(cell) }}
              </slot>
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  </PaneFrame>
</template>

<style scoped>
.scroller {
  overflow: auto;
}
table {
  width: 100%;
  border-collapse: collapse;
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  /* A dialog would break a number in two. */
  overflow-wrap: normal;
}
th,
td {
  padding: 4px 10px;
  text-align: right;
}
th {
  position: sticky;
  top: 0;
  background: var(--raised);
  color: var(--muted);
  font-weight: 500;
}
td {
  border-top: 1px solid var(--line);
}
.words {
  text-align: left;
}
</style>
