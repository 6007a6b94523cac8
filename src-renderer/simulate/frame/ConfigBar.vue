<script setup lang="ts">
import { FolderOpen, Redo2, Save, Undo2 } from '@lucide/vue';
import { valueAt } from '../../../src-main/schema/form.js';
import { baseName, call, folderOf, isAbsolutePath, joinPath } from '../../api/index.js';
import { AppButton, choosePath, notify, saveFile } from '../../components/index.js';
import { useShortcut } from '../../shell/index.js';
import { keyIn } from './spelling.js';
import type { Config } from './use-config.js';
import { mentionsAny, mergedText, parseSettings, withValue } from './yaml-text.js';

const { config, merges } = defineProps<{ config: Config; merges?: boolean }>();
const filters = [{ name: 'YAML', extensions: ['yml', 'yaml', 'json'] }];

/** The editor's text has no folder, so a file's relative paths are fixed as it is opened. */
function withAbsolutePaths(text: string, folder: string): string {
  const { value: file = {} } = parseSettings(text);
  return config.settings
    .filter(({ field }) => field.kind === 'file')
    .map(({ key }) => keyIn(file, config.simulator, key))
    .reduce((edited, key) => {
      const path = valueAt(file, key);
      const isRelative = typeof path === 'string' && path !== '' && !isAbsolutePath(path);
      return isRelative ? withValue(edited, key, joinPath(folder, path)) : edited;
    }, text);
}

async function open(): Promise<void> {
  const path = await choosePath({ mode: 'open', title: 'Open settings', filters });
  if (!path) return;
  const { text } = await call('simulate.readConfig', { path });
  const topKeys = [
    ...config.simulator.sections.flatMap(({ keys }) => keys.map((key) => key.split('.')[0])),
    ...Object.keys(config.value),
  ];
  if (!mentionsAny(text, topKeys))
    return notify(
      `${baseName(path)} has no settings of this instrument, so nothing was changed`,
      'error',
    );
  const opened = withAbsolutePaths(text, folderOf(path));
  const canMerge = merges && !config.problem && !parseSettings(opened).problem;
  config.setText(canMerge ? mergedText(config.text, opened) : opened);
}

const save = (): Promise<unknown> =>
  saveFile({
    title: 'Save settings',
    filters,
    write: ({ output: path, overwrite }) =>
      call('simulate.saveConfig', { path, text: config.text, overwrite }),
  });

function startFrom(event: Event): void {
  const select = event.target as HTMLSelectElement;
  config.setText(config.examples[select.value]);
  select.value = '';
}

useShortcut('Ctrl+Z', 'Undo', config.history.undo);
useShortcut('Ctrl+Shift+Z', 'Redo', config.history.redo);
useShortcut('Ctrl+S', 'Save the settings', save);
</script>

<template>
  <div class="tools">
    <select class="control grow" aria-label="Start from an example" @change="startFrom">
      <option value="" selected disabled>Examples</option>
      <option v-for="(_, name) in config.examples" :key="name" :value="name">{{ name }}</option>
    </select>
    <AppButton
      kind="quiet"
      :icon="Undo2"
      label="Undo"
      :disabled="!config.history.canUndo.value"
      @click="config.history.undo"
    />
    <AppButton
      kind="quiet"
      :icon="Redo2"
      label="Redo"
      :disabled="!config.history.canRedo.value"
      @click="config.history.redo"
    />
    <AppButton kind="quiet" :icon="FolderOpen" label="Open settings" @click="open" />
    <AppButton kind="quiet" :icon="Save" label="Save settings" @click="save" />
  </div>
</template>

<style scoped>
.tools {
  display: flex;
  flex: 1;
  min-width: 0;
}
</style>
