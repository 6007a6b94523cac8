<script setup lang="ts">
import { computed, ref } from 'vue';
import { baseName, call, remember, useQuery, useStream, useTask } from '../../api/index.js';
import {
  AppButton,
  FactList,
  NoticeBox,
  NumberField,
  SelectField,
  TaskStatus,
  TextField,
} from '../../components/index.js';
import { useIsShown } from '../../shell/index.js';
import FlightInstruments from './FlightInstruments.vue';

const KINDS = [
  { value: 'simulated', label: 'Simulated flight' },
  { value: 'board', label: 'OpenHSI sensor board' },
  { value: 'nmea', label: 'NMEA receiver' },
];

const choice = ref<{ kind: string; port: string; baudRate?: number }>({
  kind: 'simulated',
  port: '',
});
void remember('navigation', choice, (saved) => ({ ...choice.value, ...(saved as object) }));
const isSerial = computed(() => choice.value.kind !== 'simulated');
const isShown = useIsShown('capture');
const stream = useStream('navigation.status', () => (isShown.value ? {} : undefined));
const status = computed(() => (stream.latest?.name ? stream.latest : undefined));
const ports = useQuery('navigation.ports', () =>
  isSerial.value && !status.value ? {} : undefined,
);
const task = useTask();

function connect(): void {
  const { kind, port, baudRate } = choice.value;
  const input = isSerial.value ? { source: `${kind}:${port}`, baudRate } : { source: kind };
  void task.run((hooks) => call('navigation.connect', input, hooks));
}

const facts = computed(() => {
  const { fix, position, angles, air, imuCalibration, clockDifference, faults, logPath } =
    status.value ?? {};
  return {
    Fix: fix?.quality ?? 'none',
    Satellites:
      fix?.satellites === undefined
        ? undefined
        : `${fix.satellites}${fix.dop ? `, DOP ${fix.dop}` : ''}`,
    Position: position && `${position.latitude.toFixed(6)}°, ${position.longitude.toFixed(6)}°`,
    Height: position && `${position.heightM.toFixed(1)} m`,
    'Roll, pitch': angles && `${angles.roll.toFixed(1)}°, ${angles.pitch.toFixed(1)}°`,
    Heading: angles && `${angles.heading.toFixed(1)}°`,
    'IMU calibration': imuCalibration && `${imuCalibration.join(', ')} of 3`,
    Air:
      air &&
      `${air.temperatureC.toFixed(1)} °C, ${air.pressureHpa.toFixed(0)} hPa, ${air.humidityPercent.toFixed(0)} %`,
    'Clock difference':
      clockDifference === undefined ? undefined : `${clockDifference.toFixed(3)} s`,
    'Damaged messages': faults || undefined,
    Log: logPath ? baseName(logPath) : 'beside each recording',
  };
});
</script>

<template>
  <template v-if="status">
    <p class="muted">{{ status.name }}</p>
    <NoticeBox v-if="status.problem" kind="warning">{{ status.problem }}</NoticeBox>
    <FlightInstruments :status="status" />
    <FactList :facts="facts" />
    <AppButton
      :disabled="!!status.logPath"
      @click="task.run(() => call('navigation.disconnect', {}))"
      >Disconnect navigation</AppButton
    >
  </template>
  <template v-else>
    <SelectField v-model="choice.kind" label="Navigation source" stacked :options="KINDS" />
    <template v-if="isSerial">
      <TextField v-model="choice.port" label="Serial port" placeholder="/dev/serial0 or COM3" />
      <AppButton
        v-for="{ path, name } in ports.result"
        :key="path"
        kind="quiet"
        @click="choice.port = path"
        >{{ name }}</AppButton
      >
      <NumberField
        v-model="choice.baudRate"
        label="Baud rate"
        optional
        integer
        :min="300"
        :max="4000000"
        :placeholder="choice.kind === 'board' ? '921600' : '9600'"
      />
    </template>
    <AppButton :busy="task.running" :disabled="isSerial && !choice.port" @click="connect"
      >Connect navigation</AppButton
    >
  </template>
  <TaskStatus :task="task" />
</template>
