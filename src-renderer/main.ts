import '@fontsource-variable/inter/wght.css';
import './styles/theme.css';
import './styles/base.css';
import { createPinia } from 'pinia';
import { createApp } from 'vue';
import { connect, messageOf } from './api/client.js';
import { notifyError } from './components/dialogs/notices.js';
import AppShell from './app/AppShell.vue';

try {
  await connect();
  const app = createApp(AppShell).use(createPinia());
  app.config.errorHandler = (error) => {
    console.error(error);
    notifyError(error);
  };
  window.addEventListener('unhandledrejection', (event) => {
    event.preventDefault();
    notifyError(event.reason);
  });
  app.mount('#app');
} catch (error) {
  const message = Object.assign(document.createElement('p'), { className: 'start-failure' });
  message.textContent = messageOf(error);
  document.body.replaceChildren(message);
}
