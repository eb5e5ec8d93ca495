// Each field of Query and of Mutation is an operation.
import {
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLNamedType,
  type GraphQLSchema,
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  isRequiredArgument,
  isUnionType,
} from 'graphql';
import type { Operation, Paging } from '../../operation.js';
import type { Candidate } from '../collect.js';
import { prune } from '../schema/prune.js';
import { shapeReader } from '../schema/shape.js';
import { clean, sentences } from '../words.js';
import type { FieldBinding } from './query.js';

type Field = GraphQLField<unknown, unknown>;

const SCALARS: Record<string, string> = { Int: 'integer', Float: 'number', Boolean: 'boolean' };
const MOST_DEFAULT_FIELDS = 30;
/** Asked for first, so that they survive where a type has more fields than are taken. */
const TELLING = /^(id|name|title|login|number|state|status|description|url|createdAt)$/;

export function candidatesOf(schema: GraphQLSchema): Candidate<FieldBinding>[] {
  const types = Object.values(schema.getTypeMap()).filter(({ name }) => !name.startsWith('__'));
  const $defs = Object.fromEntries(
    types.filter(isInputObjectType).map((type) => [type.name, objectSchema(Object.values(type.getFields()))]),
  );
  const read = shapeReader({ $defs });
  const lists = [
    ...new Set(
      types
        .flatMap(fieldsOf)
        .filter(isPlainList)
        .map(({ name }) => name),
    ),
  ];

  const roots = { query: schema.getQueryType(), mutation: schema.getMutationType() };
  return (['query', 'mutation'] as const).flatMap((root) =>
    fieldsOf(roots[root]).map((field) => ({
      name: field.name,
      build(): Omit<Operation<FieldBinding>, 'name'> {
        const type = getNamedType(field.type);
        const selectionArgument = field.args.some(({ name }) => name === 'selection')
          ? 'result_selection'
          : 'selection';
        const { input, encoding } = prune(objectSchema(field.args), read);
        if (!isLeafType(type)) {
          input.properties = {
            ...input.properties,
            [selectionArgument]: { type: ['string', 'null'], description: selectionHint(type) },
          };
          input.required?.push(selectionArgument);
        }
        const paging = root === 'query' ? pagingOf(field) : undefined;
        return {
          description: clean(
            sentences(
              field.deprecationReason != null && 'Deprecated',
              clean(field.description, 240),
              `Returns ${field.type}.`,
            ),
          ),
          keywords:
            root === 'query'
              ? fieldsOf(itemsOf(type)?.type ?? type)
                  .map(({ name }) => name)
                  .join(' ')
              : '',
          input,
          risk: root === 'query' ? 'read' : 'write',
          ...(paging && { paging }),
          binding: {
            root,
            field: field.name,
            variables: Object.fromEntries(field.args.map(({ name, type }) => [name, String(type)])),
            selection: isLeafType(type)
              ? undefined
              : { argument: selectionArgument, preset: presetOf(type, root === 'mutation') },
            isConnection: paging?.style === 'cursor',
            lists,
            encoding,
          },
        };
      },
    })),
  );
}

function objectSchema(fields: readonly (GraphQLArgument | GraphQLInputField)[]): object {
  const schemas = fields.map(({ name, type, description }) => [name, { ...schemaOf(type), description }]);
  const required = fields.filter(({ type, defaultValue }) => isNonNullType(type) && defaultValue === undefined);
  return { type: 'object', properties: Object.fromEntries(schemas), required: required.map(({ name }) => name) };
}

function schemaOf(wrapped: GraphQLInputType): object {
  const type = getNullableType(wrapped);
  if (isListType(type)) return { type: 'array', items: schemaOf(type.ofType) };
  if (isInputObjectType(type)) return { $ref: `#/$defs/${type.name}` };
  if (isEnumType(type)) return { type: 'string', enum: type.getValues().map(({ name }) => name) };
  return /json/i.test(type.name) ? {} : { type: SCALARS[type.name] ?? 'string' };
}

function fieldsOf(type: GraphQLNamedType | null | undefined): Field[] {
  return isObjectType(type) || isInterfaceType(type) ? Object.values(type.getFields()) : [];
}

