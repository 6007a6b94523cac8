import { computed, markRaw, type Raw, ref, shallowRef, watch } from 'vue';
import { type Setting, settingsOf, valueAt } from '../../../src-main/schema/form.js';
import type { Simulator } from '../../../src-main/schema/simulators/simulator.js';
import { remember } from '../../api/index.js';
import { type Undo, useUndo } from '../../components/index.js';
import { inOurSpelling, keyIn } from './spelling.js';
import { type Parsed, parseSettings, type Settings, withValue } from './yaml-text.js';

/** An instrument's settings. The YAML text is the one copy; the form reads and edits it. */
export interface Config {
  readonly simulator: Simulator;
  readonly text: string;
  /** The last text that parsed, as plain data. It keeps its identity until a value changes. */
  readonly value: Settings;
  /** Each described setting, with the value that the engine will use. */
  readonly settings: readonly Setting[];
  /** Why the present text does not parse. */
  readonly problem: Parsed['problem'];
  /** Named texts to start from. */
  readonly examples: Readonly<Record<string, string>>;
  readonly history: Undo;
  setText(text: string): void;
  /** What the text gives for a dotted key, however it spells either. */
  get(key: string): unknown;
  /** `undefined` removes the key. Does nothing while the text does not parse. */
  set(key: string, value: unknown): void;
}

/**
 * Opens on the first example, or on the text of the last session. `complete` adds to the settings
 * what only the engine can tell, such as a catalogue's figures.
 */
export function useConfig(
  simulator: Simulator,
  examples: Record<string, string>,
  complete = (described: Setting[]): Setting[] => described,
): Raw<Config> {
  const stored = ref({ formatVersion: 1, text: Object.values(examples)[0] });
  const parsed = computed(() => parseSettings(stored.value.text));
  const file = shallowRef<Settings>({});
  watch(
    parsed,
    ({ value }) => {
      if (value && JSON.stringify(value) !== JSON.stringify(file.value)) file.value = value;
    },
    { immediate: true, flush: 'sync' },
  );
  const given = computed(() => inOurSpelling(file.value, simulator));
  const settings = computed(() => complete(settingsOf(simulator.settings, given.value)));
  const history = useUndo(stored);
  void remember(`simulate-${simulator.id}`, stored, (saved) => {
    const { formatVersion, text } = (saved ?? {}) as Partial<typeof stored.value>;
    return formatVersion === 1 && typeof text === 'string' ? { formatVersion, text } : undefined;
  }).then(history.forget);

  return markRaw({
    simulator,
    get text() {
      return stored.value.text;
    },
    setText(text: string) {
      stored.value.text = text;
    },
    get value() {
      return file.value;
    },
    get settings() {
      return settings.value;
    },
    get problem() {
      return parsed.value.problem;
    },
    examples,
    history,
    get: (key: string) => valueAt(given.value, key),
    set(key: string, value: unknown) {
      if (parsed.value.problem) return;
      stored.value.text = withValue(stored.value.text, keyIn(file.value, simulator, key), value);
    },
  });
}
