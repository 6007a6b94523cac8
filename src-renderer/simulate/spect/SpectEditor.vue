<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { SPECT } from '../../../src-main/schema/simulators/spect.js';
import { baseName, call, useQuery } from '../../api/index.js';
import { formatBytes, formatNumber, NumberField } from '../../components/index.js';
import { InstrumentFrame, PaneGrid, type Save, SaveButton, useConfig } from '../frame/index.js';
import { boxAt, ID, setBox } from './boxes.js';
import BoxFields from './BoxFields.vue';
import DetectorDrawing from './DetectorDrawing.vue';
import { EXAMPLES } from './examples.js';
import FieldImage from './FieldImage.vue';
import ImagingResults from './ImagingResults.vue';
import { BOXES, listAt } from './keys.js';
import MotionFormats from './MotionFormats.vue';

const TABS = ['Geometry', 'Sensitivity', 'Imaging'] as const;

const config = useConfig(SPECT, EXAMPLES);
const tab = ref<(typeof TABS)[number]>('Geometry');
const sections = computed(() =>
  SPECT.sections.filter(({ title }) => title !== (tab.value === 'Imaging' ? 'Box' : 'Imaging')),
);
const [view, slice, box] = [ref(0), ref(0), ref(0)];

const layout = useQuery('spect.layout', () => ({ config: config.value, view: view.value }));
const size = computed(() => layout.result?.size);
const slices = computed(() => Number(listAt(config, 'FOV.N voxels xyz')[2]) || 1);
const isCrystal = computed(() => boxAt(config, box.value)[ID] > 0);
const settingsOn = (shown: typeof tab.value): { config: typeof config.value } | undefined =>
  tab.value === shown ? { config: config.value } : undefined;
const response = useQuery('spect.response', () => {
  const settings = isCrystal.value ? settingsOn('Geometry') : undefined;
  return settings && { ...settings, view: view.value, box: box.value };
});
const sensitivity = useQuery('spect.sensitivity', () => settingsOn('Sensitivity'));
const image = useQuery('spect.image', () => settingsOn('Imaging'));
const shown = computed(() => [response, sensitivity, image][TABS.indexOf(tab.value)]);
const error = computed(() => layout.error ?? shown.value.error);

watch(slices, (count) => (slice.value = Math.floor(count / 2)), { immediate: true });
watch(
  () => layout.result,
  (now, before) => {
    if (!now) return;
    view.value = Math.min(view.value, now.size.views - 1);
    // Another instrument opens on a crystal in its middle.
    const isAnother = !before || Math.abs(now.boxes.length - before.boxes.length) > 1;
    if (isAnother) box.value = now.crystals[now.crystals.length >> 1];
  },
);
watch(
  () => listAt(config, BOXES).length,
  (count) => (box.value = Math.max(0, Math.min(box.value, count - 1))),
);

const save: Save = async (target, hooks) => {
  const { shape } = await call('spect.simulate', { config: config.value, ...target }, hooks);
  return { summary: `${baseName(target.output)}: ${shape.join(' × ')}` };
};
</script>

<template>
  <InstrumentFrame
    v-model:view="tab"
    :views="TABS"
    v-bind="{ config, sections, error, warnings: layout.warnings }"
  >
    <template #toolbar>
      <span v-if="shown.running && tab !== 'Geometry'" class="muted" role="status">Computing…</span>
      <span v-else-if="tab === 'Geometry'" class="muted">Click a crystal to see its response.</span>
      <span v-else-if="tab === 'Sensitivity'" class="muted"
        >Summed over the crystals, averaged over the views.</span
      >
    </template>
    <PaneGrid v-if="tab === 'Geometry' && layout.result" :columns="5">
      <DetectorDrawing
        v-model="box"
        class="drawing"
        :layout="layout.result"
        @edit="(row, edited) => setBox(config, row, edited)"
      />
      <FieldImage
        class="response"
        :title="response.result ? `Response of crystal ${response.result.id}` : 'Response'"
        v-bind="{
          grid: response.result,
          values: response.result?.values,
          unit: response.result?.unit,
          slice,
        }"
        :placeholder="isCrystal ? 'Tracing…' : 'An absorber detects nothing.'"
      />
    </PaneGrid>
    <FieldImage
      v-else-if="tab === 'Sensitivity'"
      class="grow"
      title="Sensitivity"
      v-bind="{
        grid: sensitivity.result,
        values: sensitivity.result?.values,
        unit: sensitivity.result?.unit,
        slice,
      }"
      placeholder="Tracing the matrix…"
    />
    <ImagingResults v-else-if="tab === 'Imaging'" :result="image.result" :slice="slice" />
    <div v-if="layout.result && size" class="row choosers">
      <template v-if="tab === 'Geometry'">
        <NumberField
          v-if="size.views > 1"
          v-model="view"
          label="View"
          :min="0"
          :max="size.views - 1"
          integer
          slider
        />
        <span class="muted grow clipped">
          Rotation {{ formatNumber(layout.result.rotationDeg) }}°, radial
          {{ formatNumber(layout.result.radialMm) }} mm, tangential
          {{ formatNumber(layout.result.tangentialMm) }} mm
        </span>
      </template>
      <NumberField
        v-if="slices > 1"
        v-model="slice"
        label="Slice"
        :min="0"
        :max="slices - 1"
        integer
        slider
      />
    </div>
    <template #section="{ title }">
      <BoxFields v-if="title === 'Box'" v-model="box" :config="config" />
      <MotionFormats v-else-if="title === 'Motions'" :config="config" />
    </template>
    <template #actions>
      <p v-if="size && !layout.error" class="muted">
        {{ size.shape.join(' × ') }}: {{ formatBytes(size.bytes) }},
        {{ formatNumber(size.rays / 1e6, 3) }} million rays
      </p>
      <SaveButton
        label="Save the matrix"
        suggested-name="sysmat.h5"
        :filters="[{ name: 'HDF5', extensions: ['h5', 'hdf5'] }]"
        :write="save"
        :disabled="Boolean(config.problem ?? layout.error)"
      />
    </template>
  </InstrumentFrame>
</template>

<style scoped>
.drawing {
  grid-column: span 3;
}
.response {
  grid-column: span 2;
}
.choosers {
  gap: 16px;
}
.choosers:empty {
  display: none;
}
.choosers > :not(span) {
  flex: 0 1 220px;
}
</style>
