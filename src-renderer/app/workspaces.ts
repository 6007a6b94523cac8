import { Aperture, ChartSpline, FlaskConical, Video } from '@lucide/vue';
import { type Component, defineAsyncComponent } from 'vue';
import type { WorkspaceId } from '../shell/workspace.js';

interface Workspace {
  readonly label: string;
  readonly icon: Component;
  readonly view: Component;
}

export const WORKSPACES: Record<WorkspaceId, Workspace> = {
  capture: {
    label: 'Capture',
    icon: Video,
    view: defineAsyncComponent(() => import('../capture/CaptureWorkspace.vue')),
  },
  calibrate: {
    label: 'Calibrate',
    icon: Aperture,
    view: defineAsyncComponent(() => import('../calibrate/CalibrateWorkspace.vue')),
  },
  analyze: {
    label: 'Analyze',
    icon: ChartSpline,
    view: defineAsyncComponent(() => import('../analyze/AnalyzeWorkspace.vue')),
  },
  simulate: {
    label: 'Simulate',
    icon: FlaskConical,
    view: defineAsyncComponent(() => import('../simulate/SimulateWorkspace.vue')),
  },
};
