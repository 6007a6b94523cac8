<script setup lang="ts">
import { computed } from 'vue';
import { SelectField } from '../components/index.js';

const DIRECTIONS = [
  { value: 'across', label: 'Across the sensor' },
  { value: 'down', label: 'Down the sensor' },
];
const MIRRORS = [
  { value: '', label: 'Nothing' },
  { value: 'mirror-slit', label: 'The slit' },
  { value: 'mirror-spectrum', label: 'The spectrum' },
  { value: 'mirror-both', label: 'Both' },
];

defineProps<{ disabled?: boolean }>();
const orientation = defineModel<string>({ required: true });
const parts = computed(() => orientation.value.split('+'));

function change(direction: string, mirror?: string): void {
  orientation.value = mirror ? `${direction}+${mirror}` : direction;
}
</script>

<template>
  <SelectField
    label="Spectrum runs"
    :model-value="parts[0]"
    :options="DIRECTIONS"
    :disabled="disabled"
    @update:model-value="change($event, parts[1])"
  />
  <SelectField
    label="Mirror"
    :model-value="parts[1] ?? ''"
    :options="MIRRORS"
    :disabled="disabled"
    @update:model-value="change(parts[0], $event)"
  />
</template>
