<script setup lang="ts">
import { computed, ref } from 'vue';
import { CODED_MASK } from '../../../src-main/schema/simulators/coded-mask.js';
import { baseName, call, joinPath, useQuery } from '../../api/index.js';
import { DataTable, ImageView } from '../../components/index.js';
import { InstrumentFrame, PaneGrid, type Save, SaveButton, useConfig } from '../frame/index.js';
import CameraDrawing from './CameraDrawing.vue';
import { EXAMPLES } from './examples.js';
import SkyView from './SkyView.vue';
import SourceList from './SourceList.vue';
import { addSource } from './sources.js';

const COLUMNS = [
  'x (°)',
  'y (°)',
  'x error (′)',
  'y error (′)',
  'Flux (photons/cm²/s)',
  'Flux error',
  'Significance (σ)',
];

const config = useConfig(CODED_MASK, EXAMPLES);
const view = ref<'Sky' | 'Camera'>('Sky');
const preview = useQuery('codedMask.preview', () => ({ config: config.value }));
const rows = computed(() =>
  (preview.result?.sources ?? []).map((s) => [
    s.xDeg,
    s.yDeg,
    s.xErrorArcmin,
    s.yErrorArcmin,
    s.flux,
    s.fluxError,
    s.significance,
  ]),
);

const save: Save = async (target, hooks) => {
  const { files } = await call('codedMask.simulate', { config: config.value, ...target }, hooks);
  const cube = joinPath(target.output, 'significance.fits');
  return { summary: `${files.length} files in ${baseName(target.output)}`, cube };
};
</script>

<template>
  <InstrumentFrame
    v-model:view="view"
    :views="['Sky', 'Camera']"
    v-bind="{ config, error: preview.error, warnings: preview.warnings }"
  >
    <template v-if="view === 'Sky'" #toolbar>
      <span class="muted"
        >Click the sky to add a source. Ticks mark those given, rings those found.</span
      >
    </template>
    <template v-if="preview.result && view === 'Sky'">
      <PaneGrid>
        <ImageView title="Shadowgram" :raster="preview.result.shadowgram" unit="counts" upward />
        <SkyView :result="preview.result" @add="(x, y) => addSource(config, x, y)" />
      </PaneGrid>
      <DataTable class="found" title="Sources found" :columns="COLUMNS" :rows="rows" />
    </template>
    <PaneGrid v-else-if="preview.result">
      <CameraDrawing :result="preview.result" />
      <ImageView
        title="Mask (white is open)"
        :raster="preview.result.mask"
        :stretch="{ low: 0, high: 1 }"
        colour-map="grey"
        upward
        no-colour-bar
      />
    </PaneGrid>
    <template #section="{ title }"><SourceList v-if="title === 'Sky'" :config="config" /></template>
    <template #actions>
      <SaveButton
        label="Save the results"
        suggested-name="coded-mask"
        :write="save"
        :disabled="Boolean(config.problem ?? preview.error)"
      />
    </template>
  </InstrumentFrame>
</template>

<style scoped>
.found {
  flex: none;
  height: 32%;
}
</style>
