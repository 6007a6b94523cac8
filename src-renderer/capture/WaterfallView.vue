<script setup lang="ts">
import { computed, ref, useTemplateRef, watch } from 'vue';
import { useLiveOverlay } from './recipe/use-live-overlay.js';
import { formatNumber, ImageView, type Point, useSize } from '../components/index.js';
import { useCaptureStore } from './store.js';
import { useWaterfall } from './use-waterfall.js';

/** The height of the pane's title bar. */
const BAR_PX = 32;

const emit = defineEmits<{
  point: [at: { line?: number; sample?: number }];
  rgb: [shown: readonly number[]];
}>();
const store = useCaptureStore();
const holder = useSize(useTemplateRef('holder'));
const pane = computed(() => ({
  ...holder.value,
  height: Math.max(0, holder.value.height - BAR_PX),
}));
const { shown, size, stretch } = useWaterfall(pane);
const tiles = computed(() => shown.value?.strips.tiles(size.value.height) ?? []);
const overlay = useLiveOverlay(shown, size);
const gaps = computed(() => shown.value?.strips.gaps(size.value.height) ?? []);

const pointer = ref<Point>();
const pointed = computed(() => {
  if (!pointer.value || !shown.value) return {};
  const { strips, last } = shown.value;
  return {
    line: strips.lineAt(pointer.value.y, size.value.height),
    sample: Math.floor(pointer.value.x) * last.step,
  };
});
watch(
  () => JSON.stringify(pointed.value),
  () => emit('point', pointed.value),
);
watch(
  () => String(shown.value?.last.rgb),
  () => shown.value && emit('rgb', shown.value.last.rgb),
);
</script>

<template>
  <div ref="holder" class="holder" :data-newest-ms="shown?.last.timeMs">
    <ImageView
      title="Waterfall"
      fill
      :size="size"
      :tiles="tiles"
      :stretch="stretch"
      v-bind="overlay"
      :placeholder="store.isPaused ? 'Paused' : 'Waiting for the first line…'"
      @hover="pointer = $event"
    >
      <template #readout="{ values }">
        sample {{ pointed.sample }}, line {{ pointed.line ?? '–' }}:
        {{ values.map((value) => formatNumber(value, 3)).join(', ') }}
      </template>
      <template #default="{ scale }">
        <g v-for="({ y, lost }, index) in gaps" :key="index" class="gap">
          <rect x="0" :y="y - 1 / scale" :width="size.width" :height="2 / scale" />
          <text v-if="gaps.length < 12" :x="6 / scale" :y="y - 5 / scale" :font-size="12 / scale">
            {{ lost }} lost
          </text>
        </g>
      </template>
    </ImageView>
  </div>
</template>

<style scoped>
.holder {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr);
}

.gap rect {
  fill: #ff2d2d;
}

.gap text {
  fill: #fff;
  stroke: #000;
  stroke-width: 3px;
  paint-order: stroke;
}
</style>
