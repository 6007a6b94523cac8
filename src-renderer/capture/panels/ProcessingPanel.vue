<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { useQuery } from '../../api/index.js';
import { NumberField, PathField, SelectField, TaskStatus } from '../../components/index.js';
import { useCaptureStore } from '../store.js';
import type { Processing } from '../types.js';

const store = useCaptureStore();
const levels = useQuery('capture.levels', () => ({}));
const options = computed(() =>
  (levels.result ?? []).map(({ level, title }) => ({ value: level, label: `${level}: ${title}` })),
);
/** What was chosen stays in the fields after a refusal, so that the missing part can be added. */
const chosen = ref<Processing>({});
watch(
  () => JSON.stringify(store.camera?.processing),
  () => (chosen.value = { ...store.camera?.processing }),
  { immediate: true },
);
const usesOwn = computed(() => store.camera?.isTwin && !chosen.value.calibrationFile);
const showsFiles = ref(false);

async function change(changes: Processing): Promise<void> {
  chosen.value = { ...chosen.value, ...changes };
  await store.process({ ...chosen.value });
}

/** A settings file also sets the camera's window, depth and exposure, so the camera opens again. */
async function changeSettingsFile(path: string): Promise<void> {
  const wanted = { ...chosen.value, settingsFile: path || undefined };
  if (await store.reopen({ settingsFile: wanted.settingsFile })) await change(wanted);
}
</script>

<template>
  <SelectField
    label="Level"
    stacked
    :model-value="chosen.level ?? -1"
    :options="options"
    :disabled="store.isLocked"
    @update:model-value="change({ level: $event })"
  />
  <p v-if="store.camera" class="muted">
    {{ store.camera.line.samples }} samples × {{ store.camera.line.bands }} bands<template
      v-if="usesOwn"
      >, with its own true calibration.
      <button v-if="!showsFiles" type="button" class="link" @click="showsFiles = true">
        Use files
      </button>
    </template>
  </p>
  <template v-if="!usesOwn || showsFiles || chosen.settingsFile">
    <PathField
      label="Settings file"
      :extensions="['json']"
      :model-value="chosen.settingsFile ?? ''"
      :disabled="store.isLocked"
      @update:model-value="
        (path) => path !== (chosen.settingsFile ?? '') && changeSettingsFile(path)
      "
    />
    <PathField
      label="Calibration file"
      :extensions="['nc']"
      :model-value="chosen.calibrationFile ?? ''"
      :disabled="store.isLocked"
      @update:model-value="change({ calibrationFile: $event || undefined })"
    />
  </template>
  <NumberField
    v-if="chosen.sphereLuminance || store.processing.error?.field === 'sphereLuminance'"
    label="Sphere luminance"
    unit="cd/m²"
    optional
    lazy
    :min="1"
    :model-value="chosen.sphereLuminance"
    :disabled="store.isLocked"
    @update:model-value="change({ sphereLuminance: $event })"
  />
  <TaskStatus v-if="!store.processing.running" :task="store.processing" />
</template>

<style scoped>
.link {
  padding: 0;
  border: 0;
  background: none;
  color: var(--accent);
  font: inherit;
  text-decoration: underline;
  cursor: pointer;
}
</style>
