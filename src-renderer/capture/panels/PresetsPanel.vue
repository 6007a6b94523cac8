<script setup lang="ts">
import { Save, Trash2 } from '@lucide/vue';
import { ref } from 'vue';
import { call, useQuery } from '../../api/index.js';
import {
  AppButton,
  confirmAction,
  saveFile,
  TaskStatus,
  TextField,
} from '../../components/index.js';
import { useCaptureStore } from '../store.js';

const store = useCaptureStore();
const presets = useQuery('capture.presets', () => ({}));
const name = ref('');

async function save(): Promise<void> {
  if (!name.value.trim()) return;
  const saved = await saveFile({
    output: name.value,
    quiet: true,
    write: ({ output, overwrite }) => call('capture.savePreset', { name: output, overwrite }),
  });
  if (!saved) return;
  name.value = '';
  presets.refresh();
}

async function remove(preset: string): Promise<void> {
  if (!(await confirmAction({ title: 'Delete the preset?', text: preset, action: 'Delete' })))
    return;
  await call('capture.deletePreset', { name: preset });
  presets.refresh();
}
</script>

<template>
  <div v-for="preset in presets.result" :key="preset.name" class="row">
    <AppButton class="grow" :disabled="store.isLocked" @click="store.open(preset.setup)">
      <span class="clipped">{{ preset.name }}</span>
    </AppButton>
    <AppButton
      kind="quiet"
      :icon="Trash2"
      :label="`Delete ${preset.name}`"
      @click="remove(preset.name)"
    />
  </div>
  <TaskStatus :task="presets" />
  <TextField
    v-if="store.camera"
    v-model="name"
    label="New preset"
    stacked
    hint="Keeps the camera, its settings, the level and the files"
    @keydown.enter.prevent="save"
  >
    <AppButton :icon="Save" label="Save the preset" :disabled="!name.trim()" @click="save" />
  </TextField>
</template>
