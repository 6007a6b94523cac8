<script setup lang="ts">
import type { Query } from '../api/use-query.js';
import type { Task } from '../api/use-task.js';
import AppButton from './AppButton.vue';
import NoticeBox from './NoticeBox.vue';
import ProgressBar from './ProgressBar.vue';
import WarningList from './WarningList.vue';

defineProps<{ task: Task | Query<unknown> }>();
</script>

<template>
  <div v-if="task.running && 'cancel' in task" class="row">
    <div class="grow">
      <p v-if="task.message" class="muted clipped">{{ task.message }}</p>
      <ProgressBar label="Progress" :fraction="task.fraction" />
    </div>
    <AppButton kind="quiet" @click="task.cancel()">Cancel</AppButton>
  </div>
  <NoticeBox v-if="task.error" kind="error">{{ task.error.message }}</NoticeBox>
  <WarningList :warnings="task.warnings" />
</template>
