<script setup lang="ts">
import { computed } from 'vue';
import {
  CheckField,
  FieldRow,
  NumberField,
  PathField,
  readTypedNumber,
  SelectField,
  TextField,
} from '../../components/index.js';
import type { Setting } from './form.js';
import type { Config } from './use-config.js';

const props = defineProps<{ config: Config; setting: Setting; error?: string }>();
const value = computed(() => props.config.get(props.setting.key) ?? props.setting.fallback);
const text = computed(() => String(value.value ?? ''));
const list = computed<unknown[]>(() => (Array.isArray(value.value) ? value.value : []));
const passed = computed(() => {
  const { key, kind, fallback, when, ...rest } = props.setting;
  return { ...rest, error: props.error };
});

const set = (next: unknown): void =>
  props.config.set(props.setting.key, next === '' ? undefined : next);

// Text that is no number goes in as it is, and the engine says what is wrong with it.
function setPart(index: number, count: number, event: Event): void {
  const typed = (event.target as HTMLInputElement).value.trim();
  const part = readTypedNumber(typed, {}).value ?? typed;
  set(Array.from({ length: count }, (_, at) => (at === index ? part : (list.value[at] ?? 0))));
}
</script>

<template>
  <SelectField
    v-if="setting.kind === 'choice'"
    v-bind="passed"
    :options="setting.options"
    :model-value="typeof value === 'number' ? value : text"
    @update:model-value="set"
  />
  <div v-else-if="setting.kind === 'check'">
    <CheckField
      :label="setting.label"
      :hint="setting.hint"
      :model-value="value === true"
      @update:model-value="set"
    />
    <p v-if="error" class="error" role="alert">{{ error }}</p>
  </div>
  <TextField
    v-else-if="setting.kind === 'text'"
    v-bind="passed"
    :model-value="text"
    lazy
    @update:model-value="set"
  />
  <PathField
    v-else-if="setting.kind === 'path'"
    v-bind="passed"
    :model-value="text"
    @update:model-value="set"
  />
  <FieldRow
    v-else-if="setting.kind === 'numbers'"
    v-slot="{ control }"
    :label="
      setting.parts.length > 2 ? `${setting.label} (${setting.parts.join(', ')})` : setting.label
    "
    :hint="setting.hint"
    :error="
      error && list.some((part) => typeof part !== 'number') ? 'Enter a number in each box' : error
    "
    :stacked="setting.parts.length > 2"
  >
    <input
      v-for="(part, index) in setting.parts"
      v-bind="control"
      :id="index === 0 ? control.id : undefined"
      :key="part"
      class="control"
      inputmode="decimal"
      :aria-label="`${setting.label} ${part}`"
      :title="part"
      :value="list[index]"
      @change="setPart(index, setting.parts.length, $event)"
    />
    <span v-if="setting.unit" class="muted">{{ setting.unit }}</span>
  </FieldRow>
  <NumberField
    v-else
    v-bind="passed"
    :model-value="typeof value === 'number' ? value : undefined"
    @update:model-value="set"
  />
</template>

<style scoped>
.error {
  color: var(--bad);
  font-size: 12px;
}
</style>
