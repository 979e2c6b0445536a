/** What a statement says, before any name in it is looked up. */
import type { Buckets } from '../sources/layout.ts';
import type { ColumnType } from './column-types.ts';
import type { Expression, Node, Query, TableName } from './syntax.ts';

export type Properties = Readonly<Record<string, string>>;

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  readonly comment?: string | undefined;
  /** The text of an expression. */
  readonly default?: string | undefined;
}

export interface ColumnDefinition extends Column {
  readonly notNull: boolean;
}

/** What a table, a view or a database can say about itself. */
export interface Remarks {
  readonly comment?: string | undefined;
  readonly properties: Properties;
}

/** `PARTITION (year = 2025, month)`. */
export type PartitionSpec = readonly { readonly column: string; readonly value?: Expression | undefined }[];

export interface Insert extends Node<'insert'> {
  readonly target: TableName;
  readonly overwrite: boolean;
  readonly partition?: PartitionSpec | undefined;
  readonly columns?: readonly string[] | undefined;
  readonly byName: boolean;
  readonly query: Query;
}

export interface InsertDirectory extends Node<'insert-directory'> {
  readonly path: string;
  readonly format: string;
  readonly options: Properties;
  readonly query: Query;
}

export interface CreateTable extends Node<'create-table'>, Remarks {
  readonly table: TableName;
  readonly ifNotExists: boolean;
  readonly columns?: readonly ColumnDefinition[] | undefined;
  readonly like?: TableName | undefined;
  readonly query?: Query | undefined;
  readonly format?: string | undefined;
  readonly options: Properties;
  readonly location?: string | undefined;
  readonly partitionBy?: readonly string[] | undefined;
  readonly buckets?: Buckets | undefined;
}

/** What a view does when the columns of its query are no longer those that it was made with. */
export const schemaModes = ['BINDING', 'COMPENSATION', 'TYPE EVOLUTION', 'EVOLUTION'] as const;
export type SchemaMode = (typeof schemaModes)[number];

export interface ViewQuery {
  readonly query: Query;
  readonly text: string;
}

interface ViewHeading {
  readonly view: TableName;
  readonly lifetime: 'permanent' | 'temporary' | 'global';
  readonly replace: boolean;
}

export interface CreateView extends Node<'create-view'>, ViewHeading, ViewQuery, Remarks {
  readonly ifNotExists: boolean;
  readonly columns?: readonly Pick<Column, 'name' | 'comment'>[] | undefined;
  readonly schemaMode?: SchemaMode | undefined;
}

export interface CreateSourceView extends Node<'create-source-view'>, ViewHeading {
  readonly columns?: readonly ColumnDefinition[] | undefined;
  readonly format: string;
  readonly options: Properties;
}

export type Change =
  | { readonly kind: 'rename'; readonly to: TableName }
  | { readonly kind: 'set-properties'; readonly properties: Properties }
  | { readonly kind: 'unset-properties'; readonly keys: readonly string[] }
  | { readonly kind: 'add-columns'; readonly columns: readonly ColumnDefinition[] }
  | { readonly kind: 'column'; readonly name: string; readonly type?: ColumnType; readonly comment?: string }
  | { readonly kind: 'schema-mode'; readonly schemaMode: SchemaMode }
  | ({ readonly kind: 'query' } & ViewQuery);

export interface Alter extends Node<'alter'> {
  readonly object: 'table' | 'view';
  readonly target: TableName;
  readonly change: Change;
}

export interface Analyze extends Node<'analyze'> {
  readonly table: TableName;
  readonly scan: boolean;
  readonly columns: readonly string[] | 'all';
}

export interface Show extends Node<'show'> {
  readonly objects: 'tables' | 'views' | 'databases' | 'catalogs' | 'functions' | 'system functions' | 'user functions';
  readonly database?: TableName | undefined;
  readonly pattern?: string | undefined;
}

export interface Describe extends Node<'describe'> {
  readonly table: TableName;
  readonly extended: boolean;
  readonly column?: readonly string[] | undefined;
}

export interface Declare extends Node<'declare'> {
  readonly variables: readonly TableName[];
  readonly replace: boolean;
  readonly type?: ColumnType | undefined;
  readonly initial?: Expression | undefined;
}

export interface SetVariables extends Node<'set-variables'> {
  readonly variables: readonly TableName[];
  /** It gives at most one row, with a column for each variable. */
  readonly query: Query;
}

export interface ExecuteImmediate extends Node<'execute-immediate'> {
  readonly text: Expression;
  readonly into?: readonly TableName[] | undefined;
  readonly using: readonly Expression[];
}

/** A statement with `IDENTIFIER(...)` in it, which can be read only once the names are known. */
export interface Template extends Node<'template'> {
  readonly names: readonly Expression[];
  /** Takes each name as SQL quotes it. */
  complete(names: readonly string[]): Statement;
}

export const explainModes = ['simple', 'extended', 'formatted', 'cost', 'codegen'] as const;

export type Statement =
  | (Node<'query'> & { readonly query: Query })
  | (Node<'explain'> & { readonly query: Query; readonly mode: (typeof explainModes)[number] })
  | Insert
  | InsertDirectory
  | CreateTable
  | CreateView
  | CreateSourceView
  | Alter
  | Analyze
  | (Node<'drop'> & { readonly object: 'table' | 'view'; readonly target: TableName; readonly ifExists: boolean })
  | (Node<'truncate'> & { readonly table: TableName; readonly partition?: PartitionSpec | undefined })
  | (Node<'drop-partitions'> & {
      readonly table: TableName;
      readonly partitions: readonly PartitionSpec[];
      readonly ifExists: boolean;
    })
  | (Node<'show-partitions'> & { readonly table: TableName; readonly partition?: PartitionSpec | undefined })
  | (Node<'cache'> & {
      readonly table: TableName;
      readonly lazy: boolean;
      readonly options: Properties;
      readonly query?: Query | undefined;
    })
  | (Node<'uncache'> & { readonly table: TableName; readonly ifExists: boolean })
  | Node<'clear-cache'>
  | (Node<'refresh'> & { readonly table: TableName })
  | (Node<'create-database'> & Remarks & { readonly database: TableName; readonly ifNotExists: boolean })
  | (Node<'alter-database'> & Remarks & { readonly database: TableName })
  | (Node<'drop-database'> & { readonly database: TableName; readonly ifExists: boolean; readonly cascade: boolean })
  | (Node<'use'> & { readonly database: TableName })
  | Show
  | Node<'show-current-database'>
  | (Node<'show-columns'> & { readonly table: TableName; readonly database?: TableName | undefined })
  | (Node<'show-properties'> & { readonly table: TableName; readonly key?: string | undefined })
  | (Node<'show-create'> & { readonly table: TableName })
  | Describe
  | (Node<'describe-query'> & { readonly query: Query })
  | (Node<'describe-database'> & { readonly database: TableName; readonly extended: boolean })
  | (Node<'describe-function'> & { readonly name: string })
  | (Node<'set'> & { readonly key: string; readonly value: string | undefined })
  | (Node<'list-settings'> & { readonly verbose: boolean })
  | (Node<'reset'> & { readonly key: string | undefined })
  | (Node<'set-time-zone'> & { readonly zone: Expression | 'local' })
  | Declare
  | SetVariables
  | (Node<'drop-variable'> & { readonly variable: TableName; readonly ifExists: boolean })
  | ExecuteImmediate
  | Template
  /** A statement with `${key}` in it. */
  | (Node<'substitution'> & { readonly text: string });

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;
