import { computed, type ComputedRef, type Ref } from 'vue';
import { call, type Query, type ResultOf, useQuery } from '../api/index.js';
import { choosePath, notify, saveFile, type Series } from '../components/index.js';
import { CSV_FILES, type Scenario, toSend, USUAL_SKY } from './scenario.js';

export interface SkySettings {
  scenario: Scenario;
  sixs: boolean;
}

export interface Sky {
  readonly query: Query<ResultOf<'atmosphere.model'>>;
  /** Radiance over white, grey and black ground. */
  readonly series: ComputedRef<readonly Series[]>;
  readonly sun: ComputedRef<string | undefined>;
  /** Whether the form shows the error beside a field of its own. */
  readonly isErrorInForm: ComputedRef<boolean>;
  load(): Promise<void>;
  save(): Promise<void>;
}

const FORM_FIELDS = /^(latitude|longitude|time|sun_zenith|aot|water|ozone|sensor|ground)/;

/** A modelled sky that follows its settings while `isOn`. */
export function useSky(settings: Ref<SkySettings>, isOn: () => boolean): Sky {
  const request = (): SkySettings => ({
    scenario: toSend(settings.value.scenario),
    sixs: settings.value.sixs,
  });
  const query = useQuery('atmosphere.model', () => (isOn() ? request() : undefined));
  const report = computed(() => (query.error ? undefined : query.result?.report));

  async function load(): Promise<void> {
    const filters = [{ name: 'Scenarios', extensions: ['json', 'yml', 'yaml'] }];
    const path = await choosePath({ mode: 'open', title: 'Open a scenario', filters });
    if (!path) return;
    const onWarning = (message: string): void => notify(message, 'warning');
    const read = toSend(await call('atmosphere.readScenario', { path }, { onWarning }));
    // The sliders show what the model would take for the values that the file leaves out.
    const used = await call('atmosphere.model', { scenario: read }).catch(() => undefined);
    const { water_above_ground_g_cm2, ...shown } = { ...USUAL_SKY, ...used?.amounts, ...read };
    settings.value = { ...settings.value, scenario: shown };
  }

  async function save(): Promise<void> {
    await saveFile({
      title: 'Save the illumination table',
      defaultPath: 'sky.csv',
      filters: CSV_FILES,
      write: (target) => call('atmosphere.save', { ...request(), ...target }),
    });
  }

  return {
    query,
    series: computed(() => report.value?.charts?.[0].series ?? []),
    sun: computed(() => report.value?.facts?.[0].value),
    isErrorInForm: computed(() => FORM_FIELDS.test(query.error?.field ?? '')),
    load,
    save,
  };
}
