<script setup lang="ts">
import { computed } from 'vue';
import type { ResultOf } from '../../api/index.js';
import { FactList, PanelSection, PlotView } from '../../components/index.js';

const { preview } = defineProps<{ preview: ResultOf<'correction.preview'> }>();

const QUANTITIES: Record<string, { label: string; unit?: string }> = {
  'uW/cm^2/sr/nm': { label: 'Radiance', unit: 'µW/cm²/sr/nm' },
  reflectance: { label: 'Reflectance' },
};

const quantity = computed(() => QUANTITIES[preview.units ?? ''] ?? { label: 'Counts' });
const series = computed(() => {
  const { wavelengthsNm, spectrum } = preview;
  return [{ name: quantity.value.label, x: wavelengthsNm ?? [...spectrum.keys()], y: spectrum }];
});
const facts = computed(() => {
  const { lines, samples, bands, wavelengthsNm: nm } = preview;
  return {
    Size: `${lines} × ${samples}, ${bands} bands`,
    Wavelengths: nm && `${nm[0].toFixed(1)} to ${nm[bands - 1].toFixed(1)} nm`,
  };
});
</script>

<template>
  <PanelSection title="Result">
    <FactList :facts="facts" />
    <PlotView
      class="plot"
      title="Mean across the middle line"
      :series="series"
      :x="preview.wavelengthsNm ? { label: 'Wavelength', unit: 'nm' } : { label: 'Band' }"
      :y="quantity"
    />
  </PanelSection>
</template>

<style scoped>
.plot {
  height: 210px;
}
</style>
