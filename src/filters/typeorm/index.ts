export { restrictQuery, type RestrictQueryOptions } from './restrict-query.js';
