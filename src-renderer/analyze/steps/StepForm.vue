<script setup lang="ts">
import { computed } from 'vue';
import { AppButton, CheckField, FormField, NoticeBox } from '../../components/index.js';
import { earlierChoices, isFieldShown, type RecipeStep, type StepDescription } from './model.js';
import SourceField from './SourceField.vue';
import { useRecipe } from './store.js';

const { index, step, about } = defineProps<{
  index: number;
  step: RecipeStep;
  about: StepDescription;
}>();
const recipe = useRecipe();

const titleOf = (each: RecipeStep): string => recipe.describe(each)?.title ?? each.type;
const fields = computed(() =>
  Object.entries(about.fields)
    .filter(([, field]) => isFieldShown(field, step, about))
    .map(([key, field]) => {
      const isEarlier = about.earlier?.includes(key);
      return [
        key,
        isEarlier ? earlierChoices(field, recipe.steps.slice(0, index), titleOf) : field,
      ] as const;
    }),
);
const failure = computed(() => (recipe.failure?.index === index ? recipe.failure : undefined));
const isAtField = computed(() =>
  fields.value.some(
    ([key, { kind }]) => key === failure.value?.field && kind !== 'labels' && kind !== 'spectra',
  ),
);

const setValue = (key: string, value: unknown): void =>
  recipe.change(index, { parameters: { ...step.parameters, [key]: value } });
</script>

<template>
  <p class="muted">{{ about.summary }}</p>
  <NoticeBox v-if="step.model && about.fitsFrom !== 'file'">
    Uses a model that was fitted earlier.
    <template #actions><AppButton @click="recipe.change(index, {})">Fit again</AppButton></template>
  </NoticeBox>
  <template v-for="[key, field] in fields" :key="key">
    <SourceField
      v-if="field.kind === 'labels' || field.kind === 'spectra'"
      :label="field.label"
      :kind="field.kind"
      :model-value="step.parameters?.[key]"
      @update:model-value="setValue(key, $event)"
    />
    <FormField
      v-else
      :field="field"
      :model-value="step.parameters?.[key]"
      :error="failure?.field === key ? failure.message : undefined"
      @update:model-value="setValue(key, $event)"
    />
  </template>
  <CheckField
    v-if="about.fitsFrom === 'scene'"
    :model-value="step.keepFit === true"
    label="Keep this fit"
    hint="Other cubes then get this fit, not their own."
    @update:model-value="recipe.change(index, { keepFit: $event })"
  />
  <NoticeBox v-if="recipe.waiting?.index === index">{{ recipe.waiting.message }}</NoticeBox>
  <NoticeBox v-else-if="failure && !isAtField" kind="error">{{ failure.message }}</NoticeBox>
</template>
