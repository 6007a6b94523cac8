import { computed, type Ref, ref, watch } from 'vue';
import { isResult } from '../../api/index.js';
import { notifyError } from '../../components/index.js';
import type { View } from '../model.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import { type Outcome } from './model.js';
import { useRecipe } from './store.js';

type Role = 'Before' | 'After';

/** Keeps the selected step's result on screen, beside the input or the step before it. */
export function useComparison(): Ref<'input' | 'previous'> {
  const [analyze, session, recipe] = [useAnalyzeStore(), useSession(), useRecipe()];
  const against = ref<'input' | 'previous'>('input');
  const viewsIn = (role: Role): Pick<View, 'id' | 'path'>[] =>
    [...analyze.views, ...analyze.unavailable].filter(
      (view) => isResult(view) && view.name.startsWith(role),
    );
  const titleOf = ({ index }: Outcome): string => recipe.describe(recipe.steps[index])?.title ?? '';

  const pair = computed(() => {
    // A table is no picture, so the last picture before it stays in sight.
    const reached = recipe.outcomes.filter(
      ({ index, table }) => index <= recipe.selected && !table,
    );
    return {
      after: reached.at(-1),
      before: against.value === 'previous' ? reached.at(-2) : undefined,
    };
  });

  async function place(
    role: Role,
    outcome: Outcome | undefined,
    title: string,
  ): Promise<View | undefined> {
    const [old] = viewsIn(role);
    if (!outcome) return void (old && analyze.close(old.id));
    return analyze.open(outcome.path, { name: `${role} ${title}`, beside: true, replace: old?.id });
  }

  async function show(): Promise<void> {
    const { input } = recipe;
    const { before, after } = pair.value;
    if (!input || !recipe.isSettled) return;
    const title = after ? titleOf(after) : '';
    // A result is linked with the cube that is active as it opens.
    if (after) analyze.show(input.id);
    const right = await place('After', after, title);
    const left = (await place('Before', before, title)) ?? input;
    if (!right) return;
    analyze.show(left.id);
    analyze.show(right.id, { beside: true });
  }

  let showing = Promise.resolve();
  let shownKey = '';
  watch(
    () => [pair.value.before?.path, pair.value.after?.path, recipe.isSettled, session.panel],
    ([before, after]) => {
      // From another panel, a result is brought up to date only while it is in sight.
      const isWanted = session.panel === 'recipe' || analyze.shown.some(isResult);
      const key = [before, after].join();
      const isShown = key === shownKey && analyze.shown.some(({ path }) => path === after);
      if (!isWanted || isShown || !recipe.isSettled) return;
      shownKey = key;
      showing = showing.then(show).catch(notifyError);
    },
    { immediate: true },
  );
  return against;
}
