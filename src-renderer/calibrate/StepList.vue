<script setup lang="ts">
import { Check, TriangleAlert, X } from '@lucide/vue';
import { computed } from 'vue';
import { GRADE_NAMES } from '../components/index.js';
import { STEPS } from './steps.js';
import { useCalibrateStore } from './store.js';

const ICONS = { good: Check, fair: TriangleAlert, poor: X };
const store = useCalibrateStore();
const pages = computed(() => [
  ...STEPS.map(({ name, title }) => ({ name, title, grade: store.reportOf(name)?.verdict.grade })),
  { name: 'review' as const, title: 'Save', grade: undefined },
]);
</script>

<template>
  <ol aria-label="Steps">
    <li v-for="({ name, title, grade }, index) in pages" :key="name">
      <button
        type="button"
        :aria-label="grade ? `${title}: ${GRADE_NAMES[grade]}` : title"
        :aria-current="store.preferences.page === name ? 'step' : undefined"
        :disabled="store.taking.running"
        @click="store.preferences.page = name"
      >
        <span :class="['badge', grade]">
          <component :is="ICONS[grade]" v-if="grade" :size="12" :stroke-width="3" />
          <template v-else>{{ index + 1 }}</template>
        </span>
        {{ title }}
      </button>
    </li>
  </ol>
</template>

<style scoped>
ol {
  display: flex;
  gap: 2px;
  margin: 0;
  padding: 0;
  list-style: none;
  overflow-x: auto;
}
button {
  display: flex;
  align-items: center;
  gap: 7px;
  height: var(--control-height);
  padding: 0 11px 0 6px;
  border-radius: var(--radius);
  white-space: nowrap;
}
button:hover {
  background: var(--hover);
}
button[aria-current] {
  background: var(--accent-soft);
}
.badge {
  display: grid;
  place-items: center;
  width: 19px;
  height: 19px;
  border: 1px solid currentColor;
  border-radius: 50%;
  font-size: 11px;
}
.good {
  color: var(--good);
}
.fair {
  color: var(--warning);
}
.poor {
  color: var(--bad);
}
</style>
