<script setup lang="ts">
import { FolderOpen } from '@lucide/vue';
import { ref, watch } from 'vue';
import { AppButton, CheckField, choosePath, TextField } from '../components/index.js';
import { parseList } from './steps.js';
import { useCalibrateStore } from './store.js';

const store = useCalibrateStore();
const rangeError = ref<string>();
watch(
  () => store.choices.rangeNm,
  () => (rangeError.value = undefined),
);

const setLines = (lines: string): Promise<void> =>
  store.choose({ lines: lines.trim() || undefined, assignments: [] });

async function chooseList(): Promise<void> {
  const path = await choosePath({ mode: 'open', title: 'A file of wavelengths' });
  if (path) await setLines(path);
}

function setRange(text: string): void {
  const ends = parseList(text.replace(/\s*(to|[-–:])\s*/, '; '));
  const rangeNm =
    ends?.length === 2 && ends[0] !== ends[1] ? ([ends[0], ends[1]] as const) : undefined;
  rangeError.value =
    rangeNm || text.trim() === '' ? undefined : 'Write two wavelengths, as in 400 to 900';
  if (!rangeError.value) void store.choose({ rangeNm });
}
</script>

<template>
  <TextField
    label="Lamp or list"
    lazy
    hint="Hg, Ar, Ne, Kr, Xe, He, Cd run together; fluorescent; or a file"
    :model-value="store.choices.lines ?? 'HgAr'"
    @update:model-value="setLines"
  >
    <AppButton :icon="FolderOpen" label="Choose a file of wavelengths" @click="chooseList"
  /></TextField>
  <TextField
    label="Range (nm)"
    lazy
    placeholder="found by itself"
    :error="rangeError"
    :model-value="store.choices.rangeNm?.join(' to ') ?? ''"
    @update:model-value="setRange"
  />
  <CheckField
    label="Wavelengths in vacuum"
    :model-value="store.choices.vacuum ?? false"
    @update:model-value="store.choose({ vacuum: $event })"
  />
</template>
