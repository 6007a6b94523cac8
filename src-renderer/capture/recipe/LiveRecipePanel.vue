<script setup lang="ts">
import { computed } from 'vue';
import { isResult } from '../../api/index.js';
import {
  CheckField,
  FactList,
  NoticeBox,
  NumberField,
  PathField,
  SelectField,
} from '../../components/index.js';
import { useLiveRecipe } from './live-store.js';

const live = useLiveRecipe();
const isFromAnalyze = computed(() => isResult(live));
const bands = computed(() => {
  const { bands = 0, bandNames, wavelengthsNm } = live.latest?.header ?? {};
  return Array.from({ length: bands }, (_, value) => ({
    value,
    label:
      bandNames?.[value] ??
      (wavelengthsNm ? `${wavelengthsNm[value].toFixed(1)} nm` : `Band ${value}`),
  }));
});
</script>

<template>
  <PathField
    :model-value="isFromAnalyze ? '' : live.path"
    label="Recipe"
    :placeholder="
      isFromAnalyze ? 'The recipe from Analyze' : 'A saved recipe, or an earlier result'
    "
    @update:model-value="live.start"
  />
  <CheckField v-model="live.isOn" label="Colour the waterfall" :disabled="!live.path" />
  <NoticeBox v-if="live.problem" kind="error">{{ live.problem }}</NoticeBox>
  <template v-if="live.latest">
    <SelectField v-if="bands.length > 1" v-model="live.band" label="Show" :options="bands" />
    <NumberField v-model="live.opacity" label="Opacity" :min="0" :max="1" :step="0.05" slider />
    <FactList :facts="{ 'Lines analysed': `${(100 * live.latest.coverage).toFixed(0)} %` }" />
    <NoticeBox v-for="warning in live.latest.warnings" :key="warning" kind="warning">{{
      warning
    }}</NoticeBox>
  </template>
</template>
