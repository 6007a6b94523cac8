<script setup lang="ts">
import { computed, ref, shallowRef } from 'vue';
import { baseName, call, folderOf, pathBeside, type ResultOf, useTask } from '../../api/index.js';
import {
  AppButton,
  AppDialog,
  CheckField,
  DataTable,
  NoticeBox,
  PathField,
  SelectField,
  TaskStatus,
} from '../../components/index.js';

const TABLE_FORMATS = [
  { value: 'csv', label: 'CSV' },
  { value: 'xlsx', label: 'Excel' },
];
const CUBE_FORMATS = [
  { value: 'hdr', label: 'ENVI' },
  { value: 'nc', label: 'NetCDF' },
  { value: 'tif', label: 'GeoTIFF' },
  { value: 'h5', label: 'HDF5' },
];

const { recipe, source, givesTable } = defineProps<{
  recipe: string;
  source: string;
  givesTable: boolean;
}>();
defineEmits<{ close: [] }>();
const from = ref(folderOf(source));
const folder = ref(pathBeside(source, 'results'));
const formats = givesTable ? TABLE_FORMATS : CUBE_FORMATS;
const extension = ref(formats[0].value);
const reports = ref(true);
const overwrite = ref(false);
const task = useTask();
const summary = shallowRef<ResultOf<'recipes.run'>>();
const rows = computed(() =>
  (summary.value?.files ?? []).map(({ input, status, error }) => [
    baseName(input),
    error ?? status,
  ]),
);

async function run(): Promise<void> {
  const how = {
    folder: folder.value,
    extension: extension.value,
    overwrite: overwrite.value,
    reports: reports.value,
  };
  summary.value = undefined;
  summary.value = await task.run((hooks) =>
    call('recipes.run', { recipe, inputs: [from.value], ...how }, hooks),
  );
}
</script>

<template>
  <AppDialog title="Run the recipe on a folder" :width="560" @close="$emit('close')">
    <PathField v-model="from" label="Folder of cubes" mode="folder" />
    <PathField v-model="folder" label="Folder for the results" mode="folder" />
    <SelectField v-model="extension" label="Format" :options="formats" />
    <CheckField v-model="reports" label="Keep a report of each file" />
    <CheckField
      v-model="overwrite"
      label="Replace existing results"
      hint="Otherwise finished files are skipped."
    />
    <TaskStatus :task="task" />
    <template v-if="summary">
      <NoticeBox :kind="summary.failed > 0 ? 'warning' : 'good'">
        {{ summary.done }} done, {{ summary.skipped }} skipped, {{ summary.failed }} failed
      </NoticeBox>
      <p v-if="summary.table">The rows of all scans are in {{ baseName(summary.table) }}.</p>
      <DataTable title="Files" :columns="['File', 'Outcome']" :rows="rows" class="files" />
    </template>
    <template #actions>
      <AppButton kind="primary" :busy="task.running" :disabled="!from || !folder" @click="run"
        >Run</AppButton
      >
    </template>
  </AppDialog>
</template>

<style scoped>
.files {
  max-height: 220px;
}
</style>
