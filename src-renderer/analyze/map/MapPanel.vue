<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue';
import { useAnalyzeStore } from '../store.js';
import {
  call,
  folderOf,
  joinPath,
  pathBeside,
  stemOf,
  useQuery,
  useTask,
} from '../../api/index.js';
import {
  AppButton,
  CheckField,
  FactList,
  NoticeBox,
  PanelSection,
  saveFile,
  TaskStatus,
} from '../../components/index.js';
import { openFile } from '../../shell/index.js';
import { useMapStore } from './map-store.js';
import MapPreview from './MapPreview.vue';
import MapSettings from './MapSettings.vue';

const [analyze, store] = [useAnalyzeStore(), useMapStore()];
const saving = useTask();
const writesCoordinates = shallowRef(false);
const placement = computed(() => analyze.active?.header.map);
const scanPath = computed(() => (placement.value ? undefined : analyze.active?.path));
watch(scanPath, (path) => path && store.follow(path), { immediate: true });
const preview = useQuery('navigation.preview', () =>
  store.scan.cube === scanPath.value ? store.request : undefined,
);

/** Of latitude and longitude, and of UTM; other projections may be in feet. */
const unitOf = (epsg = 0): string =>
  epsg === 4326 ? '°' : /^32[67]\d\d$/.test(String(epsg)) ? ' m' : '';

const facts = computed(() => {
  const { epsg, transform = [] } = placement.value ?? {};
  const [x, width, , y] = transform.map((value) => String(Number(value.toPrecision(10))));
  return {
    Projection: epsg ? `EPSG:${epsg}` : 'no EPSG code',
    'Top left corner': `${x}, ${y}`,
    'Pixel size': `${width}${unitOf(epsg)}`,
  };
});
const source = computed(() => {
  const { operation, inputs } = analyze.active?.header.provenance ?? {};
  return operation === 'georectify' ? inputs?.[0].path : undefined;
});

async function save(): Promise<void> {
  const { request } = store;
  if (!request) return;
  const coordinatesOf = (output: string): string | undefined =>
    writesCoordinates.value
      ? joinPath(folderOf(output), `${stemOf(output)}_coordinates.hdr`)
      : undefined;
  const saved = await saveFile({
    title: 'Save the map (.tif or .hdr)',
    defaultPath: pathBeside(request.cube, `${stemOf(request.cube)}_map.tif`),
    secondOutput: coordinatesOf,
    task: saving,
    quiet: true,
    write: (target, hooks) =>
      call(
        'navigation.georectify',
        { ...request, ...target, coordinates: coordinatesOf(target.output) },
        hooks,
      ),
  });
  if (!saved) return;
  store.noteMapped();
  openFile(saved.output);
}
</script>

<template>
  <PanelSection v-if="placement" title="Map">
    <NoticeBox kind="good"
      >This cube is a map. The status bar gives the coordinates under the pointer.</NoticeBox
    >
    <FactList :facts="facts" />
    <AppButton v-if="source" @click="openFile(source)">Back to the scan</AppButton>
  </PanelSection>
  <template v-else>
    <PanelSection title="Map">
      <MapPreview v-if="preview.result && !preview.error" :preview="preview.result" />
      <p v-if="!store.request" class="muted">
        To put this scan on a map, choose its navigation log and give the camera's field of view.
      </p>
      <TaskStatus :task="saving.running || saving.error ? saving : preview" />
      <CheckField v-model="writesCoordinates" label="Also save each pixel's coordinates" />
      <AppButton
        kind="primary"
        :disabled="!preview.result || !!preview.error || saving.running"
        :busy="preview.running"
        @click="save"
      >
        Georectify and save…
      </AppButton>
    </PanelSection>
    <MapSettings :faulty-field="preview.error?.field" />
  </template>
</template>
