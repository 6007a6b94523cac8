import { defineStore } from 'pinia';
import { type Component, defineAsyncComponent, ref } from 'vue';
import { SIMULATORS } from '../../../src-main/schema/simulators/index.js';
import { remember } from '../../api/index.js';

export interface Instrument {
  readonly id: string;
  readonly label: string;
  readonly editor: Component;
}

const EDITORS = import.meta.glob<{ default: Component }>(['../*/*Editor.vue', '!./*']);

/** Each simulator's editor is in the folder of its id, and loads on first use. */
export const INSTRUMENTS: readonly Instrument[] = SIMULATORS.flatMap(({ id, label }) =>
  Object.entries(EDITORS)
    .filter(([file]) => file.startsWith(`../${id}/`))
    .map(([, load]) => ({ id, label, editor: defineAsyncComponent(load) })),
);

export const useChosenInstrument = defineStore('simulate', () => {
  const id = ref('cassi');
  void remember('simulate-instrument', id, (saved) => INSTRUMENTS.find((i) => i.id === saved)?.id);
  return { id };
});
