<script setup lang="ts">
import { computed } from 'vue';
import { useQuery } from '../api/index.js';
import { PlotView, valueAxis } from '../components/index.js';
import { useCaptureStore } from './store.js';

const CHANNEL_COLOURS = ['#f0605d', '#4cc37c', '#5a9cf5'];

const props = defineProps<{
  at: { line?: number; sample?: number };
  rgb: readonly number[];
  beat: unknown;
}>();
const store = useCaptureStore();
const query = useQuery('capture.spectrum', () => {
  void props.beat;
  return store.camera && { ...props.at, reflectance: store.showsReflectance };
});
const line = computed(() => store.camera?.line);
const series = computed(() => {
  const y = query.result?.values;
  return y && y.length === line.value?.bands
    ? [{ name: 'Spectrum', x: line.value.wavelengthsNm, y }]
    : [];
});
const xAxis = computed(() =>
  line.value?.wavelengthsNm ? { label: 'Wavelength', unit: 'nm' } : { label: 'Band' },
);
const yAxis = computed(() =>
  valueAxis(query.result?.isReflectance ? 'reflectance' : (line.value?.units ?? 'digital number')),
);
const marks = computed(() =>
  props.rgb.map((x, channel) => ({ x, colour: CHANNEL_COLOURS[channel] })),
);
</script>

<template>
  <PlotView
    title="Spectrum"
    no-legend
    :series="series"
    :x="xAxis"
    :y="yAxis"
    :marks="marks"
    :placeholder="store.isPaused ? 'Paused' : 'Waiting for the first line…'"
  >
    <template v-if="query.result" #readout>
      sample {{ query.result.sample }},
      {{ query.result.line === at.line ? `line ${at.line}` : 'newest line' }}
    </template>
  </PlotView>
</template>
