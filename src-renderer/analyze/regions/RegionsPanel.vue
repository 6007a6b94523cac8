<script setup lang="ts">
import { Contrast, Import, Plus, Redo2, SlidersHorizontal, Trash2, Undo2 } from '@lucide/vue';
import { computed } from 'vue';
import { call, isResult } from '../../api/index.js';
import {
  AppButton,
  choosePath,
  NumberField,
  PanelSection,
  TaskStatus,
} from '../../components/index.js';
import { useShortcut } from '../../shell/index.js';
import type { DrawnRegion } from '../model.js';
import { overviewWindow } from '../picture/tiling.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import ClassList from './ClassList.vue';
import RegionExport from './RegionExport.vue';
import { useRegions } from './store.js';
import ThresholdControls from './ThresholdControls.vue';

const SHAPE_NAMES = {
  rectangle: 'Rectangle',
  ellipse: 'Ellipse',
  polygon: 'Polygon',
  brush: 'Brush stroke',
  mask: 'Mask',
};

const [store, session, regions] = [useAnalyzeStore(), useSession(), useRegions()];
const view = computed(() => store.active!);
const nameOf = ({ shape }: DrawnRegion): string =>
  (shape.kind === 'mask' && shape.note) || SHAPE_NAMES[shape.kind];

useShortcut('Ctrl+Z', 'Undo a change of regions', regions.undo);
useShortcut('Ctrl+Shift+Z', 'Redo it', regions.redo);

/** Starts with the brighter half of the pixels. */
async function startThreshold(): Promise<void> {
  const {
    path,
    header,
    display: { band },
  } = view.value;
  const values = await call('viewer.tile', { path, channels: [band], ...overviewWindow(header) });
  const sorted = values.filter(Number.isFinite).sort();
  session.selection = [{ band, min: Number((sorted[sorted.length >> 1] ?? 0).toPrecision(4)) }];
}

async function importLabels(): Promise<void> {
  const defaultPath = isResult(view.value) ? undefined : view.value.path;
  const path = await choosePath({ mode: 'open', title: 'Import a label image', defaultPath });
  if (path) await regions.importLabels(path);
}
</script>

<template>
  <PanelSection title="Classes">
    <template #actions>
      <AppButton
        kind="quiet"
        :icon="Undo2"
        label="Undo region change"
        :disabled="!regions.canUndo"
        @click="regions.undo"
      />
      <AppButton
        kind="quiet"
        :icon="Redo2"
        label="Redo region change"
        :disabled="!regions.canRedo"
        @click="regions.redo"
      />
    </template>
    <ClassList />
    <div class="row">
      <AppButton class="grow" :icon="Plus" @click="regions.addClass">Add class</AppButton>
      <AppButton class="grow" :icon="Import" @click="importLabels">Import labels…</AppButton>
    </div>
    <NumberField
      v-if="session.tool === 'brush'"
      v-model="session.brushWidth"
      label="Brush width"
      unit="px"
      :min="1"
      :max="2000"
      :slider="[1, 100]"
    />
    <NumberField
      v-if="session.tool === 'grow'"
      v-model="session.growAngle"
      label="Largest angle"
      unit="rad"
      :min="0"
      :max="1.5"
      :step="0.005"
      :slider="[0.005, 0.4]"
      hint="Click a pixel to take its neighbours with similar spectra."
    />
    <p v-if="session.tool === 'polygon'" class="muted">
      Click each corner, then the first one again or Enter. Esc cancels.
    </p>
    <p v-if="session.tool === 'move'" class="muted">
      Drag a drawn region, or one of its corners. Esc cancels.
    </p>
    <TaskStatus :task="regions.task" />
  </PanelSection>
  <PanelSection title="Threshold">
    <ThresholdControls v-if="session.selection" :view="view" :limits="session.selection" />
    <AppButton v-else :icon="SlidersHorizontal" @click="startThreshold">Select by value</AppButton>
  </PanelSection>
  <PanelSection v-if="store.regions.regions.length > 0" title="Regions">
    <ul aria-label="Regions" class="regions">
      <li v-for="(region, at) in store.regions.regions" :key="at">
        <span
          class="swatch"
          :style="{ background: store.classes[region.label - 1]?.colour ?? 'var(--edge)' }"
        />
        <span class="clipped grow" :title="nameOf(region)">
          {{ nameOf(region) }}
          <span class="muted">{{ store.classes[region.label - 1]?.name ?? 'erases' }}</span>
        </span>
        <AppButton
          kind="quiet"
          :icon="Contrast"
          :label="`Invert region ${at + 1}`"
          :pressed="region.inverted ?? false"
          @click="regions.changeRegion(at, { inverted: !region.inverted })"
        />
        <AppButton
          kind="quiet"
          :icon="Trash2"
          :label="`Delete region ${at + 1}`"
          @click="regions.changeRegion(at)"
        />
      </li>
    </ul>
  </PanelSection>
  <PanelSection title="Export"><RegionExport :view="view" /></PanelSection>
</template>

<style scoped src="../list.css" />
<style scoped>
.regions {
  max-height: 155px;
  overflow-y: auto;
}
.swatch {
  margin-right: 4px;
}
</style>
