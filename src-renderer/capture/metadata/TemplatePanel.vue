<script setup lang="ts">
import { FactList, PathField } from '../../components/index.js';
import { useTemplateStore } from './template-store.js';

const store = useTemplateStore();
store.template.refresh();
</script>

<template>
  <PathField
    v-model="store.path"
    label="Metadata template"
    :extensions="['json', 'yaml', 'yml']"
    hint="Each recording gets these attributes, and its own time and place. Make a template in Analyze, under Metadata."
    :error="store.template.error?.message"
  />
  <FactList v-if="store.template.result && !store.template.error" :facts="store.template.result" />
</template>
