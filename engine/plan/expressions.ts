/** Analysed expressions: immutable, typed, and plain data. */
import type { UserFunction } from '../udf/body.ts';
import type { Value } from '../values/value.ts';
import { BOOLEAN, type DataType, type Field, INT, sameType } from './types.ts';

interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
}

/** A column of a plan, and a reference to it. Its `id` identifies it; its name is only for people. */
export interface Attribute extends Field {
  readonly kind: 'column';
  readonly id: number;
}

export interface Literal extends Typed {
  readonly kind: 'literal';
  readonly value: Value;
}

/** `ansi` fails on a value that it cannot convert, and `try` gives NULL for it. `legacy` is the cast with ANSI mode off. */
export type CastMode = 'ansi' | 'try' | 'legacy';

export interface Cast extends Typed {
  readonly kind: 'cast';
  readonly child: Expr;
  readonly mode: CastMode;
}

/** A scalar function or an operator, by its name in the table of functions. */
export interface Call extends Typed {
  readonly kind: 'call';
  readonly name: string;
  readonly args: readonly Expr[];
  /** Whether it was analysed in ANSI mode. */
  readonly ansi: boolean;
  /** Set, with the name `$user`, for a function of the user's. */
  readonly user?: UserFunction | undefined;
}

export interface AggregateCall extends Typed {
  readonly kind: 'aggregate';
  readonly name: string;
  readonly args: readonly Expr[];
  readonly ansi: boolean;
  readonly distinct: boolean;
  readonly filter?: Expr | undefined;
}

/** A parameter of a lambda; or, during analysis, a value that a subquery takes from the row outside it. */
export interface Variable extends Typed {
  readonly kind: 'variable';
  readonly id: number;
}

/** An argument of a higher-order function. Its type is that of its body. */
export interface Lambda extends Typed {
  readonly kind: 'lambda';
  readonly parameters: readonly Variable[];
  readonly body: Expr;
}

export interface FrameEdge {
  readonly side: 'preceding' | 'current' | 'following';
  /** Never negative. Absent for UNBOUNDED and CURRENT ROW. */
  readonly offset?: Literal | undefined;
}

export interface Frame {
  readonly unit: 'rows' | 'range';
  readonly start: FrameEdge;
  readonly end: FrameEdge;
}

/** A function with OVER. Its operands are those of `call` and the keys: it is no aggregate of the query's groups. */
export interface WindowCall extends Typed {
  readonly kind: 'window';
  readonly call: AggregateCall;
  readonly partitionBy: readonly Expr[];
  readonly orderBy: readonly SortOrder[];
  /** Absent for a function that takes none, such as `rank`. */
  readonly frame?: Frame | undefined;
}

/**
 * A value that takes a node of its own to compute: a subquery's result, or an element that a generator gives. It exists only
 * during analysis, until that node is added: see `analyzer/lift.ts`.
 */
export interface Pending extends Typed {
  readonly kind: 'subquery' | 'element';
  /** The same for two that are written the same. */
  readonly id: string;
  readonly args: readonly Expr[];
  readonly definition: unknown;
}

export type Expr = Attribute | Literal | Cast | Call | AggregateCall | Variable | Lambda | WindowCall | Pending;

/** A column that a node computes. */
export interface Assignment<Computed extends Expr = Expr> {
  readonly attribute: Attribute;
  readonly expr: Computed;
}

