import { type Ref, watch } from 'vue';
import { call } from './client.js';
import { keeper } from './keep.js';

/**
 * Keeps a JSON value across restarts. Settles once what was saved has been put in `state`.
 * `revive` checks or migrates the saved value, which an earlier release may have written.
 */
export async function remember<Value>(
  key: string,
  state: Ref<Value>,
  revive: (saved: unknown) => Value | undefined = (saved) => saved as Value,
): Promise<void> {
  const { keepSoon } = keeper(() => call('app.saveState', { key, value: state.value }));
  let isChanged = false;
  const onChange = (): void => {
    isChanged = true;
    keepSoon();
  };
  watch(state, onChange, { deep: true });
  const saved = await call('app.loadState', { key });
  if (saved !== undefined && !isChanged) state.value = revive(saved) ?? state.value;
}
