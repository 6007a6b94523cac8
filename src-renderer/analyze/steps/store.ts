import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { call, isResult, useTask } from '../../api/index.js';
import { notifyError, useUndo } from '../../components/index.js';
import { useAnalyzeStore } from '../store.js';
import {
  type Evaluation,
  lacking,
  type RecipeStep,
  type StepDescription,
  unfitted,
  withRegions,
} from './model.js';

/** Long enough to pass over the keys of one number. */
const SETTLE_MS = 150;

/** The recipe of the workspace, and what each of its steps gives on the input cube. */
export const useRecipe = defineStore('analyze-recipe', () => {
  const analyze = useAnalyzeStore();
  const saved = analyze.section<{ source?: string; steps: RecipeStep[] }>('recipe', { steps: [] });
  const history = useUndo(saved);
  const catalogue = shallowRef<StepDescription[]>([]);
  const evaluation = shallowRef<Evaluation>();
  const chosen = ref(Infinity);
  const task = useTask();
  call('recipes.steps', {}).then((all) => (catalogue.value = all), notifyError);

  const steps = computed(() => saved.value.steps);
  const inputs = computed(() => analyze.views.filter((view) => !isResult(view)));
  const input = computed(() => {
    const named = inputs.value.find(({ path }) => path === saved.value.source);
    const active = inputs.value.find((view) => view === analyze.active);
    return (steps.value.length > 0 ? named : undefined) ?? active ?? inputs.value.at(0);
  });
  const selected = computed({
    get: () => Math.min(chosen.value, steps.value.length - 1),
    set: (index) => (chosen.value = index),
  });
  const describe = ({ type }: RecipeStep): StepDescription | undefined =>
    catalogue.value.find((each) => each.type === type);
  const regions = computed(() => ({
    classes: analyze.classes,
    regions: analyze.sceneOf(input.value)?.regions ?? [],
  }));

  /** The first step that waits for the user. */
  const waiting = computed(() => {
    for (const [index, step] of steps.value.entries()) {
      const about = step.disabled ? undefined : describe(step);
      const message = about && lacking(step, about, regions.value.regions.length > 0);
      if (message) return { index, message };
    }
    return undefined;
  });

  /** As text, so that only a real change asks the engine again. */
  const request = computed(() => {
    if (!input.value || catalogue.value.length === 0) return undefined;
    const ready = steps.value.slice(0, waiting.value?.index).map((step) => {
      const about = describe(step);
      return about ? withRegions(step, about, regions.value) : step;
    });
    return ready.length > 0
      ? JSON.stringify({ source: input.value.path, steps: ready })
      : undefined;
  });
  const answered = ref<string>();

  async function evaluate(): Promise<void> {
    const asked = request.value;
    const result = await task.run(async (hooks) =>
      asked === undefined ? undefined : call('recipes.evaluate', JSON.parse(asked), hooks),
    );
    if (asked === request.value && !task.running)
      [evaluation.value, answered.value] = [result, asked];
  }

  watch(
    request,
    (_now, _before, onStale) => {
      const timer = setTimeout(evaluate, SETTLE_MS);
      onStale(() => clearTimeout(timer));
    },
    { immediate: true },
  );

  const isSettled = computed(() => answered.value === request.value);
  const outcomes = computed(() => evaluation.value?.outcomes ?? []);
  const isComplete = computed(
    () =>
      isSettled.value && !waiting.value && !evaluation.value?.failure && outcomes.value.length > 0,
  );

  /** Stored fits from step `from` on were made for what came before, so they go. */
  function rewrite(next: RecipeStep[], from: number): void {
    const fresh = next.map((step, index) => (index < from ? step : unfitted(step, describe(step))));
    saved.value = { source: input.value?.path, steps: fresh };
  }

  function add(type: string): void {
    rewrite([...steps.value, { type }], Infinity);
    selected.value = Infinity;
  }

  function move(index: number, to: number): void {
    rewrite(
      steps.value.toSpliced(index, 1).toSpliced(to, 0, steps.value[index]),
      Math.min(index, to),
    );
    selected.value = to;
  }

  const change = (index: number, changes: Partial<RecipeStep>): void =>
    rewrite(steps.value.with(index, { ...steps.value[index], ...changes }), index);

  /** What has been trained comes along, so that it is applied to the new cube, not trained again. */
  async function changeInput(source: string): Promise<void> {
    const last = isSettled.value ? outcomes.value.at(-1) : undefined;
    const fitted = last ? (await call('recipes.read', { path: last.path })).steps : [];
    const carried = steps.value.map(
      (step, index) => fitted[outcomes.value.findIndex((each) => each.index === index)] ?? step,
    );
    saved.value = { source, steps: carried };
    const view = inputs.value.find(({ path }) => path === source);
    if (view) analyze.show(view.id);
  }

  async function load(path: string): Promise<void> {
    const recipe = await call('recipes.read', { path });
    rewrite(recipe.steps, Infinity);
    selected.value = Infinity;
  }

  return {
    catalogue,
    steps,
    inputs,
    input,
    selected,
    waiting,
    outcomes,
    isSettled,
    task,
    ...history,
    failure: computed(() => evaluation.value?.failure),
    /** The result of the whole recipe, once every step has given one. */
    final: computed(() => (isComplete.value ? outcomes.value.at(-1) : undefined)),
    wasStopped: computed(() => isSettled.value && request.value !== undefined && !evaluation.value),
    describe,
    evaluate,
    add,
    move,
    change,
    remove: (index: number): void => rewrite(steps.value.toSpliced(index, 1), index),
    changeInput,
    load,
  };
});
