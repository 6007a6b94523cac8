<script setup lang="ts">
import { X } from '@lucide/vue';
import { ref } from 'vue';
import { folderOf } from '../../api/paths.js';
import AppButton from '../AppButton.vue';
import NoticeBox from '../NoticeBox.vue';
import AppDialog from './AppDialog.vue';
import { openPicker, openQuestion } from './ask.js';
import FilePicker from './FilePicker.vue';
import { dismiss, type Notice, notices } from './notices.js';

const lastFolder = ref('');

function picked(path: string | undefined): void {
  if (path) lastFolder.value = folderOf(path);
  openPicker.value?.answer(path);
}

function act(notice: Notice): void {
  dismiss(notice);
  notice.action?.run();
}
</script>

<template>
  <FilePicker
    v-if="openPicker"
    :request="openPicker.request"
    :start-folder="lastFolder"
    @answer="picked"
  />
  <AppDialog
    v-if="openQuestion"
    :title="openQuestion.request.title"
    @close="openQuestion?.answer(false)"
  >
    <p>{{ openQuestion.request.text }}</p>
    <template #actions>
      <AppButton :autofocus="!openQuestion.request.harmless" @click="openQuestion?.answer(false)"
        >Cancel</AppButton
      >
      <AppButton
        :kind="openQuestion.request.harmless ? 'primary' : 'danger'"
        :autofocus="openQuestion.request.harmless"
        @click="openQuestion?.answer(true)"
      >
        {{ openQuestion.request.action }}
      </AppButton>
    </template>
  </AppDialog>
  <section class="notices stack" aria-label="Messages">
    <NoticeBox v-for="notice in notices" :key="notice.text" :kind="notice.kind" class="floating">
      {{ notice.text }}
      <template #actions>
        <AppButton v-if="notice.action" @click="act(notice)">{{ notice.action.label }}</AppButton>
        <AppButton kind="quiet" :icon="X" label="Dismiss" @click="dismiss(notice)" />
      </template>
    </NoticeBox>
  </section>
</template>

<style scoped>
.notices {
  --control-height: 20px;
  position: fixed;
  z-index: 10;
  bottom: 40px;
  /* Clear of the side panel, and of the spectrum on the left. */
  right: 360px;
  width: 400px;
}
.floating {
  border: 1px solid var(--edge);
  box-shadow: var(--shadow);
}
</style>
