<script setup lang="ts">
import { computed } from 'vue';
import type { RegionShape } from '../model.js';
import { cornersOf } from './reshape.js';

const { shape } = defineProps<{
  shape: RegionShape;
  colour: string;
  placement: { scaleX: number; scaleY: number };
  outlineOnly?: boolean;
  handles?: boolean;
}>();
const box = computed(() => {
  if (!('from' in shape)) return undefined;
  const [[x1, y1], [x2, y2]] = [shape.from, shape.to];
  const [width, height] = [Math.abs(x2 - x1), Math.abs(y2 - y1)];
  const round = shape.kind === 'ellipse' ? { rx: width / 2, ry: height / 2 } : {};
  return { x: Math.min(x1, x2), y: Math.min(y1, y2), width, height, ...round };
});
</script>

<template>
  <g
    :fill="colour"
    :fill-opacity="outlineOnly ? 0 : 0.35"
    stroke="#fff"
    :stroke-width="outlineOnly ? 1 : 1.5"
  >
    <rect v-if="box" v-bind="box" />
    <polygon
      v-else-if="shape.kind === 'polygon'"
      :points="shape.points.join(' ')"
      fill-rule="evenodd"
    />
    <polyline
      v-else-if="shape.kind === 'brush' && !outlineOnly"
      :points="[shape.points[0], ...shape.points].join(' ')"
      fill="none"
      :stroke="colour"
      stroke-opacity="0.6"
      :stroke-width="2 * shape.radius * placement.scaleX"
      stroke-linecap="round"
      stroke-linejoin="round"
    />
    <ellipse
      v-for="([x, y], at) in handles ? cornersOf(shape) : []"
      :key="at"
      :cx="x"
      :cy="y"
      :rx="4 / placement.scaleX"
      :ry="4 / placement.scaleY"
      fill-opacity="1"
    />
  </g>
</template>
