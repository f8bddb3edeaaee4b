import '@mantine/core/styles.css';
import '@mantine/notifications/styles.css';
import './console.css';
import { MantineProvider } from '@mantine/core';
import { Notifications } from '@mantine/notifications';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { AccessProvider } from '../react/index.js';
import { App } from './app.js';
import { client } from './state/client.js';
import { colours, theme } from './theme.js';

const nonce = document.querySelector<HTMLElement>('meta[name=style-nonce]')?.nonce ?? '';
// The library that locks scrolling behind a dialog looks for it under this name.
Object.assign(window, { __webpack_nonce__: nonce });

createRoot(document.getElementById('root') as HTMLElement).render(
  <MantineProvider
    theme={theme}
    cssVariablesResolver={colours}
    defaultColorScheme="auto"
    getStyleNonce={() => nonce}
  >
    <Notifications position="bottom-left" limit={3} />
    <AccessProvider client={client}>
      <BrowserRouter basename="/console" useTransitions={false}>
        <App />
      </BrowserRouter>
    </AccessProvider>
  </MantineProvider>,
);
