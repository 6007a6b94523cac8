import type { Component } from 'vue';
import { about } from '../api/index.js';
import LiveRecipePanel from './recipe/LiveRecipePanel.vue';
import LiveSkyPanel from './sky/LiveSkyPanel.vue';
import TemplatePanel from './metadata/TemplatePanel.vue';
import NavigationPanel from './navigation/NavigationPanel.vue';
import CameraPanel from './panels/CameraPanel.vue';
import ColoursPanel from './panels/ColoursPanel.vue';
import FeaturesPanel from './panels/FeaturesPanel.vue';
import FocusPanel from './panels/FocusPanel.vue';
import PresetsPanel from './panels/PresetsPanel.vue';
import ProcessingPanel from './panels/ProcessingPanel.vue';
import ReadoutPanel from './panels/ReadoutPanel.vue';
import RecordingPanel from './panels/RecordingPanel.vue';
import ReferencesPanel from './panels/ReferencesPanel.vue';
import SquarePixelsPanel from './panels/SquarePixelsPanel.vue';
import SwitchPanel from './panels/SwitchPanel.vue';
import TwinPanel from './panels/TwinPanel.vue';
import WavelengthsPanel from './panels/WavelengthsPanel.vue';
import StagePanel from './stage/StagePanel.vue';
import type { CameraState } from './types.js';
import WebcamPanel from './webcam/WebcamPanel.vue';

export interface Panel {
  readonly title: string;
  /** It takes no props, and exists only while its section is open: keep lasting state in a store. */
  readonly component: Component;
  readonly closed?: boolean;
  /** By default, while a camera is open. */
  readonly when?: (camera: CameraState | undefined) => boolean;
}

const always = (): boolean => true;

function lacksOwnWavelengths(camera: CameraState | undefined): boolean {
  if (!camera) return false;
  const { wavelengthFile, wavelengthPolynomial } = camera.processing;
  return !camera.line.wavelengthsNm || (wavelengthFile ?? wavelengthPolynomial) !== undefined;
}

/** The sections of the side panel, from the top. */
export const PANELS: readonly Panel[] = [
  { title: 'Camera', component: CameraPanel, when: always },
  { title: 'Webcam', component: WebcamPanel, when: (camera) => camera?.identity.spec === 'webcam' },
  { title: 'Wavelengths', component: WavelengthsPanel, when: lacksOwnWavelengths },
  { title: 'Processing', component: ProcessingPanel },
  { title: 'Dark and white', component: ReferencesPanel, closed: true },
  { title: 'Sky', component: LiveSkyPanel, closed: true },
  { title: 'Recording', component: RecordingPanel, closed: true },
  { title: 'Stage', component: StagePanel, closed: true },
  { title: 'Colours', component: ColoursPanel, closed: true },
  { title: 'Live recipe', component: LiveRecipePanel, closed: true },
  { title: 'Readout', component: ReadoutPanel, closed: true },
  {
    title: 'Camera features',
    component: FeaturesPanel,
    closed: true,
    when: (camera) => !!camera?.hasFeatures,
  },
  { title: 'Focus', component: FocusPanel, closed: true },
  { title: 'Square pixels', component: SquarePixelsPanel, closed: true },
  { title: 'Navigation', component: NavigationPanel, closed: true },
  {
    title: 'Record switch',
    component: SwitchPanel,
    closed: true,
    when: (camera) => !!camera && about.platform === 'linux',
  },
  { title: 'Metadata', component: TemplatePanel, closed: true },
  { title: 'Presets', component: PresetsPanel, closed: true, when: always },
  { title: 'Simulation', component: TwinPanel, closed: true, when: (camera) => !!camera?.isTwin },
];
