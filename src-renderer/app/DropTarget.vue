<script setup lang="ts">
import { ref } from 'vue';
import { useTask } from '../api/use-task.js';
import AppDialog from '../components/dialogs/AppDialog.vue';
import { notifyError } from '../components/dialogs/notices.js';
import TaskStatus from '../components/TaskStatus.vue';
import { pathsOfDropped, withoutCompanions } from './dropped-files.js';
import { openFile } from '../shell/files.js';

const depth = ref(0);
const copying = useTask();
const hasFiles = (event: DragEvent): boolean =>
  event.dataTransfer?.types.includes('Files') ?? false;

async function drop(event: DragEvent): Promise<void> {
  if (!hasFiles(event)) return;
  event.preventDefault();
  depth.value = 0;
  const files = [...event.dataTransfer!.files];
  const paths = await copying.run((hooks) => pathsOfDropped(files, hooks));
  if (copying.error) notifyError(copying.error);
  for (const path of withoutCompanions(paths ?? [])) await openFile(path);
}
</script>

<template>
  <div
    @dragenter="hasFiles($event) && depth++"
    @dragleave="hasFiles($event) && depth--"
    @dragover="hasFiles($event) && $event.preventDefault()"
    @drop="drop"
  >
    <slot />
    <div v-if="depth > 0" class="invitation">
      <h2>Drop to open</h2>
      <p>An ENVI header needs its data file dropped with it.</p>
    </div>
    <AppDialog v-if="copying.running" title="Opening" @close="copying.cancel()">
      <TaskStatus :task="copying" />
    </AppDialog>
  </div>
</template>

<style scoped>
.invitation {
  position: fixed;
  z-index: 20;
  inset: 12px;
  display: grid;
  place-content: center;
  gap: 6px;
  border: 2px dashed var(--accent);
  border-radius: 12px;
  background: color-mix(in srgb, var(--accent-soft) 92%, transparent);
  pointer-events: none;
  text-align: center;
}
</style>
