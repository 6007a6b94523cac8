<script setup lang="ts">
import { computed } from 'vue';
import {
  AppButton,
  CheckField,
  confirmAction,
  NoticeBox,
  NumberField,
  SelectField,
  TextField,
} from '../components/index.js';
import { useCaptureStore } from './store.js';
import type { Feature } from './types.js';

const { feature } = defineProps<{ feature: Feature }>();
const emit = defineEmits<{ set: [value: number | string | boolean] }>();
const store = useCaptureStore();

const error = computed(() =>
  store.setting.error?.field === feature.name ? store.setting.error.message : undefined,
);
const common = computed(() => ({
  label: feature.name,
  hint: feature.reserved ? `It ${feature.reserved}` : feature.description,
  disabled: store.isLocked || !feature.isWritable || feature.reserved !== undefined,
}));

async function run(): Promise<void> {
  const text = feature.description ?? 'The camera does not say what it does.';
  if (await confirmAction({ title: `Run ${feature.name}?`, text, action: 'Run' }))
    emit('set', true);
}
</script>

<template>
  <AppButton v-if="feature.type === 'command'" :disabled="common.disabled" @click="run">
    <span class="clipped">{{ feature.name }}</span>
  </AppButton>
  <CheckField
    v-else-if="feature.type === 'switch'"
    v-bind="common"
    :model-value="feature.value === true"
    @update:model-value="emit('set', $event)"
  />
  <SelectField
    v-else-if="feature.choices"
    v-bind="common"
    stacked
    :model-value="String(feature.value)"
    :options="feature.choices"
    @update:model-value="emit('set', $event)"
  />
  <TextField
    v-else-if="feature.type === 'text' || common.disabled"
    v-bind="common"
    stacked
    lazy
    :model-value="[feature.value, feature.unit].join(' ').trim()"
    @update:model-value="emit('set', $event)"
  />
  <NumberField
    v-else
    v-bind="common"
    stacked
    lazy
    optional
    :model-value="typeof feature.value === 'number' ? feature.value : undefined"
    :unit="feature.unit"
    :min="feature.min"
    :max="feature.max"
    :integer="feature.type === 'integer'"
    @update:model-value="
      (value) => value !== undefined && value !== feature.value && emit('set', value)
    "
  />
  <NoticeBox v-if="error" kind="error">{{ error }}</NoticeBox>
</template>
