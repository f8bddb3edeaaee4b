export { createAccessStore, type AccessStore } from './create-access-store.js';
