<script setup lang="ts">
import { computed } from 'vue';
import { stretchOf } from '../picture/paint.js';
import type { ResultOf } from '../../api/index.js';
import {
  FactList,
  formatBytes,
  formatNumber,
  ImageView,
  type Point,
} from '../../components/index.js';

const { preview } = defineProps<{ preview: ResultOf<'navigation.preview'> }>();

const facts = computed(() => {
  const { grid, bytes, footprint } = preview;
  const epsg = grid.map.epsg ?? 0;
  return {
    Projection: `UTM zone ${epsg % 100} ${epsg > 32_700 ? 'south' : 'north'}`,
    Size: `${grid.width} × ${grid.height} of ${grid.pixelSize} m, ${formatBytes(bytes)}`,
    'Scan pixel': `${formatNumber(footprint.acrossM, 2)} m across, ${formatNumber(footprint.alongM, 2)} m along`,
  };
});

const stretch = computed(() =>
  stretchOf(preview.picture, {
    mode: preview.isTrueColour ? 'true-colour' : 'false-colour',
    clipPercent: 1,
  }),
);

function readout({ x, y }: Point): string {
  const [west, size, , north] = preview.picture.map.transform;
  return `${(west + x * size).toFixed(1)} E, ${(north - y * size).toFixed(1)} N`;
}
</script>

<template>
  <ImageView
    class="picture"
    title="Map preview"
    :raster="preview.picture"
    :stretch="stretch"
    no-colour-bar
  >
    <template #readout="{ point }">{{ readout(point) }}</template>
  </ImageView>
  <FactList :facts="facts" />
</template>

<style scoped>
.picture {
  height: 250px;
}
</style>
