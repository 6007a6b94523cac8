<script setup lang="ts">
import { computed } from 'vue';
import type { ResultOf } from '../../api/index.js';
import { SelectField, TextField } from '../../components/index.js';
import { useMetadataEditor } from './editor-store.js';

const { owner } = defineProps<{
  owner: string;
  fields: ResultOf<'metadata.fields'>['variable'];
  problems?: Readonly<Record<string, string>>;
}>();
const editor = useMetadataEditor();
const values = computed(() => editor.valuesOf(owner));

/** A value that the file has is offered even if it is none of the choices. */
const optionsOf = (choices: readonly string[], current = ''): { value: string; label: string }[] =>
  [...new Set(['', ...choices, current])].map((value) => ({ value, label: value || 'not given' }));
</script>

<template>
  <template v-for="{ name, hint, isKey, isLong, choices } in fields" :key="name">
    <SelectField
      v-if="choices"
      :label="name"
      stacked
      :options="optionsOf(choices, values[name])"
      :error="problems?.[name]"
      :model-value="values[name] ?? ''"
      @update:model-value="editor.change(owner, { [name]: $event })"
    />
    <TextField
      v-else
      :label="name"
      stacked
      :lines="isLong ? 3 : 1"
      :placeholder="isKey ? `${hint} (highly recommended)` : hint"
      :error="problems?.[name]"
      :model-value="values[name] ?? ''"
      @update:model-value="editor.change(owner, { [name]: $event })"
    />
  </template>
</template>
