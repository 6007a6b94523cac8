<script setup lang="ts" generic="View extends string">
import { computed, defineAsyncComponent, ref } from 'vue';
import { isWithin, type Section, settingsIn } from '../../../src-main/schema/form.js';
import {
  AppButton,
  ChoiceButtons,
  type Choices,
  FormField,
  NoticeBox,
  PanelSection,
  TabBar,
  WarningList,
  WorkspaceLayout,
} from '../../components/index.js';
import ConfigBar from './ConfigBar.vue';
import { INSTRUMENTS, useChosenInstrument } from './instruments.js';
import { keyIn } from './spelling.js';
import type { Config } from './use-config.js';
import { spanOf } from './yaml-text.js';

const YamlPane = defineAsyncComponent(() => import('./YamlPane.vue'));

const props = defineProps<{
  config: Config;
  /** In place of the simulator's own. */
  sections?: readonly Section[];
  /** The tabs above the results. */
  views: Choices<View>;
  /** What the engine refused, as in a query's or a task's `error`. */
  error?: { readonly message: string; readonly field?: string };
  warnings?: readonly string[];
  /** An opened file replaces only the top-level keys that it has. */
  merges?: boolean;
}>();
const view = defineModel<View>('view', { required: true });

const chosen = useChosenInstrument();
const instruments = INSTRUMENTS.map(({ id, label }) => ({ value: id, label }));
const mode = ref<'Form' | 'YAML'>('Form');
const text = computed({
  get: () => props.config.text,
  set: (text) => props.config.setText(text),
});
const trouble = computed(() => props.config.problem ?? props.error);
const mistake = computed(() => {
  const { config, error } = props;
  const key = error?.field && keyIn(config.value, config.simulator, error.field);
  const span = key ? spanOf(config.text, key) : undefined;
  return config.problem ?? (span && error ? { ...span, message: error.message } : undefined);
});
const form = computed(() =>
  (props.sections ?? props.config.simulator.sections).map((section) => ({
    ...section,
    settings: settingsIn(section, props.config.settings).filter(({ applies }) => applies),
  })),
);
const errorAt = (key: string): string | undefined =>
  isWithin(props.error?.field, key) ? props.error?.message : undefined;
</script>

<template>
  <WorkspaceLayout panel-label="Instrument" :panel-width="mode === 'YAML' ? 420 : 344">
    <template #toolbar>
      <TabBar v-model="view" label="Results" :options="views" />
      <span class="grow" />
      <slot name="toolbar" />
    </template>
    <NoticeBox v-if="trouble" kind="error" class="trouble"
      >{{ trouble.message
      }}<template v-if="config.problem && mode === 'Form'" #actions
        ><AppButton @click="mode = 'YAML'">Show the YAML</AppButton></template
      ></NoticeBox
    >
    <WarningList v-else :warnings="warnings ?? []" />
    <div :class="['results', 'grow', { stale: trouble }]"><slot /></div>

    <template #panel-top>
      <div class="top stack">
        <ChoiceButtons v-model="chosen.id" label="Instrument" :options="instruments" />
        <div class="row">
          <ChoiceButtons v-model="mode" label="Edit as" :options="['Form', 'YAML']" />
          <ConfigBar :config="config" :merges="merges" />
        </div>
      </div>
    </template>
    <template #panel>
      <YamlPane
        v-if="mode === 'YAML'"
        v-model="text"
        :history="config.history"
        :mistake="mistake"
      />
      <fieldset v-else :disabled="config.problem !== undefined">
        <slot name="form-top" />
        <PanelSection
          v-for="section in form"
          :key="section.title"
          :title="section.title"
          :closed="section.closed"
          :demanded="section.settings.some(({ key }) => errorAt(key))"
        >
          <FormField
            v-for="{ key, field, value } in section.settings"
            :key="key"
            :field="field"
            :model-value="value"
            :error="errorAt(key)"
            @update:model-value="config.set(key, $event)"
          />
          <slot name="section" :title="section.title" />
        </PanelSection>
      </fieldset>
    </template>
    <template v-if="$slots.actions" #panel-bottom><slot name="actions" /></template>
  </WorkspaceLayout>
</template>

<style scoped>
.top {
  padding: 8px 12px;
  border-bottom: 1px solid var(--line);
}
.trouble {
  --control-height: 20px;
}
.results {
  display: flex;
  flex-direction: column;
  gap: 8px;
}
.stale :deep(:is(canvas, svg:not(.lucide))) {
  opacity: 0.45;
}
fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}
</style>
