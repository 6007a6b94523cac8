<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { call, pathBeside, stemOf, useQuery, useTask } from '../../api/index.js';
import {
  AppButton,
  CheckField,
  ChoiceButtons,
  NoticeBox,
  NumberField,
  PanelSection,
  PathField,
  saveFile,
  SelectField,
  TaskStatus,
} from '../../components/index.js';
import CorrectPreview from './CorrectPreview.vue';
import { FIRST_RADIANCE_LEVEL, REFLECTANCE_LEVELS, useCorrectStore } from './store.js';

const props = defineProps<{ path: string }>();
const emit = defineEmits<{ open: [path: string] }>();

const METHODS = [
  { value: 'level', label: 'Calibration' },
  { value: 'references', label: 'Dark and white' },
] as const;
const FIELDS = ['settings', 'calibration', 'sphereLuminance', 'illumination', 'dark', 'white'];

const store = useCorrectStore();
const saving = useTask();
const savedPath = ref<string>();
const isOwnResult = computed(() => savedPath.value === props.path);
const preview = useQuery('correction.preview', () =>
  store.raw === props.path ? store.request : undefined,
);
watch(
  () => props.path,
  async (path) => {
    if (isOwnResult.value) return;
    if (path !== store.raw) savedPath.value = undefined;
    await store.follow(path);
  },
  { immediate: true },
);

const levelOptions = computed(() =>
  (store.levels.result ?? [])
    .filter(({ level }) => level >= 0)
    .map(({ level, title }) => ({ value: level, label: `${level}: ${title}` })),
);
const errorAt = (field: string): string | undefined =>
  preview.error?.field === field ? preview.error.message : undefined;
const errorIsPlaced = computed(() => FIELDS.includes(preview.error?.field ?? ''));
const isReady = computed(() => preview.result !== undefined && !preview.error);

async function save(): Promise<void> {
  const { request, raw } = store;
  if (!request) return;
  const suffix = 'process' in request ? `level${store.camera.level}` : 'reflectance';
  const saved = await saveFile({
    title: 'Save the corrected cube',
    defaultPath: pathBeside(raw, `${stemOf(raw)}_${suffix}.${/\.nc$/i.test(raw) ? 'nc' : 'hdr'}`),
    task: saving,
    quiet: true,
    write: (target, hooks) =>
      'process' in request
        ? call('correction.process', { ...request.process, ...target }, hooks)
        : call('correction.reflectance', { ...request.reflectance, ...target }, hooks),
  });
  if (!saved) return;
  savedPath.value = saved.output;
  emit('open', saved.output);
}
</script>

<template>
  <PanelSection v-if="isOwnResult" title="Correct">
    <NoticeBox kind="good">This is the corrected cube, saved as {{ path }}</NoticeBox>
    <TaskStatus :task="saving" />
    <AppButton @click="emit('open', store.raw)">Back to the raw cube</AppButton>
  </PanelSection>
  <template v-else>
    <PanelSection title="Correct">
      <ChoiceButtons v-model="store.method" label="Correct with" :options="METHODS" />
      <template v-if="store.method === 'level'">
        <PathField
          v-model="store.camera.settings"
          label="Settings file"
          :extensions="['json']"
          :error="errorAt('settings')"
        />
        <PathField
          v-model="store.camera.calibration"
          label="Calibration file"
          :extensions="['nc']"
          :error="errorAt('calibration')"
        />
        <SelectField v-model="store.camera.level" label="Level" stacked :options="levelOptions" />
        <NumberField
          v-if="
            store.camera.level >= FIRST_RADIANCE_LEVEL &&
            (errorAt('sphereLuminance') || store.camera.sphereLuminance)
          "
          v-model="store.camera.sphereLuminance"
          label="Sphere luminance"
          unit="cd/m²"
          :min="1"
          optional
          lazy
          :error="errorAt('sphereLuminance')"
        />
        <PathField
          v-if="REFLECTANCE_LEVELS.includes(store.camera.level)"
          v-model="store.illumination"
          label="Illumination table"
          :extensions="['csv']"
          hint="If empty, the calibration's white radiance."
          :error="errorAt('illumination')"
        />
        <CheckField v-model="store.camera.maskSaturated" label="Blank saturated values" />
      </template>
      <template v-else>
        <PathField
          v-model="store.references.white"
          label="White reference"
          :error="errorAt('white')"
        />
        <PathField
          v-model="store.references.dark"
          label="Dark reference"
          :error="errorAt('dark')"
        />
        <NumberField
          v-model="store.references.whiteReflectance"
          label="Panel reflectance"
          :min="0.01"
          :max="1.5"
          :step="0.01"
          lazy
        />
      </template>
      <AppButton
        kind="primary"
        :disabled="!isReady || saving.running"
        :busy="preview.running"
        @click="save"
      >
        Correct and save…
      </AppButton>
      <p v-if="!store.request" class="muted">
        {{
          store.method === 'level'
            ? "Choose the camera's settings and calibration."
            : 'Choose a scan of a white panel.'
        }}
      </p>
      <TaskStatus v-if="saving.running || saving.error" :task="saving" />
      <TaskStatus v-else-if="!errorIsPlaced" :task="preview" />
    </PanelSection>
    <CorrectPreview v-if="preview.result && !preview.error" :preview="preview.result" />
  </template>
</template>
