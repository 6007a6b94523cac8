export { default as CameraPicker } from './CameraPicker.vue';
export { default as OrientationField } from './OrientationField.vue';
export { default as SensorView } from './SensorView.vue';
export { default as SettingsForm } from './SettingsForm.vue';
export { useCaptureStore } from './store.js';
