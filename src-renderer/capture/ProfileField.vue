<script setup lang="ts">
import { computed, ref } from 'vue';
import { useQuery } from '../api/index.js';
import { choosePath, SelectField } from '../components/index.js';
import { useCaptureStore } from './store.js';

const FROM_FILE = '…';

const store = useCaptureStore();
const builtIn = useQuery('capture.profiles', () => ({}));
const chosen = computed(() => String(store.camera?.driverOptions?.profile ?? ''));
/** Raised to put the list back after a choice that came to nothing. */
const attempt = ref(0);

const options = computed(() => {
  const inUse = store.camera?.identity.profile ?? 'none';
  const listed = [
    { value: '', label: chosen.value ? 'By its name' : `By its name: ${inUse}` },
    ...(builtIn.result ?? []).map(({ name, title }) => ({ value: name, label: title })),
    { value: 'none', label: 'None' },
  ];
  const isListed = listed.some(({ value }) => value === chosen.value);
  return [
    ...listed,
    ...(isListed ? [] : [{ value: chosen.value, label: inUse }]),
    { value: FROM_FILE, label: 'From a file…' },
  ];
});

async function choose(choice: string): Promise<void> {
  const filters = [{ name: 'Camera profile', extensions: ['yml', 'yaml', 'json'] }];
  const profile =
    choice === FROM_FILE
      ? await choosePath({ mode: 'open', title: 'Camera profile', filters })
      : choice;
  if (typeof profile === 'string') {
    const driverOptions = { ...store.camera?.driverOptions, profile: profile || undefined };
    await store.reopen({ driverOptions });
  }
  attempt.value++;
}
</script>

<template>
  <SelectField
    :key="attempt"
    label="Profile"
    stacked
    :model-value="chosen"
    :options="options"
    :disabled="store.isLocked || store.opening.running"
    @update:model-value="choose"
  />
</template>
