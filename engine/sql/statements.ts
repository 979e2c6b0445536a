/** What a statement says, before any name in it is looked up. */
import type { Node, Query, TableName } from './syntax.ts';

export interface Insert extends Node<'insert'> {
  readonly target: TableName;
  readonly overwrite: boolean;
  readonly columns?: readonly string[] | undefined;
  readonly byName: boolean;
  readonly query: Query;
}

export interface InsertDirectory extends Node<'insert-directory'> {
  readonly path: string;
  readonly format: string;
  readonly options: Readonly<Record<string, string>>;
  readonly query: Query;
}

export interface CreateView extends Node<'create-view'> {
  readonly name: string;
  readonly replace: boolean;
  readonly columns?: readonly string[] | undefined;
  readonly definition:
    | { readonly kind: 'query'; readonly query: Query }
    | { readonly kind: 'source'; readonly format: string; readonly options: Readonly<Record<string, string>> };
}

export type Statement =
  | (Node<'query'> & { readonly query: Query })
  | Insert
  | InsertDirectory
  | CreateView
  | (Node<'drop-view'> & { readonly name: string; readonly ifExists: boolean })
  | (Node<'describe'> & { readonly query: Query })
  | (Node<'explain'> & { readonly query: Query })
  | (Node<'set'> & { readonly key: string; readonly value: string | undefined });