/** A list of objects whose length no enclosing connection sets. */
function isPlainList({ name, type }: Field): boolean {
  return isListType(getNullableType(type)) && !isLeafType(getNamedType(type)) && name !== 'nodes' && name !== 'edges';
}

/** Where a Relay connection keeps its items: https://relay.dev/graphql/connections.htm */
function itemsOf(type: GraphQLNamedType): { key: 'nodes' | 'edges'; type: GraphQLNamedType } | undefined {
  const typeAt = (parent: GraphQLNamedType | undefined, name: string): GraphQLNamedType | undefined =>
    getNamedType(fieldsOf(parent).find((field) => field.name === name)?.type);
  if (!typeAt(type, 'pageInfo')) return undefined;
  const [nodes, node] = [typeAt(type, 'nodes'), typeAt(typeAt(type, 'edges'), 'node')];
  return nodes ? { key: 'nodes', type: nodes } : node && { key: 'edges', type: node };
}

function pagingOf({ args, type }: Field): Paging | undefined {
  const takes = (name: string): boolean => args.some((argument) => argument.name === name);
  const items = itemsOf(getNamedType(type));
  if (items && takes('after') && takes('first')) {
    const [next, more] = [
      ['pageInfo', 'endCursor'],
      ['pageInfo', 'hasNextPage'],
    ];
    return { style: 'cursor', argument: 'after', items: [items.key], next, more };
  }
  const argument = ['offset', 'skip'].find(takes);
  return argument && isListType(getNullableType(type)) ? { style: 'offset', argument, items: [] } : undefined;
}

/** What is returned when the model chooses nothing: the plain fields, and for a mutation, which records it touched. */
function presetOf(type: GraphQLNamedType, isPayload = false): string {
  const items = itemsOf(type);
  if (items) {
    const inner = isLeafType(items.type) ? '' : `{ ${presetOf(items.type)} }`;
    return `${leavesOf(type).join(' ')} ${items.key === 'nodes' ? `nodes ${inner}` : `edges { node ${inner} }`}`;
  }
  // Fields of one name may differ in type between a union's members, which GraphQL refuses unless they have aliases.
  if (isUnionType(type)) {
    const members = type
      .getTypes()
      .slice(0, 10)
      .map((member) => {
        const aliased = leavesOf(member)
          .slice(0, 5)
          .map((name) => `${member.name}_${name}: ${name}`);
        return `... on ${member.name} { ${aliased.join(' ') || '__typename'} }`;
      });
    return ['__typename', ...members].join(' ');
  }
  const touched = (isPayload ? freeFields(type) : []).flatMap(({ name, type: inner }) => {
    const leaves = leavesOf(getNamedType(inner)).slice(0, 5);
    return leaves.length > 0 ? [`${name} { ${leaves.join(' ')} }`] : [];
  });
  return [...leavesOf(type), ...touched.slice(0, 5)].join(' ') || '__typename';
}

function freeFields(type: GraphQLNamedType): Field[] {
  return fieldsOf(type).filter(
    ({ args, deprecationReason }) => deprecationReason == null && !args.some(isRequiredArgument),
  );
}

function leavesOf(type: GraphQLNamedType): string[] {
  const names = freeFields(type)
    .filter((field) => isLeafType(getNamedType(field.type)))
    .map(({ name }) => name);
  return [...new Set([...names.filter((name) => TELLING.test(name)), ...names])].slice(0, MOST_DEFAULT_FIELDS);
}

function selectionHint(type: GraphQLNamedType): string {
  const items = itemsOf(type);
  const record = items?.type ?? type;
  const fields = fieldsOf(record).filter(({ deprecationReason }) => deprecationReason == null);
  const nested = fields.filter((field) => !isLeafType(getNamedType(field.type)));
  const related = nested.map(({ name, type }) => (itemsOf(getNamedType(type)) ? `${name}(first:)` : name));
  return sentences(
    `A GraphQL selection on ${type.name}, or null for the plain fields`,
    items && `The items are in ${items.key === 'nodes' ? 'nodes { }' : 'edges { node { } }'}`,
    isUnionType(record) && `Types: ${clean(record.getTypes().join(' '))}`,
    leavesOf(record).length > 0 && `Plain: ${clean(leavesOf(record).join(' '))}`,
    related.length > 0 && `With fields of their own: ${clean(related.join(' '), 600)}`,
  );
}
