<script setup lang="ts">
import { Play } from '@lucide/vue';
import {
  AppButton,
  ChoiceButtons,
  NumberField,
  PathField,
  TaskStatus,
} from '../../components/index.js';
import { useShortcut } from '../../shell/index.js';
import ControlRow from './ControlRow.vue';
import { METHODS } from './methods.js';
import { useReconstructionStore } from './reconstruction-store.js';

const SOURCES = [
  { value: 'design', label: 'This design' },
  { value: 'folder', label: 'Saved folder' },
  { value: 'snapshot', label: 'Real capture' },
] as const;

const store = useReconstructionStore();
const { files, capture } = store;
useShortcut('R', 'Reconstruct', store.run);
</script>

<template>
  <ControlRow>
    <ChoiceButtons v-model="store.kind" label="Source" :options="SOURCES" />
    <ChoiceButtons v-model="store.method" label="Method" :options="METHODS" />
    <AppButton
      kind="primary"
      :icon="Play"
      :busy="store.task.running"
      :disabled="!store.request"
      @click="store.run"
      >Reconstruct</AppButton
    >
    <AppButton :disabled="!store.result" @click="store.keep">Open in Analyze…</AppButton>
  </ControlRow>
  <ControlRow v-if="store.kind !== 'design'">
    <PathField
      v-if="store.kind === 'folder'"
      v-model="files.folder"
      label="Acquisition folder"
      mode="folder"
    />
    <template v-else>
      <PathField v-model="files.measurement" label="Measurement file" />
      <PathField v-model="files.mask" label="Mask file" />
    </template>
    <PathField v-model="files.truth" label="Truth (optional)" />
    <NumberField
      v-model="capture.noisePercent"
      label="Noise (optional)"
      unit="%"
      :min="0"
      :max="99"
      optional
      stacked
    />
  </ControlRow>
  <ControlRow v-if="store.kind === 'snapshot'">
    <NumberField
      v-model="files.bands"
      label="Bands to recover"
      integer
      :min="1"
      :max="2048"
      stacked
    />
    <NumberField v-model="files.step" label="Step between bands" unit="px" stacked />
    <NumberField v-model="capture.firstNm" label="First band" unit="nm" :min="1" stacked />
    <NumberField v-model="capture.lastNm" label="Last band" unit="nm" :min="1" stacked />
  </ControlRow>
  <TaskStatus :task="store.task" />
</template>
