<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { SOURCE } from '../../../src-main/schema/simulators/coded-mask.js';
import { AppButton, FormField } from '../../components/index.js';
import type { Config } from '../frame/index.js';
import { addSource, sourcesIn } from './sources.js';

defineProps<{ config: Config }>();
</script>

<template>
  <div class="sources">
    <span v-for="name in ['x (°)', 'y (°)', 'Photons/cm²/s']" :key="name" class="muted clipped">{{
      name
    }}</span>
    <AppButton kind="quiet" :icon="Plus" label="Add a source" @click="addSource(config, 0, 0)" />
    <template v-for="(_, at) in sourcesIn(config)" :key="at">
      <FormField
        v-for="({ description }, key) in SOURCE.members"
        :key="key"
        :field="{ ...description, label: `Source ${at + 1} ${description.label}` }"
        :model-value="config.get(`sky.sources.${at}.${key}`)"
        @update:model-value="config.set(`sky.sources.${at}.${key}`, $event)"
      />
      <AppButton
        kind="quiet"
        :icon="X"
        :label="`Remove source ${at + 1}`"
        @click="config.set(`sky.sources.${at}`, undefined)"
      />
    </template>
  </div>
</template>

<style scoped>
.sources {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) minmax(0, 1.2fr) auto;
  align-items: center;
  gap: 4px;
}
/* The column headings stand for the labels. */
.sources :deep(label) {
  position: absolute;
  clip-path: inset(50%);
}
.sources :deep(.controls) {
  grid-column: 1 / -1;
}
</style>
