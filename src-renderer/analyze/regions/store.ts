import { defineStore } from 'pinia';
import { computed, markRaw, ref, shallowRef } from 'vue';
import { call, useTask } from '../../api/index.js';
import { classOf, notify, unusedColour } from '../../components/index.js';
import { type DrawnRegion, type Pixel, type RegionClass, type RegionShape } from '../model.js';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';

const MAX_UNDO_STEPS = 200;
const MAX_CLASSES = 255;

interface Snapshot {
  readonly classes: RegionClass[];
  readonly regions: ReadonlyMap<number, DrawnRegion[]>;
}

/** Edits of classes and regions, with undo. */
export const useRegions = defineStore('analyze-regions', () => {
  const [store, session] = [useAnalyzeStore(), useSession()];
  const chosenLabel = ref(1);
  /** The class that the tools draw; 0 erases. */
  const label = computed({
    get: () => Math.min(chosenLabel.value, Math.max(1, store.classes.length)),
    set: (value) => (chosenLabel.value = value),
  });
  const past = shallowRef<Snapshot[]>([]);
  const future = shallowRef<Snapshot[]>([]);
  const task = useTask();

  const snapshot = (): Snapshot => ({
    classes: store.classes,
    regions: new Map(store.scenes.map(({ id, regions }) => [id, regions])),
  });

  function beginEdit(): void {
    [past.value, future.value] = [[...past.value.slice(-MAX_UNDO_STEPS), snapshot()], []];
  }

  function travel(from: typeof past, to: typeof past): void {
    const target = from.value.at(-1);
    if (!target) return;
    [from.value, to.value] = [from.value.slice(0, -1), [...to.value, snapshot()]];
    store.classes = target.classes;
    store.scenes = store.scenes.map((scene) => ({
      ...scene,
      regions: (target.regions.get(scene.id) ?? scene.regions).filter(
        (region) => region.label <= target.classes.length,
      ),
    }));
  }

  function appendClass(given: Partial<RegionClass> = {}): number {
    const { classes } = store;
    if (classes.length >= MAX_CLASSES)
      throw new Error(`A workspace holds at most ${MAX_CLASSES} classes`);
    let number = classes.length + 1;
    while (classes.some(({ name }) => name === `Class ${number}`)) number++;
    store.classes = [
      ...classes,
      { name: `Class ${number}`, colour: unusedColour(classes), ...given },
    ];
    return store.classes.length;
  }

  function addClass(): void {
    beginEdit();
    label.value = appendClass();
  }

  function changeClass(which: number, changes: Partial<RegionClass>): void {
    beginEdit();
    store.classes = store.classes.with(which - 1, { ...store.classes[which - 1], ...changes });
  }

  /** Its regions go too, on every cube. */
  function removeClass(which: number): void {
    beginEdit();
    store.scenes = store.scenes.map((scene) => ({
      ...scene,
      regions: scene.regions
        .filter((region) => region.label !== which)
        .map((region) => (region.label > which ? { ...region, label: region.label - 1 } : region)),
    }));
    store.classes = store.classes.toSpliced(which - 1, 1);
  }

  function append(regions: DrawnRegion[], sceneId?: number): void {
    const before = store.scenes.find(({ id }) => id === sceneId)?.regions ?? [];
    // Raw, so that a deep watcher does not walk through a mask's runs.
    store.changeScene({ regions: [...before, ...regions.map(markRaw)] }, sceneId);
  }

  function add(shape: RegionShape, sceneId = store.scene?.id): void {
    beginEdit();
    if (label.value > store.classes.length) appendClass();
    append([{ label: label.value, shape }], sceneId);
  }

  /** With no changes, removes it. */
  function changeRegion(index: number, changes?: Partial<DrawnRegion>): void {
    beginEdit();
    const { regions } = store.regions;
    store.changeScene({
      regions: changes
        ? regions.with(index, markRaw({ ...regions[index], ...changes }))
        : regions.toSpliced(index, 1),
    });
  }

  async function grow(pixel: Pixel): Promise<void> {
    const { path, scene } = store.active!;
    const maxAngle = session.growAngle;
    const mask = await task.run((hooks) =>
      call('viewer.grow', { path, ...pixel, maxAngle }, hooks),
    );
    if (mask) add({ ...mask, note: `Grown to ${maxAngle} rad` }, scene);
  }

  async function addSelection(note: string): Promise<void> {
    const { path, scene } = store.active!;
    const limits = session.selection ?? [];
    const mask = await task.run((hooks) => call('viewer.threshold', { path, limits }, hooks));
    if (!mask) return;
    if (mask.runs.length === 0) return notify('No pixel lies within those limits', 'info');
    add({ ...mask, note: note.slice(0, 200) }, scene);
    session.selection = undefined;
  }

  /** Each label becomes a mask, in the class of its name. */
  async function importLabels(labels: string): Promise<void> {
    const { path, scene } = store.active!;
    const found = await task.run((hooks) => call('viewer.importLabels', { path, labels }, hooks));
    if (!found) return;
    if (found.length === 0) return notify('That image has no labelled pixels', 'info');
    beginEdit();
    const regions = found.map(({ name, colour, shape }, at) => {
      const known = store.classes.findIndex((each) => each.name === name) + 1;
      const own = { name: name.slice(0, 200), colour: colour ?? classOf(undefined, at + 1).colour };
      return { label: known || appendClass(own), shape: { ...shape, note: 'Imported' } };
    });
    append(regions, scene);
  }

  return {
    label,
    task,
    addClass,
    changeClass,
    removeClass,
    add,
    changeRegion,
    grow,
    addSelection,
    importLabels,
    canUndo: computed(() => past.value.length > 0),
    canRedo: computed(() => future.value.length > 0),
    undo: (): void => travel(past, future),
    redo: (): void => travel(future, past),
    forget: (): void => void ([past.value, future.value, chosenLabel.value] = [[], [], 1]),
  };
});
