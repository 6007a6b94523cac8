<script setup lang="ts">
import {
  CheckField,
  NumberField,
  PanelSection,
  PathField,
  TextField,
} from '../../components/index.js';
import { useMapStore } from './map-store.js';

defineProps<{ faultyField?: string }>();
const store = useMapStore();
const BORESIGHT = ['Boresight roll', 'Boresight pitch', 'Boresight yaw'];
const LEVER_ARM = ['Lever arm, forward', 'Lever arm, right', 'Lever arm, down'];
</script>

<template>
  <PanelSection title="Flight">
    <NumberField
      v-model="store.rig.fov"
      label="Field of view"
      unit="°"
      optional
      :min="0.01"
      :max="150"
    />
    <PathField v-model="store.scan.navigation" label="Navigation log" />
    <PathField
      v-model="store.site.dem"
      label="Elevation model"
      :extensions="['tif', 'tiff', 'hdr']"
      placeholder="None: the ground is flat"
    />
    <NumberField
      v-if="!store.site.dem"
      v-model="store.site.groundHeight"
      label="Ground height"
      unit="m"
      optional
      placeholder="0"
      :min="-1000"
      :max="10000"
    />
    <NumberField
      v-model="store.site.geoidHeight"
      label="Geoid height"
      unit="m"
      optional
      placeholder="0"
      :min="-200"
      :max="200"
      hint="Subtracted from the log's heights."
    />
    <NumberField
      v-model="store.site.pixelSize"
      label="Pixel size"
      unit="m"
      optional
      lazy
      placeholder="as scanned"
      :min="0.0001"
    />
  </PanelSection>
  <PanelSection
    title="Timing"
    closed
    :demanded="['navigation', 'startTime', 'lineRate'].includes(faultyField ?? '')"
  >
    <NumberField
      v-model="store.site.clockOffset"
      label="Clock offset"
      unit="s"
      optional
      placeholder="0"
      :step="0.01"
      hint="Added to the lines' times to give the log's."
    />
    <TextField
      v-model="store.scan.startTime"
      label="Start time"
      stacked
      lazy
      placeholder="2024-03-05T02:10:30.987Z"
      hint="Only for a cube without line times."
    />
    <NumberField
      v-if="store.scan.startTime"
      v-model="store.site.lineRate"
      label="Line rate"
      unit="lines/s"
      optional
      :min="0.001"
    />
    <CheckField v-model="store.site.partial" label="Leave out lines that the log misses" />
  </PanelSection>
  <PanelSection title="Mount" closed :demanded="faultyField === 'boresight'">
    <CheckField v-model="store.rig.flip" label="Sample 0 is on the right" />
    <NumberField
      v-for="(label, axis) in BORESIGHT"
      :key="label"
      v-model="store.rig.boresight[axis]"
      :label="label"
      unit="°"
      :step="0.1"
      :min="-360"
      :max="360"
    />
    <NumberField
      v-for="(label, axis) in LEVER_ARM"
      :key="label"
      v-model="store.rig.leverArm[axis]"
      :label="label"
      unit="m"
      :step="0.01"
      :min="-100"
      :max="100"
    />
    <NumberField
      v-model="store.site.headingOffset"
      label="Heading offset"
      unit="°"
      optional
      placeholder="0"
      :min="-360"
      :max="360"
      hint="For a compass, the magnetic declination."
    />
  </PanelSection>
</template>
