<script setup lang="ts">
import { computed } from 'vue';
import { call, useTask } from '../../api/index.js';
import {
  AppButton,
  CheckField,
  confirmAction,
  NumberField,
  TaskStatus,
} from '../../components/index.js';
import { useCaptureStore } from '../store.js';

const STEPS = {
  dark: 'Put the cap on the lens, and leave the exposure as it will be for the scan.',
  white: 'Take the cap off, and fill the whole slit with the white tile, lit as the scan will be.',
} as const;
const WHITE_WITHOUT_CAP = 'Fill the whole slit with the white tile, lit as the scan will be.';
type Kind = keyof typeof STEPS;

const store = useCaptureStore();
const task = useTask();
const references = computed(() => store.camera?.references ?? {});

function describe(kind: Kind): string {
  const conditions = references.value[kind]?.conditions;
  if (!conditions)
    return kind === 'dark' && store.camera?.hasShutter ? 'closes the shutter' : 'not taken';
  const time = new Date(conditions.takenAt!).toLocaleTimeString([], { timeStyle: 'short' });
  return conditions.exposureMs ? `${time}, ${conditions.exposureMs} ms` : time;
}

async function take(kind: Kind): Promise<void> {
  const { isTwin, hasShutter } = store.camera!;
  const question = {
    title: `Take the ${kind}`,
    text: hasShutter ? WHITE_WITHOUT_CAP : STEPS[kind],
    action: 'Take it',
    harmless: true,
  };
  const needsHands = !isTwin && !(hasShutter && kind === 'dark');
  if (needsHands && !(await confirmAction(question))) return;
  await task.run(async (hooks) => {
    const frames = store.preferences.referenceFrames;
    await store.hold(`taking the ${kind}`, () =>
      call('capture.takeReference', { kind, frames }, hooks),
    );
    if (kind === 'white') store.showsReflectance = true;
  });
}

async function clear(): Promise<void> {
  await call('capture.clearReferences', {});
  store.showsReflectance = false;
}
</script>

<template>
  <div v-for="(_step, kind) in STEPS" :key="kind" class="row">
    <AppButton class="take" :disabled="store.isLocked" @click="take(kind)"
      >Take {{ kind }}</AppButton
    >
    <span class="muted">{{ describe(kind) }}</span>
  </div>
  <TaskStatus :task="task" />
  <NumberField
    v-model="store.preferences.referenceFrames"
    label="Frames averaged"
    integer
    :min="1"
    :max="10000"
  />
  <CheckField
    v-model="store.showsReflectance"
    label="Show reflectance"
    :disabled="!references.white"
    hint="The scan is saved as measured, with both references beside it."
  />
  <AppButton
    v-if="references.dark || references.white"
    kind="quiet"
    :disabled="store.isLocked"
    @click="clear"
    >Forget both</AppButton
  >
</template>

<style scoped>
.take {
  min-width: 100px;
}
</style>
