import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { CASSI } from '../../../src-main/schema/simulators/cassi.js';
import { type ResultOf, useQuery } from '../../api/index.js';
import { useConfig } from '../frame/index.js';
import { EXAMPLES } from './examples.js';

export type OpticsView = ResultOf<'cassi.optics'>;

export const useCassiStore = defineStore('cassi', () => {
  const config = useConfig(CASSI, EXAMPLES);
  const model = ref<'physical' | 'compatible'>('physical');
  const shot = ref(0);
  const design = computed(() => ({
    settings: config.value,
    compatible: model.value === 'compatible',
  }));
  const optics = useQuery('cassi.optics', () => design.value);
  const taken = useQuery('cassi.shot', () => ({ ...design.value, shot: shot.value }));
  const error = computed(() => optics.error ?? taken.error);
  return { config, model, shot, design, optics, taken, error };
});
