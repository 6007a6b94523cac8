<script setup lang="ts">
import { MOTIONS } from '../../../src-main/schema/simulators/spect.js';
import { CheckField } from '../../components/index.js';
import type { Config } from '../frame/index.js';
import { listAt } from './keys.js';

const { config } = defineProps<{ config: Config }>();

/** The other format's keys stay, so that switching back loses nothing. */
function setFormat(name: string, toRange: boolean): void {
  const key = `relation.${name}`;
  const motion = (config.get(key) ?? {}) as { start?: number };
  const listed = listAt(config, `${key}.data`);
  const [start = 0, next = start + 1] = listed;
  const N = listed.length || 1;
  const filled = toRange ? { start, step: next - start, N } : { data: [motion.start ?? 0] };
  config.set(key, { ...filled, ...motion, format: toRange ? 'range' : 'list' });
}
</script>

<template>
  <CheckField
    v-for="(title, name) in MOTIONS"
    :key="name"
    :label="`${title} in even steps`"
    :model-value="config.get(`relation.${name}.format`) === 'range'"
    @update:model-value="setFormat(name, $event)"
  />
  <p class="muted">Values are added to a list in the YAML.</p>
</template>
