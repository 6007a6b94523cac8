<script setup lang="ts">
import { computed, ref } from 'vue';
import { baseName, call, joinPath } from '../../api/index.js';
import { SelectField } from '../../components/index.js';
import { InstrumentFrame, type Save, SaveButton } from '../frame/index.js';
import MaskTab from './MaskTab.vue';
import MeasurementTab from './MeasurementTab.vue';
import OpticsTab from './OpticsTab.vue';
import ReconstructionTab from './ReconstructionTab.vue';
import { useCassiStore } from './store.js';
import SweepTab from './SweepTab.vue';

const VIEWS = ['Optics', 'Mask', 'Measurement', 'Reconstruction', 'Sweep'] as const;
const MODELS = [
  { value: 'physical', label: 'Physical' },
  { value: 'compatible', label: 'As SIMCA' },
] as const;

const store = useCassiStore();
const view = ref<(typeof VIEWS)[number]>('Optics');
const warnings = computed(() => [...new Set([...store.optics.warnings, ...store.taken.warnings])]);

const save: Save = async (target, hooks) => {
  const { files, shots } = await call('cassi.simulate', { ...store.design, ...target }, hooks);
  const scene = shots > 1 ? 'interpolated_scene.h5' : 'filtered_interpolated_scene.h5';
  return {
    summary: `${files.length} files in ${baseName(target.output)}`,
    cube: joinPath(target.output, scene),
  };
};
</script>

<template>
  <InstrumentFrame
    v-model:view="view"
    :views="VIEWS"
    :config="store.config"
    :error="store.error"
    :warnings="warnings"
    merges
  >
    <template v-if="store.optics.result">
      <OpticsTab v-if="view === 'Optics'" :optics="store.optics.result" />
      <MaskTab v-else-if="view === 'Mask'" :optics="store.optics.result" />
    </template>
    <MeasurementTab v-if="view === 'Measurement'" />
    <ReconstructionTab v-if="view === 'Reconstruction'" />
    <KeepAlive><SweepTab v-if="view === 'Sweep'" /></KeepAlive>
    <template #actions>
      <SelectField v-model="store.model" label="Model" :options="MODELS" />
      <SaveButton
        label="Save the acquisition"
        suggested-name="cassi-acquisition"
        :write="save"
        :disabled="Boolean(store.config.problem ?? store.error)"
      />
    </template>
  </InstrumentFrame>
</template>
