<script setup lang="ts">
import { CopyPlus, Trash2 } from '@lucide/vue';
import { computed } from 'vue';
import { AppButton, CheckField, NumberField } from '../../components/index.js';
import type { Config } from '../frame/index.js';
import { boxAt, copyBox, ID, MU, removeBox, setActive, setBox } from './boxes.js';
import { ACTIVE, BOXES, listAt } from './keys.js';

const { config } = defineProps<{ config: Config }>();
const row = defineModel<number>({ required: true });
const count = computed(() => listAt(config, BOXES).length);
const box = computed(() => boxAt(config, row.value));
const FACES = ['x from', 'x to', 'y from', 'y to', 'z from', 'z to'];

function set(at: number, value: number | undefined): void {
  if (value === undefined) return;
  setBox(config, row.value, Object.assign([...box.value], { [at]: value }));
}
</script>

<template>
  <NumberField
    label="Row in the list"
    :model-value="row"
    :min="0"
    :max="count - 1"
    integer
    @update:model-value="row = $event ?? row"
  >
    <AppButton
      kind="quiet"
      :icon="CopyPlus"
      label="Copy the box"
      @click="row = copyBox(config, row)" />
    <AppButton
      kind="quiet"
      :icon="Trash2"
      label="Remove the box"
      :disabled="count < 2"
      @click="removeBox(config, row)"
  /></NumberField>
  <div class="faces">
    <NumberField
      v-for="(label, at) in FACES"
      :key="label"
      :label="label"
      unit="mm"
      :model-value="box[at]"
      lazy
      @update:model-value="set(at, $event)"
    />
  </div>
  <NumberField
    label="Attenuation"
    unit="1/mm"
    :min="0"
    :model-value="box[MU]"
    @update:model-value="set(MU, $event)"
  />
  <NumberField
    label="Id (0 absorbs)"
    :min="0"
    :model-value="box[ID]"
    integer
    lazy
    @update:model-value="set(ID, $event)"
  />
  <CheckField
    v-if="box[ID]"
    label="Active: has a row in the matrix"
    :model-value="listAt(config, ACTIVE).includes(box[ID])"
    @update:model-value="setActive(config, box[ID], $event)"
  />
</template>

<style scoped>
.faces {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 6px 12px;
}
.faces > * {
  grid-template-columns: 40px minmax(0, 1fr);
}
</style>
