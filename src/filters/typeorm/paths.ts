// Follows a path through an entity's metadata. Each relation becomes a subquery, since a join would repeat rows.
import type { EntityMetadata } from 'typeorm';
import { refuse } from '../tree.js';
import { columnOf, type Column, type ColumnMetadata } from './columns.js';
import { and, FALSE, TRUE } from './sql.js';
import type { Statement } from './statement.js';

type Relation = EntityMetadata['relations'][number];

export interface Table {
  readonly alias: string;
  readonly entity: EntityMetadata;
}

/** Some rows, or the items of an array, that belong to the row of an outer query. */
interface Subquery {
  readonly from: string;
  readonly where: string;
  readonly item: Target;
}

/** What a path leads to. */
export type Target =
  | { readonly is: 'row'; readonly table: Table }
  | { readonly is: 'column'; readonly column: Column }
  | { readonly is: 'to-one' | 'to-many'; readonly rows: Subquery }
  | { readonly is: 'array'; readonly column: Column; readonly rows: Subquery }
  | { readonly is: 'simple-array'; readonly column: Column };

export function exists({ from, where }: Subquery, test: string): string {
  return test === FALSE ? FALSE : `EXISTS (SELECT 1 FROM ${from} WHERE ${and(where, test)})`;
}

/** The SQL that `use` gives for the end of a path. It does not hold where a relation on the way is null. */
export function follow(
  start: Target,
  path: readonly string[],
  statement: Statement,
  use: (end: Target) => string,
): string {
  if (path.length === 0) return use(start);
  if (start.is === 'to-one') return exists(start.rows, follow(start.rows.item, path, statement, use));
  if (start.is === 'column' && start.column.storage === 'other')
    refuse(`A filter cannot look inside ${start.column.name}. Give ${path.join('.')} a column of its own.`);
  if (start.is !== 'row') return FALSE;

  const { table } = start;
  // An embedded entity's property takes several steps.
  for (let steps = 1; steps <= path.length; steps++) {
    const target = propertyOf(table, path.slice(0, steps).join('.'), statement);
    if (target) return follow(target, path.slice(steps), statement, use);
  }
  return refuse(
    `The entity ${table.entity.name} has no column or relation ${path.join('.')}. ` +
      'Name it in the condition as the entity does.',
  );
}

function propertyOf(table: Table, property: string, statement: Statement): Target | undefined {
  const relation = table.entity.relations.find(({ propertyPath }) => propertyPath === property);
  if (relation) {
    const is = relation.isManyToOne || relation.isOneToOne ? 'to-one' : 'to-many';
    return { is, rows: relatedRows(table, relation, statement) };
  }
  const metadata = table.entity.columns.find((each) => each.propertyPath === property && !each.isVirtual);
  if (!metadata) return undefined;
  const column = columnOf(metadata, sqlOf(table, metadata, statement), statement);
  if (metadata.type === 'simple-array') return { is: 'simple-array', column };
  if (!metadata.isArray) return { is: 'column', column };
  const alias = statement.escape(statement.newAlias());
  const item: Target = { is: 'column', column: { ...column, sql: `${alias}.item` } };
  return {
    is: 'array',
    column,
    rows: { from: `unnest(${column.sql}) AS ${alias}(item)`, where: TRUE, item },
  };
}

function sqlOf({ alias }: Table, column: ColumnMetadata, { escape }: Statement): string {
  return `${escape(alias)}.${escape(column.databaseName)}`;
}

function relatedRows(own: Table, relation: Relation, statement: Statement): Subquery {
  const { escape, newAlias, withDeleted } = statement;
  const other: Table = { alias: newAlias(), entity: relation.inverseEntityMetadata };
  const owner = relation.isOwning ? relation : relation.inverseRelation;
  const name = `${own.entity.name}.${relation.propertyPath}`;
  if (!owner?.joinColumns.length) refuse(`The relation ${name} has no join column. Give it one.`);

  const named = ({ entity, alias }: Table): string =>
    `${entity.tablePath.split('.').map(escape).join('.')} ${escape(alias)}`;
  const refers = (holder: Table, keys: readonly ColumnMetadata[], target: Table): string[] =>
    keys.map(
      (key) =>
        `${sqlOf(holder, key, statement)} = ${sqlOf(target, key.referencedColumn as ColumnMetadata, statement)}`,
    );

  const [owning, inverse] = relation.isOwning ? [own, other] : [other, own];
  const junction = owner.junctionEntityMetadata && {
    alias: newAlias(),
    entity: owner.junctionEntityMetadata,
  };
  const links = junction
    ? [...refers(junction, owner.joinColumns, owning), ...refers(junction, owner.inverseJoinColumns, inverse)]
    : refers(owning, owner.joinColumns, inverse);
  // TypeORM does not load a related row that is soft-deleted, so the guard does not see it.
  const { deleteDateColumn } = other.entity;
  if (deleteDateColumn && !withDeleted) links.push(`${sqlOf(other, deleteDateColumn, statement)} IS NULL`);
  return {
    from: junction ? `${named(junction)}, ${named(other)}` : named(other),
    where: and(...links),
    item: { is: 'row', table: other },
  };
}
