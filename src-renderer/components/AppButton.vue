<script setup lang="ts">
import { LoaderCircle } from '@lucide/vue';
import type { Component } from 'vue';
import { focusUnreadField } from './fields/unread.js';

const { kind = 'plain', pressed = undefined } = defineProps<{
  kind?: 'plain' | 'primary' | 'danger' | 'quiet';
  icon?: Component;
  /** Names a button that shows only its icon. */
  label?: string;
  busy?: boolean;
  /** For a button that stays down. */
  pressed?: boolean;
}>();

/** The main action waits until every number on show is the one that it would use. */
function guard(event: MouseEvent): void {
  if (kind === 'primary' && focusUnreadField(event.target as Element))
    event.stopImmediatePropagation();
}
</script>

<template>
  <button
    type="button"
    :class="['button', kind, { square: !$slots.default }]"
    :aria-label="label"
    :title="label"
    :aria-pressed="pressed"
    @click="guard"
  >
    <LoaderCircle v-if="busy" :size="15" class="spinning" />
    <component :is="icon" v-else-if="icon" :size="15" />
    <slot />
  </button>
</template>

<style scoped>
.button {
  display: inline-flex;
  flex: none;
  align-items: center;
  justify-content: center;
  gap: 6px;
  height: var(--control-height);
  padding: 0 10px;
  border: 1px solid var(--edge);
  border-radius: var(--radius);
  background: var(--raised);
  color: var(--text);
  font-weight: 500;
  white-space: nowrap;
}
.button.grow {
  flex: 1;
}
.square {
  width: var(--control-height);
  padding: 0;
}
.quiet {
  border-color: transparent;
  background: none;
  color: var(--muted);
}
:is(.plain, .quiet):hover:enabled {
  background: var(--hover);
  color: var(--text);
}
.primary,
.danger {
  border-color: transparent;
  background: var(--accent);
  color: var(--on-accent);
  font-weight: 600;
}
.danger {
  background: var(--bad);
}
:is(.primary, .danger):hover:enabled {
  filter: brightness(1.1);
}
:is(.primary, .danger):focus-visible {
  outline-offset: 2px;
}
.button[aria-pressed='true']:enabled {
  border-color: var(--accent);
  background: var(--accent-soft);
  color: var(--accent);
}
.spinning {
  animation: spin 1s steps(12) infinite;
}
@keyframes spin {
  to {
    rotate: 1turn;
  }
}
</style>
