<script setup lang="ts">
import SettingsForm from '../SettingsForm.vue';
import { useCaptureStore } from '../store.js';
import { MAIN_SETTINGS } from './main-settings.js';

const store = useCaptureStore();
</script>

<template>
  <SettingsForm :except="MAIN_SETTINGS" />
  <p v-if="store.camera" class="muted">
    Frames of {{ store.camera.format.rows }} rows × {{ store.camera.format.columns }} columns
  </p>
</template>
