<script setup lang="ts">
import { ChartSpline, FolderOpen, Mountain, Plane } from '@lucide/vue';
import { AppButton, EmptyState, TaskStatus } from '../components/index.js';
import { useMapStore } from './map/map-store.js';
import { chooseAndOpen, recentFiles } from '../shell/index.js';
import { useFiles } from './files.js';
import CubeList from './view/CubeList.vue';
import RecentFiles from './view/RecentFiles.vue';

const [files, map] = [useFiles(), useMapStore()];
</script>

<template>
  <EmptyState title="Open a cube" :icon="ChartSpline">
    <div class="stack">
      <p>
        Drop a file here: ENVI, NetCDF, HDF5, TIFF, FITS, MATLAB, NumPy, spectra or a workspace. Or
        start with the simulated camera's scan of a river valley, which comes with true labels.
      </p>
      <div class="row actions">
        <AppButton
          kind="primary"
          :icon="Mountain"
          :busy="files.example.running"
          @click="files.openExample"
          >Open the example</AppButton
        >
        <AppButton :icon="Plane" :busy="map.example.running" @click="map.openExample"
          >Example flight</AppButton
        >
        <AppButton :icon="FolderOpen" @click="chooseAndOpen">Open…</AppButton>
      </div>
      <TaskStatus :task="files.example" />
      <TaskStatus :task="map.example" />
      <CubeList />
      <template v-if="recentFiles.length > 0">
        <h3>Recent</h3>
        <RecentFiles />
      </template>
    </div>
  </EmptyState>
</template>

<style scoped>
.actions {
  justify-content: center;
  margin: 6px 0;
}
h3 {
  text-align: left;
}
</style>
