<script setup lang="ts">
import { Camera, FolderInput, FolderOpen, Redo2, Save, Undo2 } from '@lucide/vue';
import { computed, ref } from 'vue';
import { call } from '../../api/index.js';
import {
  AppButton,
  choosePath,
  NoticeBox,
  PanelSection,
  SelectField,
  TaskStatus,
} from '../../components/index.js';
import { useShortcut, workspace } from '../../shell/index.js';
import { useAnalyzeStore } from '../store.js';
import BatchDialog from './BatchDialog.vue';
import { saveBeside } from './export.js';
import { useLiveRecipe } from '../../capture/recipe/live-store.js';
import StepForm from './StepForm.vue';
import StepList from './StepList.vue';
import StepResult from './StepResult.vue';
import { useRecipe } from './store.js';
import { useComparison } from './use-comparison.js';

const AGAINST = [
  { value: 'input', label: 'The input' },
  { value: 'previous', label: 'The step before' },
] as const;

const [analyze, recipe] = [useAnalyzeStore(), useRecipe()];
const against = useComparison();
const isBatching = ref(false);
const step = computed(() => recipe.steps.at(recipe.selected));
const about = computed(() => step.value && recipe.describe(step.value));
const outcome = computed(() => recipe.outcomes.find(({ index }) => index === recipe.selected));
const inputs = computed(() =>
  recipe.inputs.map(({ path, name }) => ({ value: path, label: name })),
);
/** The cube on screen, when the steps and their results are about another. */
const stranger = computed(() =>
  analyze.shown.some(({ scene }) => scene === recipe.input?.scene)
    ? undefined
    : recipe.inputs.find((view) => view === analyze.active),
);

async function open(): Promise<void> {
  const path = await choosePath({ mode: 'open', title: 'Open a recipe, or an earlier result' });
  if (path) await recipe.load(path);
}

const save = (result: string, source: string): Promise<void> =>
  saveBeside(
    source,
    { title: 'Save the recipe', suffix: 'recipe', extensions: ['json'] },
    (target) => call('recipes.save', { result, ...target }),
  );

function runLive(result: string): void {
  useLiveRecipe().start(result);
  workspace.value = 'capture';
}

useShortcut('Ctrl+Z', 'Undo a change of the recipe', recipe.undo);
useShortcut('Ctrl+Shift+Z', 'Redo it', recipe.redo);
</script>

<template>
  <div v-if="recipe.input">
    <PanelSection title="Steps">
      <template #actions>
        <AppButton
          kind="quiet"
          :icon="Undo2"
          label="Undo"
          :disabled="!recipe.canUndo"
          @click="recipe.undo"
        />
        <AppButton
          kind="quiet"
          :icon="Redo2"
          label="Redo"
          :disabled="!recipe.canRedo"
          @click="recipe.redo"
        />
        <AppButton kind="quiet" :icon="FolderOpen" label="Open a recipe" @click="open" />
        <AppButton
          kind="quiet"
          :icon="Save"
          label="Save the recipe"
          :disabled="!recipe.final"
          @click="save(recipe.final!.path, recipe.input.path)"
        />
      </template>
      <SelectField
        v-if="inputs.length > 1"
        :model-value="recipe.input.path"
        label="Input"
        :options="inputs"
        @update:model-value="recipe.changeInput"
      />
      <NoticeBox v-if="stranger">
        These steps work on {{ recipe.input.name }}, not on the cube that is shown.
        <template #actions
          ><AppButton @click="recipe.changeInput(stranger.path)">Use it</AppButton></template
        >
      </NoticeBox>
      <p v-if="recipe.steps.length === 0" class="muted">
        Steps run in order and leave the file as it is. The same list then runs on a folder, or live
        on the camera.
      </p>
      <StepList />
      <div v-if="recipe.steps.length > 0" class="row">
        <AppButton
          class="grow"
          :icon="FolderInput"
          :disabled="!recipe.final"
          @click="isBatching = true"
          >Run on a folder…</AppButton
        >
        <AppButton
          class="grow"
          :icon="Camera"
          :disabled="!recipe.final"
          @click="runLive(recipe.final!.path)"
          >Run live</AppButton
        >
      </div>
    </PanelSection>
    <PanelSection v-if="step && about" :title="about.title">
      <StepForm
        :key="`${recipe.selected} ${step.type}`"
        :index="recipe.selected"
        :step="step"
        :about="about"
      />
      <TaskStatus :task="recipe.task" />
      <AppButton v-if="recipe.wasStopped && !recipe.task.running" @click="recipe.evaluate"
        >Compute again</AppButton
      >
      <NoticeBox v-if="recipe.failure && recipe.failure.index < recipe.selected" kind="warning">
        Step {{ recipe.failure.index + 1 }} failed: {{ recipe.failure.message }}
      </NoticeBox>
    </PanelSection>
    <PanelSection
      v-if="outcome && about"
      title="Result"
      :inert="!recipe.isSettled"
      :class="{ stale: !recipe.isSettled }"
    >
      <StepResult :outcome="outcome" :about="about">
        <SelectField
          v-if="recipe.outcomes.length > 1"
          v-model="against"
          label="Show beside"
          :options="AGAINST"
        />
      </StepResult>
    </PanelSection>
    <BatchDialog
      v-if="isBatching && recipe.final"
      :recipe="recipe.final.path"
      :source="recipe.input.path"
      :gives-table="Boolean(recipe.final.table)"
      @close="isBatching = false"
    />
  </div>
  <PanelSection v-else title="Steps"
    ><p class="muted">Open a cube for the recipe to run on.</p></PanelSection
  >
</template>

<style scoped>
.stale {
  opacity: 0.5;
}
</style>
