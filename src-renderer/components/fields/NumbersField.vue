<script setup lang="ts">
import { computed } from 'vue';
import FieldRow from './FieldRow.vue';
import { readTypedNumber } from './typed-number.js';

/** More than this are not offered side by side. */
const MOST_BOXES = 6;

const { parts, error } = defineProps<{
  label: string;
  /** The name of each box. Without them there is a box for each value. */
  parts?: readonly string[];
  unit?: string;
  disabled?: boolean;
  hint?: string;
  error?: string;
}>();
const list = defineModel<readonly unknown[]>({ required: true });

const names = computed(
  () => parts ?? Array.from({ length: list.value.length || 1 }, (_, at) => String(at + 1)),
);
const problem = computed(() =>
  error && list.value.some((part) => typeof part !== 'number')
    ? 'Enter a number in each box'
    : error,
);

// Text that is no number goes in as it is, and the engine says what is wrong with it.
function setPart(index: number, event: Event): void {
  const typed = (event.target as HTMLInputElement).value.trim();
  const part = readTypedNumber(typed, {}).value ?? typed;
  list.value = names.value.map((_, at) => (at === index ? part : (list.value[at] ?? 0)));
}
</script>

<template>
  <FieldRow
    v-slot="{ control }"
    :label="parts && parts.length > 2 ? `${label} (${parts.join(', ')})` : label"
    :hint="hint"
    :error="problem"
    :stacked="names.length > 2 && names.length <= MOST_BOXES"
  >
    <output v-if="names.length > MOST_BOXES" v-bind="control">{{ names.length }} values</output>
    <template v-else>
      <input
        v-for="(name, index) in names"
        v-bind="control"
        :id="index === 0 ? control.id : undefined"
        :key="name"
        class="control"
        inputmode="decimal"
        :aria-label="`${label} ${name}`"
        :title="name"
        :value="list[index]"
        :disabled="disabled"
        @change="setPart(index, $event)"
      />
      <span v-if="unit" class="muted">{{ unit }}</span>
    </template>
  </FieldRow>
</template>
