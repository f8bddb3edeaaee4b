import { validateSchema, type GraphQLSchema } from 'graphql';
import type { Viewer } from '../../policy/types.js';
import { guardOf } from '../guard.js';
import { buildView } from './build-view.js';
import { permittedFields } from './permitted-fields.js';
import { visibilityOf } from './visibility.js';

/** Works out what is the same for all viewers, and has V8 compile the code that runs for each new set of rights. */
export function warmUpViews(schema: GraphQLSchema, viewer: Viewer): void {
  const { compiled, decisionsOf } = guardOf(schema);
  permittedFields(schema, viewer);
  // The view is not kept: a server has yet to wrap the resolvers that it copies.
  validateSchema(buildView(schema, compiled, visibilityOf(compiled, decisionsOf(viewer))).finish());
}
