<script setup lang="ts">
import { computed } from 'vue';
import { paletteColour, PlotView, type Series, valueAxis } from '../../components/index.js';
import { type View } from '../model.js';
import { useClassStatistics } from '../regions/statistics.js';
import { spectralAxis, spreadAbout } from './spectra.js';

const MAX_CLASSES_SHOWN = 40;

const { view } = defineProps<{ view: View }>();
const statistics = useClassStatistics();
const series = computed(() =>
  statistics.classes
    .slice(0, MAX_CLASSES_SHOWN)
    .map(({ label, name, colour, mean, sd }): Series => ({
      name,
      colour: colour ?? paletteColour(label - 1),
      x: view.header.wavelengthsNm,
      y: mean,
      band: spreadAbout(mean, sd),
    })),
);
</script>

<template>
  <PlotView
    title="Class means"
    :series="series"
    :x="spectralAxis(view.header.wavelengthsNm !== undefined)"
    :y="valueAxis(view.header.units)"
    :placeholder="
      statistics.problem ??
      (statistics.labels ? 'Reading…' : 'Draw a region to see its mean and spread.')
    "
    zoomable
  >
    <template #readout>{{ series.length > 0 ? '± 1 sd' : '' }}</template>
    <template #tools><slot /></template>
  </PlotView>
</template>
