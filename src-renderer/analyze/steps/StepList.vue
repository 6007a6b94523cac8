<script setup lang="ts">
import { ArrowDown, ArrowUp, CircleAlert, Trash2 } from '@lucide/vue';
import { computed } from 'vue';
import { AppButton } from '../../components/index.js';
import type { Outcome } from './model.js';
import { useRecipe } from './store.js';

const recipe = useRecipe();
const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

function kindOf({ table, isLabels, bands }: Outcome): string {
  if (table) return counted(table.rows, 'row');
  return isLabels ? 'labels' : counted(bands, 'band');
}

const rows = computed(() =>
  recipe.steps.map((step, index) => {
    const outcome = recipe.outcomes.find((each) => each.index === index);
    return {
      title: recipe.describe(step)?.title ?? step.type,
      isOn: !step.disabled,
      needsCare: recipe.failure?.index === index || recipe.waiting?.index === index,
      result: outcome && kindOf(outcome),
    };
  }),
);
const groups = computed(() => [...new Set(recipe.catalogue.map(({ group }) => group))]);

function add({ target }: Event): void {
  const list = target as HTMLSelectElement;
  recipe.add(list.value);
  list.value = '';
}
</script>

<template>
  <ul v-if="rows.length > 0" aria-label="Steps">
    <li v-for="(row, index) in rows" :key="index" :class="{ current: index === recipe.selected }">
      <input
        type="checkbox"
        :checked="row.isOn"
        :aria-label="`Use step ${index + 1}, ${row.title}`"
        @change="recipe.change(index, { disabled: row.isOn })"
      />
      <button
        type="button"
        :class="['name grow clipped', { muted: !row.isOn }]"
        :aria-current="index === recipe.selected"
        @click="recipe.selected = index"
      >
        {{ index + 1 }}. {{ row.title }}
      </button>
      <CircleAlert
        v-if="row.needsCare"
        :size="15"
        class="care"
        role="img"
        aria-label="Needs attention"
      />
      <template v-if="index === recipe.selected">
        <AppButton
          kind="quiet"
          :icon="ArrowUp"
          label="Move the step up"
          :disabled="index === 0"
          @click="recipe.move(index, index - 1)"
        />
        <AppButton
          kind="quiet"
          :icon="ArrowDown"
          label="Move the step down"
          :disabled="index === rows.length - 1"
          @click="recipe.move(index, index + 1)"
        />
        <AppButton
          kind="quiet"
          :icon="Trash2"
          label="Remove the step"
          @click="recipe.remove(index)"
        />
      </template>
      <span v-else class="muted result">{{ row.result }}</span>
    </li>
  </ul>
  <select class="control" aria-label="Add a step" @change="add">
    <option value="" selected disabled>Add a step…</option>
    <optgroup v-for="group in groups" :key="group" :label="group">
      <option
        v-for="{ type, title } in recipe.catalogue.filter((step) => step.group === group)"
        :key="type"
        :value="type"
      >
        {{ title }}
      </option>
    </optgroup>
  </select>
</template>

<style scoped src="../list.css"></style>
<style scoped>
.care {
  flex: none;
  color: var(--warning);
}
.result {
  padding-right: 4px;
  white-space: nowrap;
}
</style>
