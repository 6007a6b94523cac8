<script setup lang="ts" generic="Value extends number | undefined">
import { computed, ref, watch } from 'vue';
import { describeLimits } from '../../../src-main/schema/field-description.js';
import FieldRow from './FieldRow.vue';
import { readTypedNumber } from './typed-number.js';

const props = defineProps<{
  label: string;
  unit?: string;
  min?: number;
  max?: number;
  /** Above zero, in place of `min`. */
  positive?: boolean;
  step?: number;
  integer?: boolean;
  /** May be left empty, which gives `undefined`. */
  optional?: boolean;
  placeholder?: string;
  /** A slider from `min` to `max`, or over a narrower range. */
  slider?: boolean | readonly [number, number];
  /** The slider moves in ratios; its range must be positive. */
  log?: boolean;
  /** Takes the value on Enter or on leaving, not at each key: for a setting that moves hardware. */
  lazy?: boolean;
  disabled?: boolean;
  stacked?: boolean;
  hint?: string;
  error?: string;
}>();
const model = defineModel<Value>({ required: true });

const trim = (value: number, digits = 10): number =>
  Number.isInteger(value) ? value : Number(value.toPrecision(digits));
const draft = ref<string>();
const shown = computed(() => draft.value ?? (model.value === undefined ? '' : trim(model.value)));
const typed = computed(() =>
  draft.value === undefined ? {} : readTypedNumber(draft.value, props),
);
watch(model, (value) => {
  if (typed.value.problem || value !== typed.value.value) draft.value = undefined;
});

function accept(): void {
  if (draft.value !== undefined && !typed.value.problem) model.value = typed.value.value as Value;
}

/** What Esc goes back to: each key of "250" may have set a value on the way. */
let beforeTyping = model.value;

function abandon(event: KeyboardEvent): void {
  if (draft.value === undefined) return;
  // A dialog around the field stays open.
  event.preventDefault();
  draft.value = undefined;
  if (!props.lazy) model.value = beforeTyping;
}

function type(event: Event): void {
  if (draft.value === undefined) beforeTyping = model.value;
  draft.value = (event.target as HTMLInputElement).value;
  if (!props.lazy) accept();
}

function finish(): void {
  accept();
  if (!typed.value.problem) draft.value = undefined;
}

function set(value: number): void {
  const whole = props.integer ? Math.round(value) : value;
  if (props.positive && whole <= 0) return;
  draft.value = undefined;
  model.value = Math.min(props.max ?? Infinity, Math.max(props.min ?? -Infinity, whole)) as Value;
}

function nudge(steps: number): void {
  const now = model.value ?? 0;
  const natural = props.integer ? 1 : 10 ** Math.floor(Math.log10(Math.abs(now) || 1) - 1);
  set(trim(now + steps * (props.step ?? natural)));
}

const toTrack = (value: number): number => (props.log ? Math.log10(value) : value);
const track = computed(() => {
  const ends = typeof props.slider === 'object' ? props.slider : [props.min ?? 0, props.max ?? 1];
  const [min, max] = ends.map(toTrack);
  const fine = 10 ** Math.floor(Math.log10((max - min) / 100 || 1));
  return { min, max, step: props.log ? fine : (props.step ?? (props.integer ? 1 : fine)) };
});

function slide(event: Event): void {
  const position = (event.target as HTMLInputElement).valueAsNumber;
  set(props.log ? trim(10 ** position, 3) : trim(position));
}
</script>

<template>
  <FieldRow :label="label" :hint="hint" :error="typed.problem ?? error" :stacked="stacked">
    <template #default="{ control }">
      <div class="control box">
        <input
          v-bind="control"
          inputmode="decimal"
          autocomplete="off"
          :value="shown"
          :placeholder="placeholder"
          :title="describeLimits(props)"
          :disabled="disabled"
          :data-unread="typed.problem"
          @input="type"
          @blur="finish"
          @keydown.enter="finish"
          @keydown.esc="abandon"
          @keydown.up.prevent="nudge($event.shiftKey ? 10 : 1)"
          @keydown.down.prevent="nudge($event.shiftKey ? -10 : -1)"
        />
        <span v-if="unit" class="unit muted">{{ unit }}</span>
      </div>
      <slot />
    </template>
    <template v-if="slider" #below>
      <input
        type="range"
        v-bind="track"
        :value="toTrack(model ?? 0)"
        :aria-label="`${label} slider`"
        :aria-valuetext="`${shown} ${unit ?? ''}`"
        :disabled="disabled"
        @input="slide"
      />
    </template>
  </FieldRow>
</template>

<style scoped>
.box {
  display: flex;
  align-items: center;
  gap: 4px;
}
.box:has(:focus-visible) {
  outline: 2px solid var(--accent);
  outline-offset: -1px;
}
.box:has([aria-invalid='true']) {
  border-color: var(--bad);
}
.box input {
  flex: 1;
  width: 0;
  height: 100%;
  padding: 0;
  border: 0;
  outline: 0;
  background: none;
  text-overflow: ellipsis;
}
.box input::placeholder {
  color: var(--muted);
}
.unit {
  flex: none;
  font-size: 12px;
}
[type='range'] {
  display: block;
  width: 100%;
  height: 16px;
  margin: 0;
  appearance: none;
  background: linear-gradient(var(--edge), var(--edge)) center / 100% 3px no-repeat;
}
[type='range']::-webkit-slider-thumb {
  width: 13px;
  height: 13px;
  border-radius: 50%;
  appearance: none;
  background: var(--accent);
}
</style>
