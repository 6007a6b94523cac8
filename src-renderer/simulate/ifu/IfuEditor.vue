<script setup lang="ts">
import { computed, ref } from 'vue';
import { IFU, withCatalogue } from '../../../src-main/schema/simulators/ifu.js';
import { baseName, call, useQuery } from '../../api/index.js';
import { CheckField, EmptyState } from '../../components/index.js';
import { InstrumentFrame, type Save, SaveButton, useConfig } from '../frame/index.js';
import { EXAMPLES } from './examples.js';
import IfuResults from './IfuResults.vue';

const compatible = ref(false);
const spaxels = ref<[number, number][]>([]);
const catalogue = useQuery('ifu.catalogue', () => ({}));
const config = useConfig(IFU, EXAMPLES, (described) =>
  withCatalogue(described, catalogue.result ?? {}),
);
const settings = computed(() => ({ config: config.value, compatible: compatible.value }));
const preview = useQuery('ifu.preview', () => ({ ...settings.value, spaxels: spaxels.value }));

const save: Save = async (target, hooks) => {
  await call('ifu.simulate', { ...settings.value, ...target }, hooks);
  return { summary: baseName(target.output), cube: target.output };
};
</script>

<template>
  <InstrumentFrame
    view="Observation"
    :views="['Observation']"
    v-bind="{ config, error: preview.error, warnings: preview.warnings }"
  >
    <template #toolbar><span v-if="preview.running" class="muted">Simulating…</span></template>
    <IfuResults v-if="preview.result" v-model:spaxels="spaxels" :result="preview.result" />
    <EmptyState v-else-if="!preview.error" title="Adding up the stars’ light…" />
    <template #actions>
      <CheckField v-model="compatible" label="As rubix computes it" />
      <SaveButton
        label="Save the cube"
        suggested-name="observation.fits"
        :write="save"
        :disabled="Boolean(config.problem ?? preview.error)"
      />
    </template>
  </InstrumentFrame>
</template>
