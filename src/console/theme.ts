import { createTheme, type CSSVariablesResolver } from '@mantine/core';

const closable = { defaultProps: { closeButtonProps: { 'aria-label': 'Close' } } };
const clearable = { defaultProps: { clearButtonProps: { 'aria-label': 'Clear' } } };

export const theme = createTheme({
  primaryColor: 'indigo',
  primaryShade: { light: 8, dark: 8 },
  defaultRadius: 'md',
  respectReducedMotion: true,
  headings: { fontWeight: '650', sizes: { h1: { fontSize: '1.6rem' }, h2: { fontSize: '1.05rem' } } },
  components: {
    Modal: closable,
    Drawer: closable,
    Notification: closable,
    Select: clearable,
    Badge: { defaultProps: { variant: 'light', radius: 'sm', tt: 'none', fw: 600 } },
    Paper: { defaultProps: { withBorder: true } },
  },
});

/** Stronger than the library's own, for the contrast that WCAG AA asks of text. */
export const colours: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    '--mantine-color-dimmed': '#565e66',
    '--mantine-color-placeholder': '#687078',
    '--mantine-color-error': '#c92a2a',
    '--mantine-color-red-filled': '#c92a2a',
    '--mantine-color-red-light-color': '#a51111',
    '--mantine-color-teal-light-color': '#055c42',
    '--mantine-color-yellow-light-color': '#704700',
    '--page': '#f6f7f9',
    '--faint': '#e9ecef',
  },
  dark: {
    '--mantine-color-dimmed': '#adb0b5',
    '--mantine-color-placeholder': '#a0a3a8',
    '--mantine-color-error': '#ff8787',
    '--mantine-color-red-filled': '#c92a2a',
    '--mantine-color-anchor': '#91a7ff',
    '--page': '#1b1b1d',
    '--faint': '#3b3b3b',
  },
});
