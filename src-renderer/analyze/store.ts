import { defineStore } from 'pinia';
import { computed, ref, type Ref, shallowRef } from 'vue';
import { baseName, call, messageOf, stemOf } from '../api/index.js';
import { notify } from '../components/index.js';
import {
  type Display,
  type Header,
  type RegionClass,
  sameSize,
  type Scene,
  type StoredView,
  type View,
  viewOf,
  type Workspace,
} from './model.js';

export interface OpenOptions {
  readonly name?: string;
  /** Show it next to the active cube, which stays active; linked with it if their sizes agree. */
  readonly beside?: boolean;
  /** Take the place of this view. */
  readonly replace?: number;
}

/** A spectrum on the plot, in physical values. */
export interface NamedSpectrum {
  readonly name: string;
  readonly colour?: string;
  readonly values: Float64Array;
  readonly wavelengthsNm?: readonly number[];
}

export const EMPTY_WORKSPACE: Workspace = {
  views: [],
  shown: [],
  scenes: [],
  classes: [],
  sections: {},
};

const plain = <T>(value: T): T => JSON.parse(JSON.stringify(value)) as T;

/** Everything that a workspace saves. Its values are replaced, never changed in place, sections excepted. */
export const useAnalyzeStore = defineStore('analyze', () => {
  const views = shallowRef<readonly View[]>([]);
  /** Saved views whose files would not open. They are kept, with their regions, until they are closed. */
  const unavailable = shallowRef<readonly (StoredView & { problem: string })[]>([]);
  const shownIds = shallowRef<readonly number[]>([]);
  const activeId = ref<number>();
  const scenes = shallowRef<readonly Scene[]>([]);
  const classes = shallowRef<RegionClass[]>([]);
  const sections = ref<Record<string, unknown>>({});
  /** The active cube's spectra at the pins; `usePinnedSpectra` keeps them up to date. */
  const pins = shallowRef<readonly NamedSpectrum[]>([]);
  const initialSections: Record<string, unknown> = {};
  // Never reused, since undo and zooms remember scenes that have been closed.
  let lastId = 0;

  const shown = computed(() =>
    shownIds.value.flatMap((id) => views.value.find((view) => view.id === id) ?? []),
  );
  const active = computed<View | undefined>(
    () => shown.value.find(({ id }) => id === activeId.value) ?? shown.value[0],
  );
  const sceneOf = (view?: StoredView): Scene | undefined =>
    scenes.value.find(({ id }) => id === view?.scene);
  const scene = computed(() => sceneOf(active.value));
  const drawn = computed(() => scene.value?.regions ?? []);
  const regions = computed(() => ({ classes: classes.value, regions: drawn.value }));

  /** Without those still as they began, so that opening a panel is not a change to save. */
  const sectionsText = computed(() =>
    JSON.stringify(
      Object.entries(sections.value).filter(
        ([key, value]) => JSON.stringify(value) !== JSON.stringify(initialSections[key]),
      ),
    ),
  );
  const workspace = computed<Workspace>(() => ({
    views: [...views.value, ...unavailable.value].map(({ id, path, name, scene, display }) => ({
      id,
      path,
      name,
      scene,
      display,
    })),
    shown: [...shownIds.value],
    active: activeId.value,
    scenes: [...scenes.value],
    classes: classes.value,
    sections: Object.fromEntries(JSON.parse(sectionsText.value) as [string, unknown][]),
  }));

  function changeView(id: number, changes: Partial<View>): void {
    views.value = views.value.map((view) => (view.id === id ? { ...view, ...changes } : view));
  }

  function changeDisplay(changes: Partial<Display>): void {
    if (active.value)
      changeView(active.value.id, { display: { ...active.value.display, ...changes } });
  }

  function changeScene(changes: Partial<Scene>, id = scene.value?.id): void {
    scenes.value = scenes.value.map((each) => (each.id === id ? { ...each, ...changes } : each));
  }

  function addScene(from?: Scene): number {
    const id = ++lastId;
    scenes.value = [...scenes.value, { regions: [], pins: [], ...from, id }];
    return id;
  }

  function dropUnusedScenes(): void {
    const all = [...views.value, ...unavailable.value];
    scenes.value = scenes.value.filter(({ id }) => all.some((view) => view.scene === id));
  }

  function show(id: number, { beside = false } = {}): void {
    const first = active.value?.id;
    if (beside && first !== undefined) {
      if (!shownIds.value.includes(id)) shownIds.value = [first, id];
      activeId.value = first;
      return;
    }
    if (!shownIds.value.includes(id)) shownIds.value = [id];
    activeId.value = id;
  }

  /** A result of the same size as the cube that it was made from shows the same ground. */
  function sceneFor(header: Header, neighbour?: View, inherited?: Scene): number {
    const inputs = header.provenance?.inputs.map(({ path }) => path) ?? [];
    const candidates = [neighbour, views.value.find(({ path }) => path === inputs[0])];
    return (
      candidates.find((view) => view && sameSize(view.header, header))?.scene ?? addScene(inherited)
    );
  }

  async function open(path: string, options: OpenOptions = {}): Promise<View> {
    const description = await call(
      'viewer.describe',
      { path },
      {
        onWarning: (text) =>
          notify(
            text.replace(path, () => baseName(path)),
            'warning',
          ),
      },
    );
    const isOld = (view: StoredView): boolean =>
      options.replace === undefined ? view.path === description.path : view.id === options.replace;
    const [old, lost] = [views.value.find(isOld), unavailable.value.find(isOld)];
    const isSameFile = old?.path === description.path;
    const neighbour = (options.beside && !isSameFile ? active.value : undefined) ?? old;
    // A recording that has grown keeps its regions.
    const inherited = isSameFile ? sceneOf(old) : undefined;
    const stored = {
      id: (old ?? lost)?.id ?? ++lastId,
      path,
      name:
        options.name ??
        (isSameFile ? old.name : path.includes('#') ? path.replace(/^.*[/\\]/, '') : stemOf(path)),
      scene: lost?.scene ?? sceneFor(description.header, neighbour, inherited),
      display: isSameFile ? old.display : lost?.display,
    };
    const view = viewOf(stored, description);
    unavailable.value = unavailable.value.filter((other) => other !== lost);
    views.value = old
      ? views.value.map((other) => (other === old ? view : other))
      : [...views.value, view];
    dropUnusedScenes();
    show(view.id, options);
    return view;
  }

  function hide(id: number): void {
    const others = shownIds.value.filter((other) => other !== id);
    shownIds.value = others.length > 0 ? others : views.value.slice(-1).map((view) => view.id);
  }

  function close(id: number): void {
    views.value = views.value.filter((view) => view.id !== id);
    unavailable.value = unavailable.value.filter((view) => view.id !== id);
    dropUnusedScenes();
    hide(id);
  }

  /** Joins a view to the active one, bringing its regions along; or parts them, each with a copy. */
  function toggleLink(view: View): void {
    const [own, target] = [sceneOf(view), scene.value];
    if (!own || !target) return;
    if (own === target) return changeView(view.id, { scene: addScene(own) });
    changeScene({ regions: [...new Set([...target.regions, ...own.regions])] });
    changeView(view.id, { scene: target.id });
    dropUnusedScenes();
  }

  /** A panel's own JSON, saved with the workspace. */
  function section<Value>(key: string, initial: Value): Ref<Value> {
    [initialSections[key]] = plain([initial]);
    if (!(key in sections.value)) sections.value[key] = initial;
    return computed({
      get: () => sections.value[key] as Value,
      set: (value) => (sections.value[key] = value),
    });
  }

  async function load(saved: Workspace): Promise<void> {
    const opened = await Promise.all(
      saved.views.map((view) =>
        call('viewer.describe', { path: view.path }).then(
          (description) => viewOf(view, description),
          (error: unknown) => ({ ...view, problem: messageOf(error) }),
        ),
      ),
    );
    lastId = Math.max(lastId, ...[...saved.views, ...saved.scenes].map(({ id }) => id));
    views.value = opened.filter((view) => 'header' in view);
    unavailable.value = opened.filter((view) => 'problem' in view);
    [scenes.value, classes.value, activeId.value] = [saved.scenes, saved.classes, saved.active];
    sections.value = { ...plain(initialSections), ...saved.sections };
    shownIds.value = saved.shown;
    if (shown.value.length === 0) shownIds.value = views.value.slice(0, 1).map(({ id }) => id);
  }

  return {
    views,
    unavailable,
    shown,
    active,
    scenes,
    scene,
    classes,
    regions,
    pins,
    workspace,
    sceneOf,
    open,
    show,
    hide,
    close,
    toggleLink,
    changeDisplay,
    changeScene,
    section,
    load,
    /** Draws a label image over the active cube and those linked with it. */
    showOverlay: (path: string | undefined): void => changeScene({ overlay: path }),
  };
});
