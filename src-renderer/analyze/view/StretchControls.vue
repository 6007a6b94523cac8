<script setup lang="ts">
import { computed, ref } from 'vue';
import {
  AppButton,
  ChoiceButtons,
  NumberField,
  PlotView,
  type Raster,
  type Series,
  valueAxis,
} from '../../components/index.js';
import { CHANNEL_COLOURS, channelNames, channelsOf, type View } from '../model.js';
import { limitsOf } from '../picture/paint.js';
import { useAnalyzeStore } from '../store.js';

const BINS = 80;
/** The histogram leaves out this percentage at each end, so that a hot pixel does not flatten it. */
const TAIL_PERCENT = 0.05;
const CHANNELS = ['Red', 'Green', 'Blue'].map((label, value) => ({ label, value }));

const { view, overview } = defineProps<{ view: View; overview: Raster }>();
const store = useAnalyzeStore();
const chosen = ref(0);
const isFalseColour = computed(
  () => view.display.mode === 'false-colour' && overview.channels === 3,
);
const channel = computed(() => (isFalseColour.value ? chosen.value : 0));
const limits = computed(() => limitsOf(overview, view.display));
const own = computed(() => limits.value[channel.value]);
const mode = computed(() => view.display.mode);

const histograms = computed<Series[]>(() => {
  const { data, channels = 1 } = overview;
  const whole = {
    mode: mode.value,
    band: 0,
    rgb: [0, 0, 0] as [number, number, number],
    colourMap: '',
    clipPercent: TAIL_PERCENT,
  };
  return limitsOf(overview, whole).map(([low, high], each) => {
    const counts = new Float64Array(BINS);
    for (let at = each; at < data.length; at += channels) {
      if (data[at] >= low && data[at] <= high)
        counts[Math.min(BINS - 1, Math.floor((BINS * (data[at] - low)) / (high - low)))]++;
    }
    return {
      name: '',
      kind: 'step',
      x: counts.map((_, bin) => low + ((bin + 0.5) * (high - low)) / BINS),
      y: counts.map((count) => (100 * count * channels) / data.length),
      colour: channels === 3 ? CHANNEL_COLOURS[each] : undefined,
    };
  });
});
const series = computed(() => {
  const names = channelNames(view.header, channelsOf(view.display));
  const all = histograms.value.map((each, at) => ({ ...each, name: names[at] ?? '' }));
  return isFalseColour.value ? [all[channel.value]] : all;
});

const tidy = (value: number): number => Number(value.toPrecision(5));

function setLimits(low: number, high: number): void {
  if (low === high) return;
  store.changeDisplay({
    limits: limits.value.map((old, each) =>
      isFalseColour.value && each !== channel.value ? old : [low, high],
    ),
  });
}
</script>

<template>
  <ChoiceButtons
    v-if="isFalseColour"
    v-model="chosen"
    label="Channel to stretch"
    :options="CHANNELS"
  />
  <PlotView
    class="histogram"
    title="Histogram"
    :series="series"
    :x="valueAxis(view.header.units)"
    :y="{ label: 'Pixels', unit: '%', min: 0 }"
    :marks="[{ x: own[0], toX: own[1] }]"
    no-legend
    selects="range"
    @drag="(from, to) => setLimits(tidy(Math.min(from.x, to.x)), tidy(Math.max(from.x, to.x)))"
  >
    <template #readout>Drag to stretch</template>
  </PlotView>
  <NumberField
    label="Darkest"
    :hint="own[0] > own[1] ? 'Above the brightest, so the picture is a negative.' : undefined"
    :model-value="tidy(own[0])"
    @update:model-value="setLimits($event, own[1])"
  />
  <NumberField
    label="Brightest"
    :model-value="tidy(own[1])"
    @update:model-value="setLimits(own[0], $event)"
  />
  <AppButton v-if="view.display.limits" @click="store.changeDisplay({ limits: undefined })"
    >Stretch automatically</AppButton
  >
  <NumberField
    v-else
    label="Clip each end"
    unit="%"
    :min="0"
    :max="49"
    :step="0.5"
    :model-value="view.display.clipPercent"
    @update:model-value="store.changeDisplay({ clipPercent: $event })"
  />
</template>

<style scoped>
.histogram {
  height: 150px;
}
</style>
