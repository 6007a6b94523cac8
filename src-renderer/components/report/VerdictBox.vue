<script setup lang="ts">
import type { Verdict } from '../../../src-main/schema/report.js';
import NoticeBox from '../NoticeBox.vue';
import { GRADE_NAMES } from './grades.js';

const NOTICE_KINDS = { good: 'good', fair: 'warning', poor: 'error' } as const;

defineProps<{ verdict: Verdict; title?: string }>();
</script>

<template>
  <NoticeBox :kind="NOTICE_KINDS[verdict.grade]">
    <p>
      <strong>{{ title ?? GRADE_NAMES[verdict.grade] }}.</strong> {{ verdict.summary }}.
    </p>
    <p v-for="note in verdict.notes" :key="note">{{ note }}.</p>
    <template #actions><slot /></template>
  </NoticeBox>
</template>
