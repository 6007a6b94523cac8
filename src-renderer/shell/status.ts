import { computed, onScopeDispose, shallowReactive } from 'vue';

export interface StatusItem {
  readonly label: string;
  readonly value: string;
  readonly tone?: 'good' | 'warning' | 'bad';
}

const sources = shallowReactive(new Set<() => readonly StatusItem[]>());

export const statusItems = computed(() => [...sources].flatMap((source) => source()));

/** Shows items in the status bar, in every workspace, for as long as the calling store lives. */
export function useStatusItems(source: () => readonly StatusItem[]): void {
  sources.add(source);
  onScopeDispose(() => sources.delete(source));
}
