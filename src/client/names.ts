/** `fieldwarden types` adds your own names to this, so that a misspelt one does not compile. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it is filled in by declaration merging
export interface Names {}

type Named<Kind extends string> = Names extends Record<Kind, infer Name extends string> ? Name : string;

export type RoleName = Named<'role'>;
export type LevelName = Named<'level'>;
export type PermissionName = Named<'permission'>;
export type FieldName = Named<'field'>;
