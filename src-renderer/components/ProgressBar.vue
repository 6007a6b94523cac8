<script setup lang="ts">
defineProps<{ label: string; fraction?: number }>();
</script>

<template>
  <div
    class="track"
    role="progressbar"
    :aria-label="label"
    :aria-valuenow="fraction === undefined ? undefined : Math.round(fraction * 100)"
  >
    <div v-if="fraction === undefined" class="done unknown" />
    <div v-else class="done" :style="{ width: `${Math.max(3, fraction * 100)}%` }" />
  </div>
</template>

<style scoped>
.track {
  height: 5px;
  overflow: hidden;
  border-radius: 3px;
  background: var(--hover);
}
.done {
  height: 100%;
  background: var(--accent);
}
.unknown {
  width: 20%;
  animation: sweep 1.6s steps(16) infinite alternate;
}
@keyframes sweep {
  to {
    translate: 400%;
  }
}
</style>
