<script setup lang="ts">
import { ImageDown, Maximize, Sheet } from '@lucide/vue';
import type { EChartsType } from 'echarts/core';
import { computed, onUnmounted, ref, shallowRef, useTemplateRef, watch } from 'vue';
import type { Chart } from '../../../src-main/schema/chart.js';
import AppButton from '../AppButton.vue';
import { download, downloadCsv } from '../download.js';
import type { Point } from '../image/raster.js';
import PaneFrame from '../PaneFrame.vue';
import { theme } from '../theme.js';
import { useSize } from '../use-size.js';
import { chartOption } from './chart-option.js';
import { init, plotSvg } from './echarts.js';
import { plotTable } from './plot-table.js';

// A live plot is read no faster than this, and drawing it is the window's dearest work.
const REDRAW_INTERVAL_MS = 60;

const props = defineProps<
  Chart & {
    /** The wheel zooms along x and a drag pans. Not for a plot in a panel that scrolls. */
    zoomable?: boolean;
    /** A drag marks a range of x or a box, and ends in `drag`. */
    selects?: 'range' | 'box';
    /** Shown while there is no series. */
    placeholder?: string;
  }
>();
const emit = defineEmits<{
  /** A click, in the axes' units. */
  pick: [point: Point];
  /** The end of a drag, in the axes' units. */
  drag: [from: Point, to: Point];
}>();

const holder = useTemplateRef('holder');
const size = useSize(holder);
const isZoomed = ref(false);
const marked = shallowRef<Record<'left' | 'top' | 'width' | 'height', string>>();
const isEmpty = computed(() => props.series.length === 0);
const option = computed(() => (size.value.width > 0 ? chartOption(props, theme.value) : undefined));
let chart: EChartsType | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let drawnAt = -Infinity;
let pressed: MouseEvent | undefined;

const zoomState = (): { start: number; end: number }[] =>
  (chart?.getOption().dataZoom ?? []) as { start: number; end: number }[];

function start(element: HTMLElement): EChartsType {
  const fresh = init(element);
  fresh.on('datazoom', () => {
    isZoomed.value = zoomState().some((zoom) => zoom.end - zoom.start < 100);
  });
  return fresh;
}

function draw(): void {
  timer = undefined;
  if (!holder.value || !option.value) return;
  chart ??= start(holder.value);
  const { width, height } = size.value;
  if (chart.getWidth() !== width || chart.getHeight() !== height) chart.resize({ width, height });
  const dataZoom = props.zoomable ? [{ type: 'inside', filterMode: 'none' }] : [];
  chart.setOption({ ...option.value, dataZoom }, { replaceMerge: ['series', 'yAxis'] });
  drawnAt = performance.now();
}

watch(option, () => (timer ??= setTimeout(draw, drawnAt + REDRAW_INTERVAL_MS - performance.now())));
onUnmounted(() => {
  clearTimeout(timer);
  chart?.dispose();
});

function pointOf({ clientX, clientY }: MouseEvent): Point {
  const { left, top } = holder.value!.getBoundingClientRect();
  const [x, y] = chart!.convertFromPixel('grid', [clientX - left, clientY - top]);
  return { x, y };
}

function press(event: PointerEvent): void {
  pressed = chart?.containPixel('grid', [event.offsetX, event.offsetY]) ? event : undefined;
  // A drag to the end of an axis often overshoots the plot.
  if (pressed && props.selects) holder.value!.setPointerCapture(event.pointerId);
}

function mark({ clientX: x, clientY: y }: MouseEvent): void {
  if (!pressed || !props.selects) return;
  const { left, top } = holder.value!.getBoundingClientRect();
  const isBox = props.selects === 'box';
  chart?.dispatchAction({ type: 'hideTip' });
  marked.value = {
    left: `${Math.min(x, pressed.clientX) - left}px`,
    width: `${Math.abs(x - pressed.clientX)}px`,
    top: isBox ? `${Math.min(y, pressed.clientY) - top}px` : '0',
    height: isBox ? `${Math.abs(y - pressed.clientY)}px` : '100%',
  };
}

function release(event: MouseEvent): void {
  marked.value = undefined;
  if (!pressed) return;
  const moved = Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY);
  if (moved < 4) emit('pick', pointOf(event));
  else emit('drag', pointOf(pressed), pointOf(event));
  pressed = undefined;
}

const showAll = (): void => chart?.dispatchAction({ type: 'dataZoom', start: 0, end: 100 });
const exportSvg = (): void => download(props.title, 'svg', plotSvg(props, zoomState()));
const exportCsv = (): void => downloadCsv(props.title, plotTable(props));
</script>

<template>
  <PaneFrame :title="title">
    <template #readout><slot name="readout" /></template>
    <template #tools>
      <slot name="tools" />
      <AppButton
        v-if="isZoomed"
        kind="quiet"
        :icon="Maximize"
        :label="`Show all of ${title}`"
        @click="showAll"
      />
      <template v-if="!isEmpty">
        <AppButton
          kind="quiet"
          :icon="ImageDown"
          :label="`Export ${title} as SVG`"
          @click="exportSvg"
        />
        <AppButton
          kind="quiet"
          :icon="Sheet"
          :label="`Export ${title} as CSV`"
          @click="exportCsv"
        />
      </template>
    </template>
    <div class="chart" :class="{ hidden: isEmpty }" role="img" :aria-label="title">
      <div
        ref="holder"
        class="chart"
        @pointerdown="press"
        @pointermove="mark"
        @pointerup="release"
      />
      <div v-if="marked" class="marked" :style="marked" />
    </div>
    <p v-if="isEmpty" class="muted">{{ placeholder }}</p>
  </PaneFrame>
</template>

<style scoped>
.chart {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  overflow: hidden;
}
.marked {
  position: absolute;
  border: 1px solid var(--accent);
  background: color-mix(in srgb, var(--accent) 20%, transparent);
  pointer-events: none;
}
.hidden {
  visibility: hidden;
}
p {
  margin: auto;
  padding: 12px;
  text-align: center;
}
</style>
