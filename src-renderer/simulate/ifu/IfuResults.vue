<script setup lang="ts">
import { computed, ref } from 'vue';
import type { ResultOf } from '../../api/index.js';
import {
  ChoiceButtons,
  formatNumber,
  fullRange,
  ImageView,
  percentileStretch,
  PlotView,
  type Point,
  type Raster,
  SERIES_COLOURS,
  theme,
} from '../../components/index.js';
import { apertureOutline } from './outline.js';

const MAX_PINNED = 4;

const { result } = defineProps<{ result: ResultOf<'ifu.preview'> }>();
const spaxels = defineModel<[number, number][]>('spaxels', { required: true });
const moment = ref<'Mean' | 'Spread'>('Mean');

const square = (data: Float32Array | Float64Array, side = result.side): Raster => ({
  width: side,
  height: side,
  data,
});
const sky = computed(() => {
  if (!result.sky) return undefined;
  const stars = square(result.sky.data, result.sky.side);
  // Where there is no star the sky is black, not a gap that shows the theme.
  const [faintest] = fullRange(stars);
  const data = Float32Array.from(result.sky.data, (value) =>
    Number.isFinite(value) ? value : faintest,
  );
  return { raster: square(data, stars.width), stretch: percentileStretch(stars) };
});
const light = computed(() => square(result.whiteLight));
const lightStretch = computed(() => ({ low: 0, high: fullRange(light.value)[1], gamma: 2.2 }));
const motion = computed(() => {
  const data = moment.value === 'Mean' ? result.velocityKmS : result.dispersionKmS;
  if (!data) return undefined;
  const raster = square(data);
  if (moment.value === 'Spread') return { raster, colourMap: 'viridis' as const };
  const high = Math.max(...fullRange(raster).map(Math.abs));
  return { raster, colourMap: 'diverging' as const, stretch: { low: -high, high } };
});
const outline = computed(() => apertureOutline(result.aperture, result.side));
const ontoSky = computed(() => {
  const { side = 1, fields = 1 } = result.sky ?? {};
  const margin = (side * (1 - 1 / fields)) / 2;
  return `translate(${margin} ${margin}) scale(${side / fields / result.side})`;
});
const marked = computed(() =>
  result.spectra.map((spectrum, at) => ({ ...spectrum, colour: SERIES_COLOURS[theme.value][at] })),
);
const series = computed(() =>
  marked.value.map(({ x, y, values, colour }) => ({
    name: `x ${x}, y ${y}`,
    x: result.wavelengths,
    y: values,
    colour,
  })),
);

function pin({ x, y }: Point): void {
  const picked: [number, number] = [Math.floor(x), Math.floor(y)];
  const shown = result.spectra.map((each): [number, number] => [each.x, each.y]);
  const others = shown.filter((each) => each.join() !== picked.join());
  spaxels.value = others.length < shown.length ? others : [...shown, picked].slice(-MAX_PINNED);
}
</script>

<template>
  <div class="pictures">
    <ImageView
      v-if="sky"
      title="Aperture over the galaxy"
      v-bind="sky"
      colour-map="magma"
      unit="log M☉/kpc²"
      upward
    >
      <path :d="outline" :transform="ontoSky" fill="none" stroke="#3fd0e0" stroke-width="1.5" />
    </ImageView>
    <ImageView
      title="White light"
      :raster="light"
      :stretch="lightStretch"
      colour-map="inferno"
      upward
      @pick="pin"
    >
      <path
        :d="marked.map(({ x, y }) => `M${x} ${y}h1v1h-1z`).join('')"
        fill="none"
        :stroke="theme === 'dark' ? '#000' : '#fff'"
        stroke-width="4"
      />
      <rect
        v-for="{ x, y, colour } in marked"
        :key="colour"
        :x="x"
        :y="y"
        width="1"
        height="1"
        fill="none"
        :stroke="colour"
        stroke-width="2"
      />
    </ImageView>
    <ImageView v-if="motion" title="Velocity" v-bind="motion" unit="km/s" upward @pick="pin">
      <template #tools
        ><ChoiceButtons v-model="moment" label="Velocity moment" :options="['Mean', 'Spread']"
      /></template>
    </ImageView>
  </div>
  <PlotView
    class="grow"
    title="Spaxel spectra"
    :series="series"
    :x="{ label: 'Wavelength', unit: 'Å' }"
    :y="{ label: 'Value', unit: result.units }"
    zoomable
  >
    <template #readout>
      {{ result.side }} × {{ result.side }} spaxels of {{ formatNumber(result.spaxelArcsec) }}″,
      {{ result.wavelengths.length }} bins. Click a spaxel to add it; the wheel zooms.
    </template>
  </PlotView>
</template>

<style scoped>
.pictures {
  display: grid;
  flex: none;
  grid-auto-columns: minmax(0, 1fr);
  grid-auto-flow: column;
  gap: 8px;
  height: min(44%, 22vw);
}
</style>
