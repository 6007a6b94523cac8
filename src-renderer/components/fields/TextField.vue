<script setup lang="ts">
import FieldRow from './FieldRow.vue';

const props = defineProps<{
  label: string;
  placeholder?: string;
  /** More than one makes a text area. */
  lines?: number;
  /** Takes the text on Enter or on leaving, not at each key. */
  lazy?: boolean;
  /** Too long a text shows its end, as a path should. Needs `lazy`. */
  showsEnd?: boolean;
  disabled?: boolean;
  stacked?: boolean;
  hint?: string;
  error?: string;
}>();
const model = defineModel<string>({ default: '' });
const isArea = (): boolean => (props.lines ?? 1) > 1;
</script>

<template>
  <FieldRow v-slot="{ control }" v-bind="{ label, hint, error }" :stacked="stacked || isArea()">
    <textarea
      v-if="isArea()"
      v-model="model"
      v-bind="{ ...control, placeholder, disabled }"
      class="control"
      :rows="lines"
    />
    <div v-else-if="lazy" class="holder grow">
      <input
        v-model.lazy="model"
        v-bind="{ ...control, placeholder, disabled }"
        class="control"
        :title="model"
        spellcheck="false"
      />
      <span
        v-if="showsEnd && model"
        class="end clipped"
        aria-hidden="true"
        :data-text="`\u200e${model}\u200e`"
      />
    </div>
    <input
      v-else
      v-model="model"
      v-bind="{ ...control, placeholder, disabled }"
      class="control"
      spellcheck="false"
    />
    <slot />
  </FieldRow>
</template>

<style scoped>
.holder {
  position: relative;
}
/* An input can only lose its end, so this covers it until it has the focus. */
.end {
  position: absolute;
  inset: 2px 8px;
  background: var(--raised);
  direction: rtl;
  line-height: calc(var(--control-height) - 4px);
  text-align: left;
  pointer-events: none;
}
.end::before {
  content: attr(data-text);
}
:focus + .end {
  display: none;
}
:disabled + .end {
  color: var(--muted);
}
textarea.control {
  height: auto;
  padding-block: 5px;
  resize: vertical;
}
</style>
