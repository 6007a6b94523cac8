<script setup lang="ts">
import { computed, ref, shallowRef, watch } from 'vue';
import { useTask } from '../../api/index.js';
import {
  formatNumber,
  PathField,
  readTypedList,
  TaskStatus,
  TextField,
} from '../../components/index.js';
import { useCaptureStore } from '../store.js';
import type { Processing } from '../types.js';

const store = useCaptureStore();
const task = useTask();
const isMisread = ref(false);
/** It stays in its field, and is tried again when the frames change: it may fit once they are turned. */
const refused = shallowRef<Processing>();
const given = computed(() => refused.value ?? store.camera?.processing ?? {});
const span = computed(() => {
  const known = store.camera?.line.wavelengthsNm;
  if (!known) return undefined;
  const ends = [known[0], known.at(-1)!].map((nm) => formatNumber(nm, 5));
  return `${known.length} bands, from ${ends.join(' to ')} nm`;
});

/** Each of the two takes the other's place. */
async function use(changes: Processing): Promise<void> {
  isMisread.value = false;
  store.rgb = undefined;
  await store.process(
    { wavelengthFile: undefined, wavelengthPolynomial: undefined, ...changes },
    task,
  );
  refused.value = task.error && changes;
}

watch(
  () => String(store.camera?.conditions.frameSize),
  () => refused.value && use(refused.value),
);

function usePolynomial(text: string): void {
  if (text.trim() === '') return void use({});
  const terms = readTypedList(text);
  isMisread.value = terms.length < 2 || !terms.every(Number.isFinite);
  if (!isMisread.value) void use({ wavelengthPolynomial: terms });
}
</script>

<template>
  <PathField
    label="Wavelength file"
    :extensions="['wls', 'hdr', 'csv', 'txt']"
    :model-value="given.wavelengthFile ?? ''"
    :disabled="store.isLocked"
    @update:model-value="use({ wavelengthFile: $event || undefined })"
  />
  <TextField
    label="Or a polynomial"
    stacked
    lazy
    placeholder="c0, c1, c2: nm from the sensor's column"
    :error="isMisread ? 'Write two or more numbers, the constant first' : undefined"
    :model-value="given.wavelengthPolynomial?.join(', ') ?? ''"
    :disabled="store.isLocked"
    @update:model-value="usePolynomial"
  />
  <TaskStatus v-if="!task.running" :task="task" />
  <p class="muted">
    {{ span ?? 'Give the wavelengths that came with the camera, or calibrate it.' }}
  </p>
</template>
