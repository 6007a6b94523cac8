<script setup lang="ts">
import { computed } from 'vue';
import { call, useStream, useTask } from '../../api/index.js';
import { AppButton, NoticeBox, TextField } from '../../components/index.js';
import { useCaptureStore } from '../store.js';

const store = useCaptureStore();
const status = useStream('capture.switchStatus', () => ({}));
const task = useTask();
const armed = computed(() => status.latest?.switch);

const toggle = (): Promise<unknown> =>
  task.run(() =>
    armed.value
      ? call('capture.disarmSwitch', {})
      : call('capture.armSwitch', { ...store.recordInput, switch: store.preferences.switch }),
  );
</script>

<template>
  <TextField
    v-model="store.preferences.switch"
    label="Pin"
    :disabled="Boolean(armed)"
    hint="To ground: gpio:17,pull-up,active-low"
    :error="task.error?.message"
  />
  <AppButton :disabled="task.running || !store.preferences.switch" @click="toggle">
    {{ armed ? 'Disarm' : 'Arm' }}
  </AppButton>
  <p class="muted" role="status">
    <template v-if="armed">{{ armed }} is {{ status.latest?.isOn ? 'on' : 'off' }}.</template>
    Records while the switch is on, as Recording was set when you armed it.
  </p>
  <NoticeBox v-if="status.latest?.problem" kind="warning">{{ status.latest.problem }}</NoticeBox>
</template>
