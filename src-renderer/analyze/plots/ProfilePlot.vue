<script setup lang="ts">
import { computed } from 'vue';
import { PlotView, type Series, valueAxis } from '../../components/index.js';
import { CHANNEL_COLOURS, channelNames, channelsOf, type View } from '../model.js';
import { useSession } from '../session.js';
import { useAnswer } from '../use-answer.js';

const { view } = defineProps<{ view: View }>();
const session = useSession();
const profile = useAnswer(
  'viewer.profile',
  () =>
    session.profile && { path: view.path, channels: channelsOf(view.display), ...session.profile },
);
const series = computed<Series[]>(() => {
  if (profile.last?.input.path !== view.path) return [];
  const { distances, values } = profile.last.result;
  const names = channelNames(view.header, profile.last.input.channels);
  return names.map((name, channel) => ({
    name,
    x: distances,
    y: distances.map((_, at) => values[at * names.length + channel]),
    colour: names.length === 3 ? CHANNEL_COLOURS[channel] : undefined,
  }));
});
</script>

<template>
  <PlotView
    title="Profile"
    :series="series"
    :x="{ label: 'Distance', unit: 'pixels' }"
    :y="valueAxis(view.header.units)"
    :placeholder="profile.problem ?? 'Choose the profile tool and drag a line on the picture.'"
    zoomable
  >
    <template #tools><slot /></template>
  </PlotView>
</template>
