<script setup lang="ts">
import { ImageDown, List, Maximize } from '@lucide/vue';
import { computed, onUnmounted, ref, useTemplateRef, watch } from 'vue';
import { messageOf } from '../../api/client.js';
import AppButton from '../AppButton.vue';
import { download } from '../download.js';
import { formatNumber, formatUnit } from '../format.js';
import PaneFrame from '../PaneFrame.vue';
import { type Size, useSize } from '../use-size.js';
import { buildPalette, type ColourMap, paletteStops } from './colour-maps.js';
import { figurePng, type LegendEntry, svgTransform } from './figure.js';
import ImageKey from './ImageKey.vue';
import ImageLegend from './ImageLegend.vue';
import { Painter, type Scene } from './painter.js';
import * as placing from './placement.js';
import type { Point, Raster, Stretch, Tile } from './raster.js';
import { ofChannel, percentileStretch, valuesAt } from './raster.js';
import { type Drag, useGestures } from './use-gestures.js';

const props = defineProps<{
  title: string;
  /** The whole picture; or give `size` and `tiles`. */
  raster?: Raster;
  size?: Size;
  tiles?: readonly Tile[];
  /** By default, from percentiles of the first tile. */
  stretch?: Stretch;
  colourMap?: ColourMap;
  /** Values from this one up are red. */
  saturation?: number;
  /** RGBA, blended over the picture. */
  overlays?: readonly Tile[];
  overlayOpacity?: number;
  /** The picture's own classes, beside it. */
  legend?: readonly LegendEntry[];
  /** The overlays' classes. It floats, since the picture must not move under a hand that draws. */
  overlayLegend?: readonly LegendEntry[];
  unit?: string;
  /** What the readout calls x and y. */
  axes?: readonly [string, string];
  fill?: boolean;
  upward?: boolean;
  /** The main button draws, and reports `drag`, where it would pan; the middle one still pans. */
  drawing?: boolean;
  noColourBar?: boolean;
  /** Shown while there is nothing to draw. */
  placeholder?: string;
}>();
/** `undefined` shows the whole picture. Views that share it are linked. */
const view = defineModel<placing.View | undefined>('view');
const emit = defineEmits<{
  hover: [point: Point | undefined];
  pick: [point: Point];
  drag: [drag: Drag];
  viewport: [viewport: placing.Viewport];
}>();

const canvas = useTemplateRef('canvas');
const shapes = useTemplateRef<SVGGElement>('shapes');
const pane = useSize(useTemplateRef('pane'));
const painter = new Painter();
const failure = ref<string>();
const showsOverlayLegend = ref(true);

const tiles = computed(
  () => props.tiles ?? (props.raster ? [{ ...props.raster, x: 0, y: 0 }] : []),
);
const picture = computed<Size>((before) => {
  const { width = 1, height = 1 } = props.size ?? props.raster ?? {};
  return before?.width === width && before.height === height ? before : { width, height };
});
const stretch = computed<Stretch>(() => {
  const [first] = tiles.value;
  const isData = first && first.channels !== 4;
  return props.stretch ?? (isData ? percentileStretch(first) : { low: 0, high: 1 });
});
const [gamma, curves] = [computed(() => stretch.value.gamma), computed(() => stretch.value.curves)];
const palette = computed(() =>
  buildPalette(props.colourMap ?? 'viridis', { gamma: gamma.value, curves: curves.value }),
);
const scene = computed<Scene>(() => ({
  picture: picture.value,
  tiles: [...tiles.value],
  overlays: [...(props.overlays ?? [])],
  overlayOpacity: props.overlayOpacity ?? 1,
  stretch: { ...stretch.value },
  palette: palette.value,
  saturation: props.saturation,
}));
const place = computed(() => {
  const shown = view.value ?? placing.wholeView(picture.value);
  return placing.placeView(picture.value, pane.value, shown, props);
});
const scale = computed(() => {
  const [first] = tiles.value;
  if (props.noColourBar || !first || (first.channels ?? 1) !== 1) return undefined;
  const [low, high] = [ofChannel(stretch.value.low, 0), ofChannel(stretch.value.high, 0)];
  return { stops: paletteStops(palette.value), low, high, unit: formatUnit(props.unit) };
});

const { hovered, keyed, listeners } = useGestures({
  picture,
  place,
  view,
  isDrawing: () => props.drawing,
  onPick: (point) => emit('pick', point),
  onDrag: (drag) => emit('drag', drag),
});
watch(hovered, (point) => emit('hover', point));

