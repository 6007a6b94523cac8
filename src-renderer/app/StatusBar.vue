<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed } from 'vue';
import { call, connected } from '../api/client.js';
import { useStream } from '../api/use-stream.js';
import AppButton from '../components/AppButton.vue';
import ProgressBar from '../components/ProgressBar.vue';
import { warnBeforeClosing } from '../shell/closing.js';
import { statusItems } from '../shell/status.js';

const jobStream = useStream('app.jobs', () => ({}));
const jobs = computed(() => (connected.value && jobStream.latest) || []);
warnBeforeClosing(() => jobs.value.length > 0);
</script>

<template>
  <footer aria-label="Status">
    <span v-if="!connected" class="item bad" role="alert">
      The connection to the engine was lost. Reload the window, or start Spectrabench again.
    </span>
    <template v-else>
      <span v-for="{ label, value, tone } in statusItems" :key="label" class="item">
        <span class="muted">{{ label }}</span>
        <span :class="['clipped', tone]">{{ value }}</span>
      </span>
    </template>
    <span class="grow" />
    <span v-for="job in jobs" :key="job.id" class="item job" :title="job.message">
      <span class="clipped">{{ job.title }}</span>
      <ProgressBar class="progress" :label="job.title" :fraction="job.fraction" />
      <AppButton
        kind="quiet"
        :icon="X"
        :label="`Cancel ${job.title}`"
        @click="call('app.cancelJob', { id: job.id })"
      />
    </span>
  </footer>
</template>

<style scoped>
footer {
  --control-height: 24px;
  display: flex;
  align-items: center;
  gap: 18px;
  height: 27px;
  padding: 0 12px;
  border-top: 1px solid var(--line);
  background: var(--panel);
  font-size: 12px;
  font-variant-numeric: tabular-nums;
  white-space: nowrap;
}
.item {
  display: flex;
  align-items: center;
  gap: 6px;
  min-width: 0;
}
.job {
  flex-shrink: 100;
  min-width: 140px;
}
.progress {
  flex: none;
  width: 70px;
}
.good {
  color: var(--good);
}
.warning {
  color: var(--warning);
}
.bad {
  color: var(--bad);
  font-weight: 600;
}
</style>
