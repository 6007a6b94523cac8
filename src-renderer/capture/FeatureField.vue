<script setup lang="ts">
import { computed } from 'vue';
import { AppButton, confirmAction, FormField, NoticeBox } from '../components/index.js';
import { fieldOfFeature } from './fields.js';
import { useCaptureStore } from './store.js';
import type { Feature } from './types.js';

const { feature } = defineProps<{ feature: Feature }>();
const emit = defineEmits<{ set: [value: number | string | boolean] }>();
const store = useCaptureStore();

const error = computed(() =>
  store.setting.error?.field === feature.name ? store.setting.error.message : undefined,
);
const disabled = computed(
  () => store.isLocked || !feature.isWritable || feature.reserved !== undefined,
);
const field = computed(() => fieldOfFeature(feature, disabled.value));
const shown = computed(() =>
  field.value.kind === 'text' ? [feature.value, feature.unit].join(' ').trim() : feature.value,
);

function change(typed: unknown): void {
  const value = (typed ?? (feature.type === 'text' ? '' : undefined)) as Feature['value'];
  if (value !== undefined && value !== feature.value) emit('set', value);
}

async function run(): Promise<void> {
  const text = feature.description ?? 'The camera does not say what it does.';
  if (await confirmAction({ title: `Run ${feature.name}?`, text, action: 'Run' }))
    emit('set', true);
}
</script>

<template>
  <AppButton v-if="feature.type === 'command'" :disabled="disabled" @click="run">
    <span class="clipped">{{ feature.name }}</span>
  </AppButton>
  <FormField
    v-else
    stacked
    commits="on-leaving"
    v-bind="{ field, disabled }"
    :model-value="shown"
    @update:model-value="change"
  />
  <NoticeBox v-if="error" kind="error">{{ error }}</NoticeBox>
</template>
