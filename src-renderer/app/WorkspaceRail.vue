<script setup lang="ts">
import { FolderOpen, Keyboard, Moon, Sun } from '@lucide/vue';
import AppButton from '../components/AppButton.vue';
import { theme, toggleTheme } from '../components/theme.js';
import iconUrl from '../../resources/icon.svg';
import { chooseAndOpen } from '../shell/files.js';
import { workspace } from '../shell/workspace.js';
import { WORKSPACES } from './workspaces.js';

defineEmits<{ shortcuts: [] }>();
</script>

<template>
  <nav aria-label="Workspaces">
    <img :src="iconUrl" alt="Spectrabench" width="30" height="30" />
    <button
      v-for="({ label, icon }, id) in WORKSPACES"
      :key="id"
      type="button"
      class="place"
      :aria-current="workspace === id ? 'page' : undefined"
      @click="workspace = id"
    >
      <component :is="icon" :size="20" :stroke-width="1.7" />
      {{ label }}
    </button>
    <span class="grow" />
    <AppButton kind="quiet" :icon="FolderOpen" label="Open a file" @click="chooseAndOpen" />
    <AppButton
      kind="quiet"
      :icon="theme === 'dark' ? Sun : Moon"
      label="Switch theme"
      @click="toggleTheme"
    />
    <AppButton
      kind="quiet"
      :icon="Keyboard"
      label="Keyboard shortcuts"
      @click="$emit('shortcuts')"
    />
  </nav>
</template>

<style scoped>
nav {
  --control-height: 32px;
  display: flex;
  flex-direction: column;
  align-items: center;
  gap: 4px;
  padding: 6px 5px 8px;
  border-right: 1px solid var(--line);
  background: var(--panel);
}
img {
  margin-bottom: 8px;
}
.place {
  display: grid;
  justify-items: center;
  gap: 4px;
  width: 60px;
  padding: 9px 0 7px;
  border-radius: 8px;
  color: var(--muted);
  font-size: 11px;
  font-weight: 500;
}
.place:hover {
  background: var(--hover);
  color: var(--text);
}
.place[aria-current] {
  background: var(--accent-soft);
  color: var(--accent);
}
</style>
