<script setup lang="ts">
import { computed } from 'vue';
import { ChoiceButtons, TabBar, WorkspaceLayout } from '../components/index.js';
import ExportDialog from './export/ExportDialog.vue';
import { onOpenFile } from '../shell/index.js';
import AnalyzeToolbar from './AnalyzeToolbar.vue';
import { useFiles } from './files.js';
import FirstScreen from './FirstScreen.vue';
import { PANELS } from './panels.js';
import CubePicture from './picture/CubePicture.vue';
import ClassPlot from './plots/ClassPlot.vue';
import ProfilePlot from './plots/ProfilePlot.vue';
import ScatterPlot from './plots/ScatterPlot.vue';
import SpectrumPlot from './plots/SpectrumPlot.vue';
import { useSession } from './session.js';
import { useAnalyzeStore } from './store.js';
import { useExport } from './use-export.js';
import VariableDialog from './VariableDialog.vue';

const PLOTS = { classes: ClassPlot, profile: ProfilePlot, scatter: ScatterPlot };
const PLOT_CHOICES = [
  { value: 'classes', label: 'Classes' },
  { value: 'profile', label: 'Profile' },
  { value: 'scatter', label: 'Scatter' },
] as const;
const tabs = PANELS.map(({ id, title, icon }) => ({ value: id, label: title, icon }));

const [store, session, files] = [useAnalyzeStore(), useSession(), useFiles()];
const panel = computed(() => PANELS.find(({ id }) => id === session.panel) ?? PANELS[0]);
const { isDialogOpen, exportActive } = useExport();
onOpenFile(files.open);
</script>

<template>
  <WorkspaceLayout v-if="store.active" panel-label="Analysis" :panel-width="340">
    <template #toolbar><AnalyzeToolbar @export="exportActive" /></template>
    <div class="pictures grow">
      <CubePicture v-for="view in store.shown" :key="view.id" :view="view" />
    </div>
    <div class="plots">
      <SpectrumPlot />
      <component :is="PLOTS[session.plot]" :view="store.active">
        <ChoiceButtons v-model="session.plot" label="Plot" :options="PLOT_CHOICES" />
      </component>
    </div>
    <ExportDialog v-if="isDialogOpen" :path="store.active.path" @close="isDialogOpen = false" />
    <VariableDialog v-if="files.question" :question="files.question" />
    <template #panel-top
      ><TabBar v-model="session.panel" label="Panels" :options="tabs" :columns="4"
    /></template>
    <template #panel>
      <KeepAlive><component :is="panel.component" :key="panel.id" /></KeepAlive>
    </template>
  </WorkspaceLayout>
  <WorkspaceLayout v-else panel-label="Analysis">
    <FirstScreen v-if="files.isRestored" />
    <VariableDialog v-if="files.question" :question="files.question" />
    <SpectrumPlot v-if="files.libraries.length > 0" class="grow" />
  </WorkspaceLayout>
</template>

<style scoped>
.pictures {
  display: flex;
  gap: 8px;
}
.plots {
  display: grid;
  flex: none;
  grid-template: minmax(0, 1fr) / repeat(2, minmax(0, 1fr));
  gap: 8px;
  height: clamp(200px, 36%, 380px);
}
</style>
