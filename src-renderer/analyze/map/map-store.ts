import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { useSession } from '../session.js';
import { useAnalyzeStore } from '../store.js';
import { call, type InputOf, remember, useTask } from '../../api/index.js';
import { warnOfUnsaved } from '../../shell/index.js';

export type Three = [number, number, number];

/** What belongs to the camera and its mount, and so is kept from one day to the next. */
interface Rig {
  fov?: number;
  flip: boolean;
  boresight: Three;
  leverArm: Three;
}

/** What belongs to one day's flying, and so is kept from one of its scans to the next. */
interface Site {
  dem: string;
  groundHeight?: number;
  geoidHeight?: number;
  headingOffset?: number;
  clockOffset?: number;
  lineRate?: number;
  pixelSize?: number;
  partial: boolean;
}

const EXAMPLE_SIZE = { lines: 420, samples: 180 };

const plainRig = (): Rig => ({ flip: false, boresight: [0, 0, 0], leverArm: [0, 0, 0] });
const plainSite = (): Site => ({ dem: '', partial: false });

export const useMapStore = defineStore('map', () => {
  const own = { rig: ref(plainRig()), site: ref(plainSite()) };
  /** The example has settings of its own, so that trying it does not cost a measured boresight. */
  const twin = ref<{ cube: string; rig: Rig; site: Site }>();
  const scan = ref({ cube: '', navigation: '', startTime: '' });
  const isTwin = computed(() => twin.value?.cube === scan.value.cube);
  const rig = computed(() => (isTwin.value ? twin.value!.rig : own.rig.value));
  const site = computed(() => (isTwin.value ? twin.value!.site : own.site.value));
  const example = useTask();
  void remember('map-rig', own.rig, (saved) => ({ ...plainRig(), ...(saved as object) }));
  /** A site belongs to one flight, so it is not remembered: only a saved map records it. */
  const mappedSite = ref(JSON.stringify(plainSite()));
  const noteMapped = (): void =>
    void (isTwin.value || (mappedSite.value = JSON.stringify(site.value)));
  warnOfUnsaved(
    () =>
      JSON.stringify(own.site.value) !== mappedSite.value &&
      'The map is not saved with its present flight settings',
  );

  async function follow(cube: string): Promise<void> {
    if (cube === scan.value.cube) return;
    const beside = await call('navigation.logBeside', { cube });
    scan.value = { cube, navigation: beside ?? scan.value.navigation, startTime: '' };
  }

  const request = computed((): InputOf<'navigation.preview'> | undefined => {
    const { fov, flip, boresight, leverArm } = rig.value;
    const { cube, navigation, startTime } = scan.value;
    const { dem, groundHeight, lineRate, ...rest } = site.value;
    if (!navigation || fov === undefined) return undefined;
    return {
      ...{ ...rest, cube, navigation, fov, flip },
      boresight: [...boresight],
      leverArm: [...leverArm],
      ...(dem ? { dem } : { groundHeight }),
      ...(startTime && { startTime, lineRate }),
    };
  });

  const openExample = (): Promise<void> =>
    example.run(async (hooks) => {
      const { cube, dem, fov } = await call('navigation.fly', EXAMPLE_SIZE, hooks);
      twin.value = { cube, rig: { ...plainRig(), fov }, site: { ...plainSite(), dem } };
      await useAnalyzeStore().open(cube, { name: 'Simulated flight' });
      useSession().panel = 'map';
    });

  return { rig, site, scan, request, example, follow, openExample, noteMapped };
});
