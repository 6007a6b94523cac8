<script setup lang="ts">
import { computed, reactive } from 'vue';
import { formatRanges, readIndexRanges } from '../../src-main/schema/ranges.js';
import { CheckField, NumberField, SelectField, TextField } from '../components/index.js';
import OrientationField from './OrientationField.vue';
import { useCaptureStore } from './store.js';
import type { Setting } from './types.js';

/** The span that a slider covers, within the camera's limits. The field takes any value. */
const SLIDERS: Record<string, [number, number]> = { exposureMs: [0.1, 200], lineRate: [1, 1000] };

/** A webcam's `spectrum` is a part of its orientation, and features have a section of their own. */
const HAS_OWN_FIELDS = /^(orientation$|spectrum$|[A-Z])/;

/** The camera's settings with these keys, or all but those in `except`. */
const { only = undefined, except = [] } = defineProps<{
  only?: readonly string[];
  except?: readonly string[];
}>();
const store = useCaptureStore();
const misread = reactive<Record<string, string | undefined>>({});
const isWanted = (key: string): boolean => (only?.includes(key) ?? true) && !except.includes(key);
const settings = computed(() =>
  (store.camera?.settings ?? []).filter(({ key }) => isWanted(key) && !HAS_OWN_FIELDS.test(key)),
);

const common = ({
  key,
  label,
  hint,
}: Setting): { label: string; hint?: string; disabled: boolean } => ({
  label,
  hint,
  disabled: store.isLocked,
  ...(store.setting.error?.field === key && { error: store.setting.error.message }),
  ...(misread[key] && { error: misread[key] }),
});

function sliderOf({
  key,
  min,
  max,
}: Extract<Setting, { type: 'number' }>): [number, number] | undefined {
  return SLIDERS[key] && [Math.max(min, SLIDERS[key][0]), Math.min(max, SLIDERS[key][1])];
}

function setRanges(key: string, text: string): void {
  const ranges = readIndexRanges(text);
  misread[key] = ranges ? undefined : 'Write ranges as 0-50, 152-180';
  if (ranges) void store.configure({ [key]: ranges });
}
</script>

<template>
  <OrientationField
    v-if="store.camera && isWanted('orientation')"
    :model-value="store.values.orientation as string"
    :disabled="store.isLocked"
    @update:model-value="store.configure({ orientation: $event })"
  />
  <template v-for="setting in settings" :key="setting.key">
    <NumberField
      v-if="setting.type === 'number'"
      v-bind="common(setting)"
      lazy
      log
      :model-value="store.values[setting.key] as number"
      :unit="setting.unit"
      :min="setting.min"
      :max="setting.max"
      :integer="setting.step === 1"
      :slider="sliderOf(setting)"
      @update:model-value="
        (value) => value !== store.values[setting.key] && store.configure({ [setting.key]: value })
      "
    />
    <SelectField
      v-else-if="setting.type === 'choice'"
      v-bind="common(setting)"
      :model-value="store.values[setting.key] as typeof setting.value"
      :options="setting.choices"
      @update:model-value="store.configure({ [setting.key]: $event })"
    />
    <TextField
      v-else-if="setting.type === 'ranges'"
      v-bind="common(setting)"
      lazy
      :model-value="formatRanges(store.values[setting.key] as typeof setting.value)"
      @update:model-value="setRanges(setting.key, $event)"
    />
    <CheckField
      v-else
      v-bind="common(setting)"
      :model-value="store.values[setting.key] as boolean"
      @update:model-value="store.configure({ [setting.key]: $event })"
    />
  </template>
</template>
