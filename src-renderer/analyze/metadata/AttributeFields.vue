<script setup lang="ts">
import { computed } from 'vue';
import { type FieldDescription, plainChoices } from '../../../src-main/schema/field-description.js';
import type { ResultOf } from '../../api/index.js';
import { FormField } from '../../components/index.js';
import { useMetadataEditor } from './editor-store.js';

type Attribute = ResultOf<'metadata.fields'>['variable'][number];

const { owner } = defineProps<{
  owner: string;
  fields: readonly Attribute[];
  problems?: Readonly<Record<string, string>>;
}>();
const editor = useMetadataEditor();
const values = computed(() => editor.valuesOf(owner));

function fieldOf({ name: label, hint, isKey, isLong, choices }: Attribute): FieldDescription {
  if (choices) return { kind: 'choice', label, choices: plainChoices(choices) };
  const placeholder = isKey ? `${hint} (highly recommended)` : hint;
  return { kind: 'text', label, placeholder, lines: isLong ? 3 : 1 };
}
</script>

<template>
  <FormField
    v-for="attribute in fields"
    :key="attribute.name"
    stacked
    commits="at-each-key"
    :field="fieldOf(attribute)"
    :error="problems?.[attribute.name]"
    :model-value="values[attribute.name]"
    @update:model-value="editor.change(owner, { [attribute.name]: String($event ?? '') })"
  />
</template>
