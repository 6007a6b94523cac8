<script setup lang="ts">
import { computed } from 'vue';
import type { UpdateOf } from '../../api/index.js';

const { status } = defineProps<{ status: UpdateOf<'navigation.status'> }>();

/** Both drawings run from -50 to 50. */
const TRACK_ROOM = 72;
const LEAST_SPAN_M = 10;
const UNITS_PER_DEGREE = 1.5;

const track = computed(() => {
  const spans = (['east', 'north'] as const).map((axis) => {
    const values = [0, ...status.track.map((point) => point[axis])];
    return [Math.min(...values), Math.max(...values)];
  });
  const spanM = Math.max(LEAST_SPAN_M, ...spans.map(([low, high]) => high - low));
  const scale = TRACK_ROOM / spanM;
  const [x, y] = spans.map(([low, high]) => (scale * (low + high)) / 2);
  const barM = 10 ** Math.floor(Math.log10(0.6 * spanM));
  return {
    points: status.track
      .map(({ east, north }) => `${scale * east - x},${y - scale * north}`)
      .join(' '),
    aircraft: `translate(${-x} ${y}) rotate(${status.angles?.heading ?? 0})`,
    bar: { length: scale * barM, label: `${barM} m` },
  };
});
const horizon = computed(() => {
  const { roll = 0, pitch = 0 } = status.angles ?? {};
  return `rotate(${-roll}) translate(0 ${UNITS_PER_DEGREE * pitch})`;
});
</script>

<template>
  <div class="instruments">
    <svg viewBox="-50 -50 100 100" role="img" aria-label="Track, north up">
      <polyline :points="track.points" class="track" />
      <template v-if="status.track.length > 0">
        <path v-if="status.angles" d="M0 -6L4 5L0 2.5L-4 5Z" :transform="track.aircraft" />
        <circle v-else r="2.5" :transform="track.aircraft" />
      </template>
      <path :d="`M-45 45h${track.bar.length}`" class="rule" />
      <text x="-45" y="41">{{ track.bar.label }}</text>
      <text x="-45" y="-39">N ↑</text>
    </svg>
    <svg viewBox="-50 -50 100 100" role="img" aria-label="Attitude">
      <template v-if="status.angles">
        <g :transform="horizon">
          <rect x="-100" y="-250" width="200" height="250" fill="#3f78ad" />
          <rect x="-100" width="200" height="250" fill="#77593a" />
          <path
            d="M-100 0h200M-9 -15h18M-9 15h18M-14 -30h28M-14 30h28"
            stroke="#fff"
            stroke-width="0.7"
          />
        </g>
        <path d="M-32 0h22l5 5M32 0h-22l-5 5" fill="none" stroke="#ffd23f" stroke-width="2" />
      </template>
      <text v-else text-anchor="middle">No attitude</text>
    </svg>
  </div>
</template>

<style scoped>
.instruments {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 8px;
}
svg {
  width: 100%;
  border: 1px solid var(--line);
  border-radius: var(--radius);
  fill: var(--text);
}
.track {
  fill: none;
  stroke: var(--accent);
  stroke-width: 1.3;
}
.rule {
  stroke: var(--muted);
}
text {
  fill: var(--muted);
  font-size: 8.5px;
}
</style>
