<script setup lang="ts">
import { computed } from 'vue';
import { EFFICIENCY_FIELDS, SNR_FIELDS } from '../../src-main/schema/snr.js';
import { FormField, PanelSection, PathField } from '../components/index.js';
import { useCalibrateStore } from './store.js';

const SECTIONS = {
  Optics: ['apertureMm', 'focalLengthMm', 'transmission', 'bandwidthNm'],
  Sensor: [
    'exposureMs',
    'pixelWidthUm',
    'pixelLengthUm',
    'readNoiseElectrons',
    'darkElectronsPerS',
  ],
} as const;
const CURVES = { quantumEfficiency: 'QE curve', gratingEfficiency: 'Grating curve' };
const TABLES = ['csv', 'txt'];

const store = useCalibrateStore();
const snr = computed(() => store.preferences.snr);
</script>

<template>
  <PanelSection v-for="(keys, title) in SECTIONS" :key="title" :title="title">
    <FormField
      v-for="key in keys"
      :key="key"
      v-model="snr[key]"
      :field="SNR_FIELDS[key].description"
    />
  </PanelSection>
  <PanelSection title="Efficiency">
    <template v-for="(curve, key) in CURVES" :key="key">
      <FormField
        v-if="typeof snr[key] !== 'string'"
        v-model="snr[key]"
        :field="EFFICIENCY_FIELDS[key].description"
      />
      <PathField
        :label="curve"
        :extensions="TABLES"
        :model-value="typeof snr[key] === 'string' ? snr[key] : ''"
        @update:model-value="snr[key] = $event || undefined"
      />
    </template>
  </PanelSection>
  <PanelSection title="Light">
    <FormField v-model="snr.albedo" :field="SNR_FIELDS.albedo.description" />
    <FormField
      v-if="!snr.radianceFile"
      v-model="snr.solarZenithDeg"
      :field="SNR_FIELDS.solarZenithDeg.description"
    />
    <PathField
      label="Radiance of white"
      :extensions="TABLES"
      :model-value="snr.radianceFile ?? ''"
      @update:model-value="snr.radianceFile = $event || undefined"
    />
  </PanelSection>
</template>
