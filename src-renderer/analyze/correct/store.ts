import { defineStore } from 'pinia';
import { computed, ref } from 'vue';
import { call, type InputOf, remember, useQuery } from '../../api/index.js';

export type CorrectionRequest = InputOf<'correction.preview'>;

/** What belongs to the camera, and so is kept from one cube and one day to the next. */
interface CameraChoices {
  settings: string;
  calibration: string;
  level: number;
  sphereLuminance?: number;
  maskSaturated: boolean;
}

export const REFLECTANCE_LEVELS = [6, 8];
export const FIRST_RADIANCE_LEVEL = 4;

export const useCorrectStore = defineStore('correct', () => {
  const method = ref<'level' | 'references'>('level');
  const camera = ref<CameraChoices>({
    settings: '',
    calibration: '',
    level: 4,
    maskSaturated: false,
  });
  const references = ref({ dark: '', white: '', whiteReflectance: 1 });
  const illumination = ref('');
  const raw = ref('');
  const remembered = remember('correct', camera, (saved) => ({
    ...camera.value,
    ...(saved as object),
  }));

  /** Turns to another cube, and takes up the files that lie beside it. */
  async function follow(path: string): Promise<void> {
    if (path === raw.value) return;
    const [found] = await Promise.all([call('correction.filesBeside', { path }), remembered]);
    raw.value = path;
    if (found.settings) {
      const { settings, calibration = camera.value.calibration } = found;
      const sphereLuminance =
        calibration === camera.value.calibration ? camera.value.sphereLuminance : undefined;
      Object.assign(camera.value, { settings, calibration, sphereLuminance });
      method.value = 'level';
    }
    if (found.white) {
      Object.assign(references.value, { white: found.white, dark: found.dark ?? '' });
      method.value = 'references';
    }
  }

  const request = computed((): CorrectionRequest | undefined => {
    if (!raw.value) return undefined;
    if (method.value === 'references') {
      const { dark, white, whiteReflectance } = references.value;
      if (!white) return undefined;
      return {
        reflectance: {
          raw: raw.value,
          white,
          dark: dark || undefined,
          skipDark: !dark,
          whiteReflectance,
        },
      };
    }
    const { settings, calibration, level } = camera.value;
    if (!settings) return undefined;
    const lighting = REFLECTANCE_LEVELS.includes(level) && illumination.value;
    return {
      process: {
        ...camera.value,
        raw: raw.value,
        calibration: calibration || undefined,
        illumination: lighting || undefined,
      },
    };
  });

  const levels = useQuery('correction.levels', () => ({}));
  return { method, camera, references, illumination, raw, request, levels, follow };
});
