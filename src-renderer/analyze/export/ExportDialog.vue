<script setup lang="ts">
import { computed, reactive, ref, watch } from 'vue';
import { baseName, call, type InputOf, pathBeside, useQuery, useTask } from '../../api/index.js';
import {
  AppButton,
  AppDialog,
  CheckField,
  NoticeBox,
  notify,
  PathField,
  saveFile,
  SelectField,
  TaskStatus,
} from '../../components/index.js';
import {
  AXES,
  countOf,
  describeOutput,
  DTYPES,
  formatOf,
  type Span,
  suggestedPath,
  toSelection,
  withExtension,
} from './plan.js';
import SpanFields from './SpanFields.vue';

type Settings = InputOf<'cube.convert'>;

const props = defineProps<{ path: string }>();
const emit = defineEmits<{ close: [] }>();

const cube = useQuery('cube.info', () => ({ path: props.path }));
const formats = useQuery('cube.formats', () => ({}));
const task = useTask();

const output = ref(pathBeside(props.path, baseName(suggestedPath(props.path))));
const dtype = ref<NonNullable<Settings['dtype']> | ''>('');
const interleave = ref<NonNullable<Settings['interleave']> | '' | 'old'>('');
const physical = ref(false);
const compress = ref(false);
const spans = reactive<Record<(typeof AXES)[number], Span>>({ lines: {}, samples: {}, bands: {} });

const written = computed(() => formats.result?.filter(({ isWritten }) => isWritten) ?? []);
const format = computed(() => formatOf(output.value, written.value));
const extension = computed({
  get: () => format.value?.extensions[0] ?? '',
  set: (chosen) => (output.value = withExtension(output.value, chosen)),
});
const formatChoices = computed(() =>
  written.value.map(({ label, extensions }) => ({
    value: extensions[0],
    label: `${label} (${extensions[0]})`,
  })),
);
const interleaveChoices = computed(() => [
  { value: '' as const, label: 'Usual for the format' },
  ...(format.value?.interleaves ?? []).map((value) => ({ value, label: value.toUpperCase() })),
  ...(format.value?.name === 'netcdf'
    ? [{ value: 'old' as const, label: 'OpenHSI’s old style' }]
    : []),
]);
watch(format, () => (interleave.value = ''));

const canCompress = computed(
  () => format.value?.name === 'netcdf' || format.value?.name === 'hdf5',
);
const isScaled = computed(
  () =>
    (cube.result?.scale ??
      cube.result?.gains ??
      cube.result?.offsets ??
      cube.result?.ignoreValue) !== undefined,
);
const ownDtype = computed(() => (physical.value ? 'float32' : (cube.result?.dtype ?? 'float32')));
const dtypeChoices = computed(() => [
  {
    value: '' as const,
    label: physical.value ? 'Floating point' : `As stored (${ownDtype.value})`,
  },
  ...DTYPES.map((value) => ({ value, label: value })),
]);
const counts = computed(() => AXES.map((axis) => countOf(spans[axis], cube.result?.[axis] ?? 0)));
const canExport = computed(() => Boolean(format.value) && counts.value.every((count) => count > 0));

async function exportCube(): Promise<void> {
  const settings: Omit<Settings, 'output'> = {
    input: props.path,
    ...Object.fromEntries(AXES.map((axis) => [axis, toSelection(spans[axis])])),
    dtype: dtype.value || undefined,
    ...(interleave.value === 'old'
      ? { oldStyle: true }
      : { interleave: interleave.value || undefined }),
    physical: physical.value,
    compress: canCompress.value && compress.value,
  };
  const done = await saveFile({
    output: output.value,
    task,
    quiet: true,
    write: (target, hooks) => call('cube.convert', { ...settings, ...target }, hooks),
  });
  if (!done) return;
  notify(`Exported ${baseName(done.result.files[0])}`);
  // What opening the cube warned of has been shown already.
  for (const warning of task.warnings)
    if (!cube.warnings.includes(warning)) notify(warning, 'warning');
  emit('close');
}
</script>

<template>
  <AppDialog title="Export the cube" :width="540" @close="emit('close')">
    <NoticeBox v-if="cube.error" kind="error">{{ cube.error.message }}</NoticeBox>
    <SelectField v-model="extension" label="Format" :options="formatChoices" />
    <PathField
      v-model="output"
      label="Save as"
      mode="save"
      :extensions="format?.extensions.map((name) => name.slice(1))"
      :error="
        formats.result && !format
          ? 'Choose a format, or end the name with its extension'
          : undefined
      "
    />
    <SelectField v-model="dtype" label="Value type" :options="dtypeChoices" />
    <SelectField
      v-model="interleave"
      label="Interleave"
      :options="interleaveChoices"
      :disabled="interleaveChoices.length < 3"
    />
    <CheckField
      v-if="isScaled"
      v-model="physical"
      label="Apply scale and gains, and write no-data as NaN"
    />
    <CheckField v-if="canCompress" v-model="compress" label="Compress (smaller, and much slower)" />
    <template v-if="cube.result">
      <SpanFields
        v-model="spans"
        :shape="cube.result"
        :wavelengths-nm="cube.result.wavelengthsNm ?? undefined"
      />
      <p class="muted">{{ describeOutput(counts, dtype || ownDtype) }}</p>
    </template>
    <TaskStatus v-if="task.running || task.error" :task="task" />
    <template #actions>
      <AppButton @click="emit('close')">{{
        task.running ? 'Continue in the background' : 'Cancel'
      }}</AppButton>
      <AppButton
        kind="primary"
        :busy="task.running"
        :disabled="!canExport || task.running"
        @click="exportCube"
        >Export</AppButton
      >
    </template>
  </AppDialog>
</template>
