<script setup lang="ts">
import { onUnmounted, ref } from 'vue';
import { about, call } from '../api/client.js';
import { desktop } from '../api/connect.js';
import { remember } from '../api/remember.js';
import DialogHost from '../components/dialogs/DialogHost.vue';
import { notify } from '../components/dialogs/notices.js';
import { theme, toggleTheme } from '../components/theme.js';
import { guardClosing } from '../shell/closing.js';
import DropTarget from './DropTarget.vue';
import { chooseAndOpen, openFile, recentFiles } from '../shell/files.js';
import ShortcutList from './ShortcutList.vue';
import { handleKey, runShortcut, useShortcut } from '../shell/shortcuts.js';
import StatusBar from './StatusBar.vue';
import { offerUnfinished } from './unfinished.js';
import { workspace, type WorkspaceId } from '../shell/workspace.js';
import WorkspaceRail from './WorkspaceRail.vue';
import { WORKSPACES } from './workspaces.js';

const showShortcuts = ref(false);

(Object.keys(WORKSPACES) as WorkspaceId[]).forEach((id, index) =>
  useShortcut(`Alt+${index + 1}`, WORKSPACES[id].label, () => (workspace.value = id)),
);
useShortcut('Ctrl+O', 'Open a file', chooseAndOpen);
useShortcut('?', 'This list', () => (showShortcuts.value = true));
window.addEventListener('keydown', handleKey);
onUnmounted(() => window.removeEventListener('keydown', handleKey));

guardClosing();
desktop?.onOpenFile(openFile);
desktop?.onMenu((action) => {
  if (action === 'open') void chooseAndOpen();
  else if (action === 'theme') toggleTheme();
  else if (action === 'shortcuts') showShortcuts.value = true;
  else if (action !== 'export') workspace.value = action;
  else if (!runShortcut('Ctrl+E')) notify('Open a cube in Analyze to export it', 'info');
});

void remember('theme', theme, (saved) => (saved === 'light' ? 'light' : 'dark'));
void call('app.recentFiles', {}).then((paths) => (recentFiles.value = paths));
void offerUnfinished();
if (about.fileToOpen) void openFile(about.fileToOpen);
</script>

<template>
  <DropTarget class="shell">
    <WorkspaceRail @shortcuts="showShortcuts = true" />
    <main>
      <h1 class="unseen">{{ WORKSPACES[workspace].label }}</h1>
      <KeepAlive><component :is="WORKSPACES[workspace].view" :key="workspace" /></KeepAlive>
    </main>
    <StatusBar class="status" />
    <ShortcutList v-if="showShortcuts" @close="showShortcuts = false" />
    <DialogHost />
  </DropTarget>
</template>

<style scoped>
.shell {
  display: grid;
  grid-template: minmax(0, 1fr) auto / auto minmax(0, 1fr);
  height: 100%;
}
.status {
  grid-column: 1 / -1;
}
</style>