const readout = computed(() => {
  const point = hovered.value;
  if (!point || tiles.value.length === 0) return undefined;
  const [across, down] = props.axes ?? ['x', 'y'];
  const values = valuesAt(tiles.value, point);
  const where = `${across} ${Math.floor(point.x)}, ${down} ${Math.floor(point.y)}`;
  const amount = `${values.map((value) => formatNumber(value)).join(', ')} ${formatUnit(props.unit)}`;
  return { point, values, text: values.length > 0 ? `${where}: ${amount}` : where };
});

let frame: number | undefined;

function draw(): void {
  frame = undefined;
  const width = Math.round(pane.value.width * devicePixelRatio);
  const height = Math.round(pane.value.height * devicePixelRatio);
  if (!canvas.value || width === 0 || height === 0) return;
  try {
    const placed = placing.scalePlacement(place.value, devicePixelRatio);
    const bitmap = painter.paint(scene.value, { width, height }, placed);
    if (canvas.value.width !== width) canvas.value.width = width;
    if (canvas.value.height !== height) canvas.value.height = height;
    canvas.value.getContext('bitmaprenderer')!.transferFromImageBitmap(bitmap);
    canvas.value.dataset.drawn = String(tiles.value.length > 0);
    failure.value = undefined;
  } catch (error) {
    failure.value = messageOf(error);
  }
}

watch([scene, place], () => (frame ??= requestAnimationFrame(draw)));
watch(place, () => {
  if (pane.value.width === 0) return;
  emit('viewport', placing.viewportOf(picture.value, pane.value, place.value));
});
onUnmounted(() => painter.release());

async function exportPng(): Promise<void> {
  const parts = { scene: scene.value, pane: pane.value, place: place.value, scale: scale.value };
  const legend = [...(props.legend ?? []), ...(props.overlayLegend ?? [])];
  download(
    props.title,
    'png',
    await figurePng(painter, { ...parts, legend, shapes: shapes.value! }),
  );
}
</script>

<template>
  <PaneFrame :title="title">
    <template #readout>
      <slot v-if="readout" name="readout" v-bind="readout">{{ readout.text }}</slot>
    </template>
    <template #tools>
      <slot name="tools" />
      <AppButton
        v-if="overlayLegend?.length"
        kind="quiet"
        :icon="List"
        :label="`${showsOverlayLegend ? 'Hide' : 'Show'} the legend of ${title}`"
        @click="showsOverlayLegend = !showsOverlayLegend"
      />
      <AppButton
        v-if="view"
        kind="quiet"
        :icon="Maximize"
        :label="`Show all of ${title}`"
        @click="view = undefined"
      />
      <AppButton
        kind="quiet"
        :icon="ImageDown"
        :label="`Export ${title} as PNG`"
        :disabled="tiles.length === 0"
        @click="exportPng"
      />
    </template>
    <div
      ref="pane"
      class="surface grow"
      role="img"
      :aria-label="title"
      tabindex="0"
      v-on="listeners"
    >
      <canvas ref="canvas" :data-placement="JSON.stringify(place)" />
      <svg>
        <g ref="shapes" :transform="svgTransform(place)">
          <slot v-if="pane.width > 0" :scale="place.scaleX" :placement="place" />
        </g>
        <path
          v-if="keyed"
          class="cross"
          :d="`M${place.x + keyed.x * place.scaleX} ${place.y + keyed.y * place.scaleY}m-9 0h6m6 0h6m-9 -9v6m0 6v6`"
        />
      </svg>
      <ImageLegend
        v-if="showsOverlayLegend && overlayLegend?.length"
        class="floating"
        :entries="overlayLegend"
      />
      <p v-if="failure || tiles.length === 0" class="muted">{{ failure ?? placeholder }}</p>
    </div>
    <ImageKey :scale="scale" :legend="legend ?? []" />
  </PaneFrame>
</template>

<style scoped>
.surface {
  position: relative;
  overflow: hidden;
  background: var(--well);
  cursor: crosshair;
  touch-action: none;
  user-select: none;
}
.surface > * {
  position: absolute;
  width: 100%;
  height: 100%;
  pointer-events: none;
}
.surface :deep(g *) {
  vector-effect: non-scaling-stroke;
}
.surface > .floating {
  top: 4px;
  right: 4px;
  width: auto;
  max-width: 150px;
  height: auto;
  max-height: calc(100% - 8px);
  padding: 4px 7px;
  overflow: hidden;
  border-radius: var(--radius);
  background: var(--panel);
}
.cross {
  stroke: #fff;
  stroke-width: 2;
  filter: drop-shadow(0 0 1px #000);
}
p {
  display: grid;
  place-items: center;
  padding: 12px;
  text-align: center;
}
</style>
