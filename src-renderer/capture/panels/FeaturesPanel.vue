<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { computed, ref, shallowRef, watch } from 'vue';
import { call, useTask } from '../../api/index.js';
import { AppButton, TaskStatus, TextField } from '../../components/index.js';
import FeatureField from '../FeatureField.vue';
import { useCaptureStore } from '../store.js';
import type { Feature } from '../types.js';

/** A camera has hundreds. */
const MOST_SHOWN = 20;

const store = useCaptureStore();
const reading = useTask();
const features = shallowRef<Feature[]>([]);
const search = ref('');

const shown = computed(() => {
  const words = search.value.toLowerCase().split(/\s+/);
  const matches = ({ name, category }: Feature): boolean =>
    words.every((word) => `${category} ${name}`.toLowerCase().includes(word));
  return features.value.filter(matches).slice(0, MOST_SHOWN);
});

async function read(): Promise<void> {
  if (store.isLocked) return;
  features.value = (await reading.run((hooks) => call('capture.features', {}, hooks))) ?? [];
}

/** One feature may change what the others allow. */
async function set(name: string, value: number | string | boolean): Promise<void> {
  await store.configure({ [name]: value });
  await read();
}

watch(() => store.camera?.identity.spec, read, { immediate: true });
</script>

<template>
  <TextField v-model="search" label="Find a feature" stacked>
    <AppButton
      :icon="RefreshCw"
      label="Read the features again"
      :busy="reading.running"
      :disabled="store.isLocked"
      @click="read"
    />
  </TextField>
  <TaskStatus v-if="reading.error" :task="reading" />
  <FeatureField
    v-for="feature in shown"
    :key="feature.name"
    :feature="feature"
    @set="set(feature.name, $event)"
  />
  <p class="muted">{{ shown.length }} of {{ features.length }} features</p>
</template>
