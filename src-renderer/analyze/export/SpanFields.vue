<script setup lang="ts">
import { AXES, countOf, type Span } from './plan.js';

type Axis = (typeof AXES)[number];

const props = defineProps<{ shape: Record<Axis, number>; wavelengthsNm?: readonly number[] }>();
const spans = defineModel<Record<Axis, Span>>({ required: true });

const LABELS = { lines: 'Lines', samples: 'Samples', bands: 'Bands' };
const COLUMNS = { first: 'First', last: 'Last', step: 'Step' } as const;

function change(axis: Axis, column: keyof Span, event: Event): void {
  const { value } = event.target as HTMLInputElement;
  spans.value[axis][column] = value.trim() === '' ? undefined : Number(value);
}

const isWrong = (axis: Axis): boolean => countOf(spans.value[axis], props.shape[axis]) === 0;

function note(axis: Axis): string {
  const length = props.shape[axis];
  if (isWrong(axis)) return `Use 0 to ${length - 1}, rising`;
  const { first = 0, step = 1 } = spans.value[axis];
  const count = countOf(spans.value[axis], length);
  const nm = axis === 'bands' && props.wavelengthsNm;
  return nm
    ? `${nm[first].toFixed(1)} to ${nm[first + (count - 1) * step].toFixed(1)} nm`
    : `${count} of ${length}`;
}
</script>

<template>
  <div class="spans" role="group" aria-label="Part to export">
    <span />
    <span v-for="name in COLUMNS" :key="name" class="muted">{{ name }}</span>
    <span />
    <template v-for="axis in AXES" :key="axis">
      <span class="muted">{{ LABELS[axis] }}</span>
      <input
        v-for="(name, column) in COLUMNS"
        :key="column"
        class="control"
        inputmode="numeric"
        :aria-label="`${LABELS[axis]}: ${name.toLowerCase()}`"
        :aria-invalid="isWrong(axis)"
        :placeholder="String({ first: 0, last: shape[axis] - 1, step: 1 }[column])"
        @input="change(axis, column, $event)"
      />
      <span :class="isWrong(axis) ? 'wrong' : 'muted'">{{ note(axis) }}</span>
    </template>
  </div>
</template>

<style scoped>
.spans {
  display: grid;
  grid-template-columns: 1fr repeat(3, 72px) 140px;
  gap: 6px;
  align-items: center;
  padding-top: 8px;
  border-top: 1px solid var(--line);
}
.wrong {
  color: var(--bad);
}
</style>
