<script setup lang="ts">
import { FolderOpen } from '@lucide/vue';
import { onUnmounted } from 'vue';
import type { FileDialogRequest } from '../../../src-main/api/wire/desktop.js';
import AppButton from '../AppButton.vue';
import { choosePath, takeAgreement } from '../dialogs/ask.js';
import TextField from './TextField.vue';

const {
  label,
  mode = 'open',
  extensions = undefined,
} = defineProps<{
  label: string;
  mode?: FileDialogRequest['mode'];
  /** Without their dots. */
  extensions?: readonly string[];
  disabled?: boolean;
}>();
const path = defineModel<string>({ default: '' });
onUnmounted(() => mode === 'save' && takeAgreement());

async function browse(): Promise<void> {
  const filters = extensions && [{ name: label, extensions: [...extensions] }];
  const defaultPath = path.value || undefined;
  path.value = (await choosePath({ mode, title: label, filters, defaultPath })) ?? path.value;
}
</script>

<template>
  <TextField v-model="path" :label="label" :disabled="disabled" stacked lazy shows-end>
    <AppButton
      :icon="FolderOpen"
      :label="`Browse: ${label}`"
      :disabled="disabled"
      @click="browse"
    />
  </TextField>
</template>
