<script setup lang="ts">
import { computed, reactive } from 'vue';
import { formatRanges, readIndexRanges } from '../../src-main/schema/ranges.js';
import { FormField } from '../components/index.js';
import { fieldOfSetting } from './fields.js';
import OrientationField from './OrientationField.vue';
import { useCaptureStore } from './store.js';
import type { Setting } from './types.js';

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

function shownValue({ key }: Setting): unknown {
  const value = store.values[key];
  return typeof value === 'object' ? formatRanges(value) : value;
}

function change(setting: Setting, typed: unknown): void {
  const { key } = setting;
  let value = typed as Setting['value'] | undefined;
  if (setting.type === 'ranges') value = readIndexRanges(String(typed ?? ''));
  if (setting.type === 'choice') value = setting.choices.find((each) => String(each) === typed);
  misread[key] = value === undefined ? 'Write ranges as 0-50, 152-180' : undefined;
  if (value !== undefined && value !== store.values[key]) void store.configure({ [key]: value });
}

const errorAt = (key: string): string | undefined =>
  misread[key] ?? (store.setting.error?.field === key ? store.setting.error.message : undefined);
</script>

<template>
  <OrientationField
    v-if="store.camera && isWanted('orientation')"
    :model-value="store.values.orientation as string"
    :disabled="store.isLocked"
    @update:model-value="store.configure({ orientation: $event })"
  />
  <FormField
    v-for="setting in settings"
    :key="setting.key"
    commits="on-leaving"
    :field="fieldOfSetting(setting)"
    :disabled="store.isLocked"
    :error="errorAt(setting.key)"
    :model-value="shownValue(setting)"
    @update:model-value="change(setting, $event)"
  />
</template>
