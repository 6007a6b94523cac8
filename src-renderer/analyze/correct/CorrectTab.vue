<script setup lang="ts">
import { useAnalyzeStore } from '../store.js';
import { openFile } from '../../shell/index.js';
import CorrectPanel from './CorrectPanel.vue';

const store = useAnalyzeStore();
</script>

<template>
  <CorrectPanel v-if="store.active" :path="store.active.path" @open="openFile" />
</template>
