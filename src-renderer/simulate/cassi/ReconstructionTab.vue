<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import {
  formatDuration,
  formatNumber,
  ImageView,
  PlotView,
  type Point,
  type Raster,
  type Series,
  type View,
} from '../../components/index.js';
import { PaneGrid } from '../frame/index.js';
import { naturalStretch } from './pictures.js';
import ReconstructionControls from './ReconstructionControls.vue';
import { useReconstructionStore } from './reconstruction-store.js';

type Shown = NonNullable<NonNullable<typeof store.result>['shown']>['estimate'];

const store = useReconstructionStore();
const view = ref<View>();
const picked = ref<Point>();
/** Shown in place of colour. */
const band = ref<number>();
const shown = computed(() => store.result?.shown);
const bandAxis = computed(
  () => store.result?.wavelengthsNm ?? [...Array(store.result?.bands ?? 0).keys()],
);
watch(shown, () => (band.value = undefined));

function bandOf(cube: Shown | undefined): Raster | undefined {
  if (!cube || band.value === undefined) return undefined;
  const pixels = cube.rows * cube.columns;
  return {
    width: cube.columns,
    height: cube.rows,
    data: cube.values.subarray(band.value * pixels, (band.value + 1) * pixels),
  };
}
const truth = computed(() => bandOf(shown.value?.truth) ?? store.live?.truth);
const estimate = computed(() => bandOf(shown.value?.estimate) ?? store.live?.estimate);
const picture = computed(() => ({
  stretch: naturalStretch(truth.value ?? estimate.value),
  colourMap: 'grey' as const,
  noColourBar: band.value === undefined,
}));

const pixel = computed(() => {
  const { width = 1, height = 1 } = estimate.value ?? {};
  const { x = width / 2, y = height / 2 } = picked.value ?? {};
  return {
    x: Math.max(0, Math.min(Math.floor(x), width - 1)),
    y: Math.max(0, Math.min(Math.floor(y), height - 1)),
  };
});
const spectra = computed(() =>
  Object.entries({ Reconstruction: shown.value?.estimate, Truth: shown.value?.truth }).flatMap(
    ([name, cube]): Series[] => {
      if (!cube) return [];
      const y = bandAxis.value.map(
        (_, at) => cube.values[(at * cube.rows + pixel.value.y) * cube.columns + pixel.value.x],
      );
      return [{ name, x: bandAxis.value, y, dashed: name === 'Truth' }];
    },
  ),
);
const convergence = computed((): Series[] => {
  if (!store.live) return [];
  const { residuals, scores } = store.live;
  const fit = {
    name: 'Residual',
    x: residuals.map((_, at) => at + 1),
    y: residuals.map((share) => 100 * share || NaN),
  };
  const score = {
    name: 'PSNR',
    x: scores.map(({ iteration }) => iteration),
    y: scores.map(({ psnr }) => psnr),
    onRightAxis: true,
  };
  return scores.length > 0 ? [fit, { ...score, kind: 'line-points' }] : [fit];
});

function showNearest({ x }: Point): void {
  const gaps = bandAxis.value.map((place) => Math.abs(place - x));
  band.value = gaps.length > 0 ? gaps.indexOf(Math.min(...gaps)) : undefined;
}
</script>

<template>
  <ReconstructionControls />
  <PaneGrid>
    <ImageView
      v-for="(raster, title) in { Reconstruction: estimate, Truth: truth }"
      :key="title"
      v-model:view="view"
      v-bind="{ ...picture, title, raster }"
      :placeholder="
        title === 'Reconstruction'
          ? 'Press Reconstruct'
          : store.live
            ? 'This source has no truth'
            : 'The scene, to compare with'
      "
      @pick="picked = $event"
    >
      <circle
        v-if="shown && raster"
        :cx="pixel.x + 0.5"
        :cy="pixel.y + 0.5"
        :r="raster.width / 60"
        fill="none"
        stroke="#fff"
        stroke-width="1.5"
      />
    </ImageView>
    <PlotView
      title="Convergence"
      placeholder="The residual of each iteration"
      :series="convergence"
      :x="{ label: 'Iteration' }"
      :y="{ label: 'Residual', unit: '%', log: true }"
      :right-y="store.live?.truth && { label: 'PSNR', unit: 'dB' }"
    />
    <PlotView
      title="Spectrum at the marked pixel"
      placeholder="Reconstruct, then click a picture"
      :series="spectra"
      :x="store.result?.wavelengthsNm ? { label: 'Wavelength', unit: 'nm' } : { label: 'Band' }"
      :y="{ label: 'Value' }"
      :marks="band === undefined ? [] : [{ x: bandAxis[band] }]"
      @pick="showNearest"
    />
  </PaneGrid>
  <div v-if="store.result" class="row">
    <p class="grow" role="status">
      <template v-if="store.result.quality">
        PSNR {{ store.result.quality.psnr.toFixed(2) }} dB · SSIM
        {{ store.result.quality.ssim.toFixed(3) }} · spectral angle
        {{ store.result.quality.spectralAngleDeg.toFixed(1) }}° ·
      </template>
      residual {{ formatNumber(100 * store.result.residual, 2) }} % ·
      {{ formatDuration(store.result.seconds) }}
      <strong v-if="store.isStale" class="stale">· the settings have changed since</strong>
    </p>
    <select v-model="band" class="control shown" aria-label="Show">
      <option :value="undefined">Colour</option>
      <option v-for="(place, at) in bandAxis" :key="at" :value="at">
        {{ store.result.wavelengthsNm ? `${formatNumber(place)} nm` : `Band ${at}` }}
      </option>
    </select>
  </div>
  <p v-else-if="store.live && !store.task.running" class="stale" role="status">
    Stopped at iteration {{ store.live.residuals.length }}: the picture is unfinished.
  </p>
</template>

<style scoped>
.stale {
  color: var(--warning);
}
.shown {
  flex: none;
  width: 110px;
}
</style>
