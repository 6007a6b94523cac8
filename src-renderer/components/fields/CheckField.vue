<script setup lang="ts">
defineProps<{ label: string; hint?: string; error?: string; disabled?: boolean }>();
const model = defineModel<boolean>({ default: false });
</script>

<template>
  <div>
    <label><input v-model="model" type="checkbox" :disabled="disabled" />{{ label }}</label>
    <p v-if="error" class="error" role="alert">{{ error }}</p>
    <p v-else-if="hint" class="muted">{{ hint }}</p>
  </div>
</template>

<style scoped>
label {
  display: flex;
  align-items: center;
  gap: 8px;
  min-height: 22px;
}
input {
  flex: none;
  width: 14px;
  height: 14px;
  margin: 0;
}
p {
  padding-left: 22px;
  font-size: 12px;
}
.error {
  color: var(--bad);
}
</style>
