<script setup lang="ts">
import { computed } from 'vue';
import { about } from '../api/client.js';
import AppDialog from '../components/dialogs/AppDialog.vue';
import FactList from '../components/FactList.vue';
import { shortcuts } from '../shell/shortcuts.js';

const facts = computed(() => ({
  ...Object.fromEntries([...shortcuts].map(({ description, keys }) => [description, keys])),
  'Zoom a picture, or show all of it': 'Wheel, +, -, 0',
  'Pan a picture': 'Drag, arrows',
  'Point in a picture, and click there': 'Shift+arrows, Enter',
}));
</script>

<template>
  <AppDialog title="Keyboard shortcuts">
    <FactList :facts="facts" />
    <template #actions>
      <span class="muted">Spectrabench {{ about.version }}</span>
    </template>
  </AppDialog>
</template>
