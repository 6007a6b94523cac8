<script setup lang="ts">
import { SunMedium } from '@lucide/vue';
import { call, useTask } from '../../api/index.js';
import { AppButton, NoticeBox, TaskStatus } from '../../components/index.js';
import CameraPicker from '../CameraPicker.vue';
import ProfileField from '../ProfileField.vue';
import SettingsForm from '../SettingsForm.vue';
import { useCaptureStore } from '../store.js';
import { MAIN_SETTINGS } from './main-settings.js';

const store = useCaptureStore();
const exposing = useTask();
const autoExpose = (): Promise<unknown> =>
  exposing.run((hooks) =>
    store.hold('finding the exposure', () =>
      call('capture.autoExpose', { onWhiteTile: true }, { ...hooks, onProgress: undefined }),
    ),
  );
</script>

<template>
  <CameraPicker />
  <ProfileField v-if="store.camera?.hasFeatures" />
  <SettingsForm :only="MAIN_SETTINGS" />
  <NoticeBox v-if="store.setting.error && !store.setting.error.field" kind="error">{{
    store.setting.error.message
  }}</NoticeBox>
  <p v-for="warning in store.setting.warnings" :key="warning" class="muted">{{ warning }}</p>
  <AppButton
    v-if="store.values.exposureMs !== undefined"
    :icon="SunMedium"
    :disabled="store.isLocked"
    @click="autoExpose"
  >
    Auto exposure on the white tile
  </AppButton>
  <TaskStatus :task="exposing" />
</template>
