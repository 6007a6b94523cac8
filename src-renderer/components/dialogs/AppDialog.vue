<script setup lang="ts">
import { X } from '@lucide/vue';
import { onBeforeUnmount, onMounted, useTemplateRef } from 'vue';
import AppButton from '../AppButton.vue';

const { width = 460 } = defineProps<{ title: string; width?: number }>();
defineEmits<{ close: [] }>();
const dialog = useTemplateRef('dialog');
onMounted(() => dialog.value?.showModal());
// Closing gives the focus back to where it was; removal alone would drop it.
onBeforeUnmount(() => dialog.value?.close());
</script>

<template>
  <dialog ref="dialog" :aria-label="title" :style="{ width: `${width}px` }" @close="$emit('close')">
    <div class="top">
      <h2 class="grow">{{ title }}</h2>
      <AppButton kind="quiet" :icon="X" label="Close" @click="$emit('close')" />
    </div>
    <div class="body stack"><slot /></div>
    <div v-if="$slots.actions" class="actions row"><slot name="actions" /></div>
  </dialog>
</template>

<style scoped>
dialog {
  padding: 0;
  border: 1px solid var(--edge);
  border-radius: 10px;
  background: var(--panel);
  box-shadow: var(--shadow);
  color: inherit;
}
dialog[open] {
  display: flex;
  flex-direction: column;
}
dialog::backdrop {
  background: #0008;
}
.top {
  display: flex;
  align-items: center;
  padding: 12px 12px 8px 16px;
}
.body {
  padding: 4px 16px 16px;
  overflow: auto;
  overflow-wrap: anywhere;
}
.actions {
  justify-content: flex-end;
  padding: 12px 16px;
  border-top: 1px solid var(--line);
}
</style>
