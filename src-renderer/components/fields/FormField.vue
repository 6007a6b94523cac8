<script setup lang="ts">
import { computed } from 'vue';
import type { FieldDescription } from '../../../src-main/schema/field-description.js';
import CheckField from './CheckField.vue';
import NumberField from './NumberField.vue';
import NumbersField from './NumbersField.vue';
import PathField from './PathField.vue';
import SelectField from './SelectField.vue';
import TextField from './TextField.vue';

/** The control for any described setting. No value shows the default; an emptied one gives none. */
const { field, error, disabled, stacked, commits } = defineProps<{
  field: FieldDescription;
  error?: string;
  disabled?: boolean;
  stacked?: boolean;
  /** When typing counts. By default a number does at each key, and text on Enter or on leaving. */
  commits?: 'at-each-key' | 'on-leaving';
}>();
const model = defineModel<unknown>();

const common = computed(() => ({ label: field.label, hint: field.hint, error, disabled }));
const shown = computed(() => model.value ?? field.initial);
const mayBeEmpty = computed(() => !field.required && field.initial === undefined);
const text = computed({
  get: () => String(shown.value ?? ''),
  set: (typed) => (model.value = (commits === 'at-each-key' ? typed : typed.trim()) || undefined),
});

/** A value that is none of the choices is listed too, so that the control never hides it. */
function optionsOf(choices: Readonly<Record<string, string>>): { value: string; label: string }[] {
  const listed = Object.entries(choices).map(([value, label]) => ({ value, label }));
  const isStray = text.value !== '' && !Object.hasOwn(choices, text.value);
  return [
    ...(mayBeEmpty.value ? [{ value: '', label: field.placeholder ?? 'not given' }] : []),
    ...listed,
    ...(isStray ? [{ value: text.value, label: text.value }] : []),
  ];
}
</script>

<template>
  <NumberField
    v-if="field.kind === 'number'"
    v-bind="common"
    :model-value="typeof shown === 'number' ? shown : undefined"
    :unit="field.unit"
    :min="field.min"
    :max="field.max"
    :positive="field.positive"
    :integer="field.integer"
    :step="field.step"
    :slider="field.slider"
    :log="field.log"
    :placeholder="field.placeholder"
    :optional="mayBeEmpty"
    :lazy="commits === 'on-leaving'"
    :stacked="stacked"
    @update:model-value="model = $event"
  />
  <NumbersField
    v-else-if="field.kind === 'numbers'"
    v-bind="common"
    :model-value="Array.isArray(shown) ? shown : []"
    :parts="field.parts"
    :unit="field.unit"
    @update:model-value="model = $event"
  />
  <SelectField
    v-else-if="field.kind === 'choice'"
    v-bind="common"
    :model-value="text"
    :options="optionsOf(field.choices)"
    :stacked="stacked"
    @update:model-value="model = $event || undefined"
  />
  <CheckField
    v-else-if="field.kind === 'switch'"
    v-bind="common"
    :model-value="shown === true"
    @update:model-value="model = $event"
  />
  <PathField
    v-else-if="field.kind === 'file'"
    v-model="text"
    v-bind="common"
    :extensions="field.extensions"
    :placeholder="field.placeholder"
  />
  <template v-else-if="field.kind === 'text'">
    <TextField
      v-model="text"
      v-bind="common"
      :lines="field.lines"
      :placeholder="field.placeholder ?? String(field.initial ?? '')"
      :lazy="commits !== 'at-each-key'"
      :stacked="stacked || Boolean(field.hint)"
    />
    <div v-if="field.suggestions" class="suggestions">
      <button
        v-for="word in field.suggestions"
        :key="word"
        type="button"
        :aria-pressed="word === text"
        @click="text = word"
      >
        {{ word }}
      </button>
    </div>
  </template>
</template>

<style scoped>
.suggestions {
  display: flex;
  flex-wrap: wrap;
  gap: 4px;
}
.suggestions button {
  min-height: 24px;
  padding: 0 7px;
  border-radius: var(--radius);
  background: var(--raised);
  font-size: 12px;
}
.suggestions [aria-pressed='true'] {
  background: var(--accent-soft);
  color: var(--accent);
}
</style>
