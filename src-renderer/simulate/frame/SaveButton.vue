<script setup lang="ts">
import { Download } from '@lucide/vue';
import { computed, useTemplateRef } from 'vue';
import { about, joinPath, useTask } from '../../api/index.js';
import {
  AppButton,
  focusUnreadField,
  notify,
  saveFile,
  TaskStatus,
} from '../../components/index.js';
import { openFile, useShortcut } from '../../shell/index.js';
import type { Save } from './save.js';

const { label, suggestedName, write, disabled, filters } = defineProps<{
  label: string;
  /** One with no extension names a folder. */
  suggestedName: string;
  write: Save;
  disabled: boolean;
  filters?: { name: string; extensions: string[] }[];
}>();
const button = useTemplateRef('button');
const saving = useTask();
const isReady = computed(() => !disabled && !saving.running);

async function save(): Promise<void> {
  if (!isReady.value || focusUnreadField(button.value!.$el)) return;
  const saved = await saveFile({
    title: suggestedName.includes('.') ? label : `${label} in a new folder`,
    defaultPath: joinPath(about.dataFolder, suggestedName),
    filters,
    task: saving,
    quiet: true,
    // The frame shows the warnings already.
    write: (target, { signal, onProgress }) => write(target, { signal, onProgress }),
  });
  if (!saved) return;
  const { summary, cube } = saved.result;
  const action = cube ? { label: 'Open in Analyze', run: () => void openFile(cube) } : undefined;
  notify(`Saved ${summary}`, 'good', action);
}
useShortcut('Ctrl+E', label, save);
</script>

<template>
  <AppButton ref="button" :icon="Download" :disabled="!isReady" @click="save"
    >{{ label }}…</AppButton
  >
  <TaskStatus :task="saving" />
</template>
