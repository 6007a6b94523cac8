<script setup lang="ts">
import { type ColourScale, type LegendEntry, scaleTicks } from './figure.js';
import ImageLegend from './ImageLegend.vue';

defineProps<{ scale?: ColourScale; legend: readonly LegendEntry[] }>();
</script>

<template>
  <div v-if="legend.length > 0" class="key classes" tabindex="0">
    <ImageLegend :entries="legend" />
  </div>
  <div v-else-if="scale" class="key values">
    <span v-if="scale.unit" class="unit">{{ scale.unit }}</span>
    <div class="scale grow">
      <div class="ramp" :style="{ background: `linear-gradient(to top, ${scale.stops.join()})` }" />
      <div class="ticks">
        <span v-for="(tick, index) in scaleTicks(scale)" :key="index">{{ tick }}</span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.key {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 3px;
  padding: 2px 4px 6px 8px;
  overflow: hidden auto;
  color: var(--muted);
  font-size: 11px;
}
/* Fixed, so that the picture stays still when a name or a limit changes. */
.classes {
  width: var(--legend-width);
}
.values {
  width: var(--colour-bar-width);
}
.scale {
  display: flex;
  gap: 5px;
}
.unit {
  overflow-wrap: anywhere;
}
.ramp {
  flex: none;
  width: 9px;
  border-radius: 2px;
  outline: 1px solid var(--edge);
}
.ticks {
  display: flex;
  flex-direction: column;
  justify-content: space-between;
  font-variant-numeric: tabular-nums;
  line-height: 1;
  white-space: nowrap;
}
</style>
