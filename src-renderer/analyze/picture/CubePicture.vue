<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed, onUnmounted, ref, watch } from 'vue';
import {
  AppButton,
  classOf,
  COLOUR_MAPS,
  formatNumber,
  ImageView,
  NoticeBox,
  type Point,
  type View as Zoom,
} from '../../components/index.js';
import { type View } from '../model.js';
import { pixelName } from '../plots/spectra.js';
import { useRegions } from '../regions/store.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import RegionOutline from './RegionOutline.vue';
import { stretchOf } from './paint.js';
import { useDrawing } from './use-drawing.js';
import { useOverlays } from './use-overlays.js';
import { useTiles } from './use-tiles.js';

const MAX_LEGEND_ENTRIES = 24;
/** A cube this many times longer than it is wide opens on its first lines. */
const FLIGHT_LINE_ASPECT = 6;
/** One this many times wider than it is long, such as a reference, would be a hair: it fills the pane. */
const STRIP_ASPECT = 100;

const { view } = defineProps<{ view: View }>();
const [store, session, regions] = [useAnalyzeStore(), useSession(), useRegions()];
const viewport = computed(() => session.viewports.get(view.id));
const { tiles, mode, labels, problem } = useTiles(
  () => view,
  () => viewport.value,
);
const overlays = useOverlays(
  () => view,
  () => viewport.value,
);
const drawing = useDrawing(
  () => view,
  () => viewport.value?.scale ?? 1,
);
const isHovered = ref(false);

const overview = computed(() => (tiles.value[0]?.channels === 4 ? undefined : tiles.value[0]));
const stretch = computed(
  () =>
    overview.value &&
    mode.value &&
    stretchOf(overview.value, { ...view.display, mode: mode.value }),
);
const legend = computed(() =>
  labels.value.slice(0, MAX_LEGEND_ENTRIES).map((label) => classOf(view.header.classes, label)),
);
const zoom = computed<Zoom | undefined>({
  get() {
    const { lines, samples } = view.header;
    if (session.zooms.has(view.scene) || lines < FLIGHT_LINE_ASPECT * Math.max(samples, 64))
      return session.zooms.get(view.scene);
    return { x: samples / 2, y: samples, zoom: lines / (2 * samples) };
  },
  set: (value) => session.zooms.set(view.scene, value),
});
const isLinked = computed(() => view.scene === store.active?.scene);
/** A tint alone is lost on a colourful picture. */
const outlined = computed(() =>
  session.overlayOpacity === 0 || view.display.mode === 'classes'
    ? []
    : (store.sceneOf(view)?.regions ?? []).filter(({ label }) => label > 0),
);
const isSplit = computed(() => store.shown.length > 1);
const colourOf = (label: number): string =>
  label === 0 ? '#888' : classOf([{ name: '' }, ...store.classes], label).colour;

watch(overview, (raster) => session.overviews.set(view.id, raster), { immediate: true });
onUnmounted(() =>
  [session.overviews, session.viewports].forEach((byView) => byView.delete(view.id)),
);

/** True colour's three numbers are no band's values, so only its position is given. */
function readout({ x, y }: Point, values: readonly number[]): string {
  const where = pixelName({ line: Math.floor(y), sample: Math.floor(x) });
  if (values.length === 0 || mode.value === 'true-colour') return where;
  return `${where}: ${values.map((value) => formatNumber(value)).join(', ')}`;
}

function hover(point: Point | undefined): void {
  isHovered.value = point !== undefined;
  drawing.hover(point);
}
</script>

<template>
  <div
    :class="['stack grow', view.display.mode]"
    @keydown.esc="drawing.cancel"
    @keydown.enter="drawing.finishPolygon"
  >
    <ImageView
      v-model:view="zoom"
      :class="[
        'grow',
        { active: isSplit && view.id === store.active?.id, gripping: drawing.gripped.value },
      ]"
      :title="view.name"
      :size="{ width: view.header.samples, height: view.header.lines }"
      :tiles="tiles"
      :stretch="stretch"
      :colour-map="COLOUR_MAPS.find((name) => name === view.display.colourMap)"
      :overlays="overlays.tiles.value"
      :overlay-opacity="session.overlayOpacity"
      :legend="legend"
      :overlay-legend="overlays.legend.value.slice(0, MAX_LEGEND_ENTRIES)"
      :fill="view.header.samples > STRIP_ASPECT * view.header.lines"
      :unit="view.header.units"
      :drawing="session.tool !== 'pan' && session.tool !== 'grow'"
      :placeholder="problem ? '' : 'Reading…'"
      @viewport="session.viewports.set(view.id, $event)"
      @hover="hover"
      @pick="drawing.pick"
      @drag="drawing.drag"
    >
      <template #readout="{ point, values }">{{ readout(point, values) }}</template>
      <template #tools>
        <AppButton
          v-if="isSplit"
          kind="quiet"
          :icon="X"
          :label="`Hide ${view.name}`"
          @click="store.hide(view.id)"
        />
      </template>
      <template #default="{ scale, placement }">
        <RegionOutline
          v-for="({ shape }, at) in outlined"
          :key="at"
          :shape="shape"
          colour="none"
          :placement="placement"
          outline-only
        />
        <RegionOutline
          v-if="drawing.draft.value"
          :shape="drawing.draft.value"
          :colour="colourOf(regions.label)"
          :placement="placement"
        />
        <RegionOutline
          v-if="drawing.gripped.value"
          :shape="drawing.gripped.value.shape"
          :colour="colourOf(drawing.gripped.value.label)"
          :placement="placement"
          handles
        />
        <g transform="translate(0.5 0.5)" stroke="#fff" stroke-width="1.5">
          <ellipse
            v-for="(pin, at) in store.sceneOf(view)?.pins"
            :key="at"
            :cx="pin.sample"
            :cy="pin.line"
            :rx="5 / scale"
            :ry="5 / placement.scaleY"
            :fill="pin.colour"
          />
          <template v-if="isLinked && session.profile && session.plot === 'profile'">
            <line
              :x1="session.profile.from.sample"
              :y1="session.profile.from.line"
              :x2="session.profile.to.sample"
              :y2="session.profile.to.line"
            />
            <ellipse
              :cx="session.profile.from.sample"
              :cy="session.profile.from.line"
              :rx="3 / scale"
              :ry="3 / placement.scaleY"
              fill="#fff"
            />
          </template>
          <ellipse
            v-if="isLinked && session.isPointing && session.pointer && !isHovered"
            :cx="session.pointer.sample"
            :cy="session.pointer.line"
            :rx="6 / scale"
            :ry="6 / placement.scaleY"
            fill="none"
          />
        </g>
      </template>
    </ImageView>
    <NoticeBox v-if="problem ?? overlays.problem.value" kind="error">{{
      problem ?? overlays.problem.value
    }}</NoticeBox>
  </div>
</template>

<style scoped>
/* Room for its key, so that pictures side by side are of one size. */
.stack.classes {
  flex-basis: var(--legend-width);
}
.stack.band {
  flex-basis: var(--colour-bar-width);
}
.active {
  border-color: var(--accent);
}
.gripping :deep(.surface) {
  cursor: move;
}
</style>
