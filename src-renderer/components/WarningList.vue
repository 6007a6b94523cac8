<script setup lang="ts">
import NoticeBox from './NoticeBox.vue';

defineProps<{ warnings: readonly string[] }>();
</script>

<template>
  <NoticeBox v-if="warnings.length > 0" kind="warning">
    <div :class="{ many: warnings.length > 1 }" :tabindex="warnings.length > 1 ? 0 : undefined">
      <p v-for="warning in warnings" :key="warning">{{ warning }}</p>
    </div>
  </NoticeBox>
</template>

<style scoped>
/* However many there are, they leave the picture its room. */
.many {
  max-height: 7.7em;
  overflow-y: auto;
}
p + p {
  margin-top: 3px;
}
</style>
