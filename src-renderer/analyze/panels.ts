import {
  Eye,
  Library,
  ListOrdered,
  Map as MapIcon,
  Shapes,
  SlidersHorizontal,
  Sun,
  Tags,
} from '@lucide/vue';
import type { Component } from 'vue';
import CorrectTab from './correct/CorrectTab.vue';
import SkyTab from './sky/SkyTab.vue';
import MetadataPanel from './metadata/MetadataPanel.vue';
import MapPanel from './map/MapPanel.vue';
import RegionsPanel from './regions/RegionsPanel.vue';
import LibraryPanel from './steps/LibraryPanel.vue';
import RecipePanel from './steps/RecipePanel.vue';
import ViewPanel from './view/ViewPanel.vue';

export interface Panel {
  readonly id: string;
  readonly title: string;
  readonly icon: Component;
  /** Takes no props: it reads `useAnalyzeStore()`, and is mounted only while a cube is open. */
  readonly component: Component;
}

/** The tabs of the side panel. Each stays alive once it has been shown. */
export const PANELS: readonly Panel[] = [
  { id: 'view', title: 'View', icon: Eye, component: ViewPanel },
  { id: 'regions', title: 'Regions', icon: Shapes, component: RegionsPanel },
  { id: 'recipe', title: 'Recipe', icon: ListOrdered, component: RecipePanel },
  { id: 'library', title: 'Library', icon: Library, component: LibraryPanel },
  { id: 'correct', title: 'Correct', icon: SlidersHorizontal, component: CorrectTab },
  { id: 'sky', title: 'Sky', icon: Sun, component: SkyTab },
  { id: 'map', title: 'Map', icon: MapIcon, component: MapPanel },
  { id: 'metadata', title: 'Metadata', icon: Tags, component: MetadataPanel },
];
