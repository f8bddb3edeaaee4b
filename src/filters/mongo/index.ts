export type { MongoFilterOptions } from './fields.js';
export { mongoFilter } from './mongo-filter.js';
