<script setup lang="ts">
import type { LegendEntry } from './figure.js';

defineProps<{ entries: readonly LegendEntry[] }>();
</script>

<template>
  <div class="legend">
    <div v-for="{ name, colour } in entries" :key="name + colour" class="entry">
      <span class="swatch" :style="{ background: colour }" />
      <span class="clipped" :title="name">{{ name }}</span>
    </div>
  </div>
</template>

<style scoped>
.legend {
  display: flex;
  flex-direction: column;
  gap: 3px;
  color: var(--muted);
  font-size: 11px;
}
.entry {
  display: flex;
  align-items: center;
  gap: 5px;
}
</style>