export interface SortOrder {
  readonly expr: Expr;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

let lastId = 0;

export function newAttribute({ name, type, nullable }: Field): Attribute {
  return { kind: 'column', id: ++lastId, name, type, nullable };
}

export function newId(): number {
  return ++lastId;
}

export function newVariable(type: DataType): Variable {
  return { kind: 'variable', id: ++lastId, type, nullable: true };
}

export function lambdaOf(parameters: readonly Variable[], body: Expr): Lambda {
  return { kind: 'lambda', parameters, body, type: body.type, nullable: body.nullable };
}

/** A lambda whose parameters have these types. */
export function lambda<const Types extends readonly DataType[]>(
  types: Types,
  body: (...parameters: { [Index in keyof Types]: Variable }) => Expr,
): Lambda {
  const parameters = types.map(newVariable);
  return lambdaOf(parameters, body(...(parameters as { [Index in keyof Types]: Variable })));
}

/** Computes `expr` as a new column. */
export function assign<Computed extends Expr>(name: string, expr: Computed): Assignment<Computed> {
  return { attribute: newAttribute({ name, type: expr.type, nullable: expr.nullable }), expr };
}

/** Passes a column on as it is. */
export function keep(attribute: Attribute): Assignment {
  return { attribute, expr: attribute };
}

export function literal(value: Value, type: DataType): Literal {
  return { kind: 'literal', value, type, nullable: value === null };
}

export function intLiteral(value: number): Literal {
  return literal(value, INT);
}

export const TRUE = literal(true, BOOLEAN);
export const FALSE = literal(false, BOOLEAN);

/** The caller has checked that the cast is allowed. */
export function cast(child: Expr, type: DataType, mode: CastMode = 'ansi'): Expr {
  if (sameType(child.type, type)) return child;
  if (child.kind === 'literal' && child.value === null) return literal(null, type);
  return { kind: 'cast', child, type, mode, nullable: child.nullable || mode !== 'ansi' };
}

export function isCall<Name extends string>(expr: Expr, name: Name): expr is Call & { name: Name } {
  return expr.kind === 'call' && expr.name === name;
}

/** The conditions are paired up evenly, so that thousands of them still make a shallow tree. */
function connected(name: 'and' | 'or', conditions: readonly Expr[]): Expr {
  if (conditions.length <= 1) return conditions[0] ?? (name === 'and' ? TRUE : FALSE);
  const middle = Math.ceil(conditions.length / 2);
  const args = [connected(name, conditions.slice(0, middle)), connected(name, conditions.slice(middle))];
  return { kind: 'call', name, args, type: BOOLEAN, nullable: args.some((arg) => arg.nullable), ansi: true };
}

export function and(conditions: readonly Expr[]): Expr {
  return connected('and', conditions);
}

export function or(conditions: readonly Expr[]): Expr {
  return connected('or', conditions);
}

export function disjuncts(condition: Expr): Expr[] {
  return isCall(condition, 'or') ? condition.args.flatMap(disjuncts) : [condition];
}

/** The conditions that must all hold for this one to. */
export function conjuncts(condition: Expr): Expr[] {
  if (condition.kind === 'literal' && condition.value === true) return [];
  return isCall(condition, 'and') ? condition.args.flatMap(conjuncts) : [condition];
}

export function operands(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case 'column':
    case 'literal':
    case 'variable':
      return [];
    case 'lambda':
      return [expr.body];
    case 'cast':
      return [expr.child];
    case 'call':
    case 'subquery':
    case 'element':
      return expr.args;
    case 'window':
      return [...operands(expr.call), ...expr.partitionBy, ...expr.orderBy.map((order) => order.expr)];
    case 'aggregate':
      return expr.filter ? [...expr.args, expr.filter] : expr.args;
  }
}

export function mapOrders(orders: readonly SortOrder[], change: (key: Expr) => Expr): SortOrder[] {
  return orders.map((order) => ({ ...order, expr: change(order.expr) }));
}

export function mapOperands<Given extends Expr>(expr: Given, change: (operand: Expr) => Expr): Given {
  switch (expr.kind) {
    case 'column':
    case 'literal':
    case 'variable':
      return expr;
    case 'lambda':
      return { ...expr, body: change(expr.body) };
    case 'cast':
      return { ...expr, child: change(expr.child) };
    case 'call':
    case 'subquery':
    case 'element':
      return { ...expr, args: expr.args.map(change) };
    case 'window': {
      const [partitionBy, orderBy] = [expr.partitionBy.map(change), mapOrders(expr.orderBy, change)];
      return { ...expr, call: mapOperands(expr.call, change), partitionBy, orderBy };
    }
    case 'aggregate':
      return { ...expr, args: expr.args.map(change), filter: expr.filter && change(expr.filter) };
  }
}

/** Replaces each outermost part for which `replacement` gives something. */
export function replace(expr: Expr, replacement: (part: Expr) => Expr | undefined): Expr {
  return replacement(expr) ?? mapOperands(expr, (operand) => replace(operand, replacement));
}

export function contains(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || operands(expr).some((operand) => contains(operand, test));
}

/** Every part of this kind, the outermost first. */
export function partsOf<Kind extends Expr['kind']>(expr: Expr, kind: Kind): (Expr & { kind: Kind })[] {
  const inner = operands(expr).flatMap((operand) => partsOf(operand, kind));
  return expr.kind === kind ? [expr as Expr & { kind: Kind }, ...inner] : inner;
}

/** The number of nodes. */
export function size(expr: Expr): number {
  return operands(expr).reduce((total, operand) => total + size(operand), 1);
}

export function callsUser(expr: Expr): boolean {
  return contains(expr, (part) => isCall(part, '$user'));
}

export function containsAggregate(expr: Expr): boolean {
  return contains(expr, (part) => part.kind === 'aggregate');
}

/** Every use of a column, repeats included. */
export function references(expr: Expr): Attribute[] {
  return expr.kind === 'column' ? [expr] : operands(expr).flatMap(references);
}

export function idsOf(attributes: readonly Attribute[]): Set<number> {
  return new Set(attributes.map((attribute) => attribute.id));
}

export function usesOnly(expr: Expr, ids: ReadonlySet<number>): boolean {
  return !contains(expr, (part) => part.kind === 'column' && !ids.has(part.id));
}

/** Gives a function that puts each assignment's expression in the place of its column. */
export function inliner(assignments: readonly Assignment[]): (expr: Expr) => Expr {
  const byId = new Map(assignments.map(({ attribute, expr }) => [attribute.id, expr]));
  return (expr) => replace(expr, (part) => (part.kind === 'column' ? byId.get(part.id) : undefined));
}
