<script setup lang="ts">
import { ref } from 'vue';
import { ChoiceButtons, PanelSection } from '../../components/index.js';
import ClearSkySection from './ClearSkySection.vue';
import PanelsSection from './PanelsSection.vue';

const METHODS = [
  { value: 'model', label: 'Clear-sky model' },
  { value: 'panels', label: 'Empirical line' },
] as const;
const method = ref<(typeof METHODS)[number]['value']>('model');
</script>

<template>
  <div>
    <PanelSection title="Reflectance under the sky">
      <ChoiceButtons v-model="method" label="Method" :options="METHODS" />
      <ClearSkySection v-if="method === 'model'" />
      <PanelsSection v-else />
    </PanelSection>
  </div>
</template>
