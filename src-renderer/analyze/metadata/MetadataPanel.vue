<script setup lang="ts">
import { computed } from 'vue';
import { baseName, call, pathBeside, stemOf, useQuery, useTask } from '../../api/index.js';
import {
  AppButton,
  choosePath,
  counted,
  FactList,
  notify,
  PanelSection,
  saveFile,
  TaskStatus,
} from '../../components/index.js';
import { openFile } from '../../shell/index.js';
import AttributeFields from './AttributeFields.vue';
import { FILE, useMetadataEditor } from './editor-store.js';

const TEMPLATES = [{ name: 'Metadata templates', extensions: ['json', 'yaml', 'yml'] }];

const editor = useMetadataEditor();
const task = useTask();
const catalogue = useQuery('metadata.fields', () => ({}));
const attributes = computed(() => editor.valuesOf(FILE));
const problems = useQuery('metadata.problems', () => ({ attributes: attributes.value }));
const groups = computed(() => catalogue.result?.groups ?? []);
const others = computed(() => {
  const offered = groups.value.flatMap(({ fields }) => fields.map(({ name }) => name));
  return Object.fromEntries(
    Object.entries(attributes.value).filter(([name]) => !offered.includes(name)),
  );
});
const variables = computed(() =>
  Object.entries(editor.saved.result?.variables ?? {}).map(([name, own]) => ({
    name,
    fields: catalogue.result?.variable.filter((field) => field.name in own) ?? [],
  })),
);
const isEditable = computed(() => editor.saved.result?.isEditable);

const fill = (): Promise<void> =>
  task.run(async (hooks) => {
    const { path } = editor;
    const found = await call('metadata.fromData', { path }, hooks);
    if (Object.keys(found).length === 0)
      hooks.onWarning('This cube has no line times, map or navigation log to fill in from');
    if (path === editor.path) editor.change(FILE, found);
  });

async function applyTemplate(): Promise<void> {
  const path = await choosePath({ mode: 'open', title: 'Apply a template', filters: TEMPLATES });
  if (path)
    await task.run(async (hooks) =>
      editor.change(FILE, await call('metadata.readTemplate', { path }, hooks)),
    );
}

async function saveTemplate(): Promise<void> {
  const saved = await saveFile({
    title: 'Save as a template',
    defaultPath: pathBeside(editor.path, 'metadata.json'),
    task,
    quiet: true,
    write: ({ output: path, overwrite }) =>
      call('metadata.writeTemplate', { path, attributes: attributes.value, overwrite }),
  });
  if (!saved) return;
  const attributeCount = counted(saved.result.length, 'attribute');
  notify(`Saved ${attributeCount} in ${baseName(saved.output)}, without time and place`);
}

async function save(): Promise<void> {
  const { path } = editor;
  const defaultPath = pathBeside(
    path,
    `${stemOf(path)}_described.${/\.tiff?$/i.test(path) ? 'tif' : 'nc'}`,
  );
  const isCopy = !isEditable.value;
  const { [FILE]: own, ...ofVariables } = JSON.parse(
    JSON.stringify(editor.changes),
  ) as typeof editor.changes;
  const changes = { path, attributes: own, variables: ofVariables };
  const saved = await saveFile({
    output: isCopy ? undefined : path,
    title: 'Save a copy',
    defaultPath,
    task,
    quiet: true,
    write: ({ output, overwrite }, hooks) =>
      call('metadata.write', { ...changes, ...(isCopy && { output }), overwrite }, hooks),
  });
  if (!saved) return;
  editor.discard(path);
  editor.saved.refresh();
  notify(`Saved the metadata of ${baseName(saved.output)}`);
  if (isCopy) openFile(saved.output);
}
</script>

<template>
  <div class="commands stack">
    <div class="row">
      <AppButton
        class="grow"
        kind="primary"
        :disabled="editor.changeCount === 0 || task.running"
        @click="save"
      >
        {{ isEditable === false ? 'Save a copy…' : 'Save metadata' }}
      </AppButton>
      <AppButton :disabled="editor.changeCount === 0" @click="editor.discard()">Revert</AppButton>
      <AppButton @click="fill">Fill from data</AppButton>
    </div>
    <div class="row">
      <AppButton class="grow" @click="applyTemplate">Apply template…</AppButton>
      <AppButton class="grow" @click="saveTemplate">Save as template…</AppButton>
    </div>
    <p v-if="editor.changeCount > 0" class="muted">Changes not saved: {{ editor.changeCount }}</p>
    <TaskStatus :task="editor.saved.error ? editor.saved : task" />
  </div>
  <template v-if="editor.saved.result && !editor.saved.error">
    <PanelSection
      v-for="({ title, fields }, at) in groups"
      :key="title"
      :title="title"
      :closed="at > 0"
      :demanded="fields.some(({ name }) => problems.result?.[name] ?? editor.changes[FILE]?.[name])"
    >
      <AttributeFields :owner="FILE" :fields="fields" :problems="problems.result" />
    </PanelSection>
    <PanelSection
      v-for="{ name, fields } in variables"
      :key="name"
      :title="`Variable ${name}`"
      closed
    >
      <AttributeFields :owner="name" :fields="fields" />
    </PanelSection>
    <PanelSection v-if="Object.keys(others).length > 0" title="Other attributes" closed>
      <FactList :facts="others" />
    </PanelSection>
  </template>
</template>

<style scoped>
.commands {
  position: sticky;
  top: 0;
  z-index: 1;
  padding: 10px 12px;
  border-bottom: 1px solid var(--line);
  background: var(--panel);
}
</style>
