// Builds the query for a call, and refuses one that is too deep or asks for too much.
import { type FieldNode, Kind, parse, print, type SelectionSetNode, valueFromASTUntyped, visit } from 'graphql';
import { Refusal } from '../../../../core/refusal.js';
import type { Arguments } from '../../operation.js';
import { messageOf } from '../collect.js';
import { decode, type Encoding } from '../schema/encoding.js';

const MOST_DEPTH = 6;
/** In values that the reply could hold. */
const MOST_COST = 10_000;
/** The page that is asked of a connection, and the length assumed of a list, when no argument says. */
const USUAL_LENGTH = 25;
const LENGTH_ARGUMENT = /^(first|last|limit|take|top|count|size|per_?page|page_?size)$/i;

export interface FieldBinding {
  root: 'query' | 'mutation';
  field: string;
  /** The GraphQL type of each argument. */
  variables: Record<string, string>;
  /** Absent when the field is a scalar. */
  selection?: { argument: string; preset: string };
  isConnection: boolean;
  /** The names of the schema's fields that are lists of objects, for the cost. */
  lists: string[];
  encoding: Encoding;
}

/** Arguments travel as variables, and a selection is parsed and printed again, so neither can add a field at the root. */
export function toQuery(binding: FieldBinding, input: Arguments): { query: string; variables: Arguments } {
  const { root, field, selection, isConnection, lists } = binding;
  const given = decode(input, binding.encoding);
  const variables = Object.fromEntries(
    Object.entries(given).filter(([name]) => Object.hasOwn(binding.variables, name)),
  );
  if (isConnection && !('last' in variables)) variables.first ??= USUAL_LENGTH;

  let fields = '';
  if (selection) {
    const chosen =
      String(given[selection.argument] ?? '')
        .trim()
        .replace(/^\{(.*)\}$/s, '$1') || selection.preset;
    const set = parseSelection(isConnection ? `${chosen}\npageInfo { endCursor hasNextPage }` : chosen);
    const cost = lengthOf(field, variables, lists) * costOf(set, lists, 2);
    if (cost > MOST_COST) {
      throw new Refusal(
        'limit',
        `That could return ${cost} values, and the limit is ${MOST_COST}. Ask for fewer items or fields.`,
      );
    }
    fields = print(set);
  }
  const names = Object.keys(variables);
  const inBrackets = (parts: string[]): string => (parts.length > 0 ? `(${parts.join(', ')})` : '');
  const declared = inBrackets(names.map((name) => `$${name}: ${binding.variables[name]}`));
  const passed = inBrackets(names.map((name) => `${name}: $${name}`));
  return { query: `${root}${declared} { ${field}${passed} ${fields} }`, variables };
}

function parseSelection(text: string): SelectionSetNode {
  const refuse = (why: string): never => {
    throw new Refusal('invalid', `The selection must be fields, such as "id owner { name }". ${why}`);
  };
  let document: ReturnType<typeof parse>;
  try {
    document = parse(`{${text}\n}`, { noLocation: true, maxTokens: 2000 });
  } catch (error) {
    return refuse(messageOf(error));
  }
  const [only, ...others] = document.definitions;
  if (only?.kind !== Kind.OPERATION_DEFINITION || others.length > 0) return refuse('Its braces do not match.');
  visit(only, {
    FragmentSpread: () => refuse('It cannot use named fragments.'),
    Variable: () => refuse('It cannot use variables.'),
  });
  return only.selectionSet;
}

function costOf({ selections }: SelectionSetNode, lists: string[], depth: number): number {
  if (depth > MOST_DEPTH)
    throw new Refusal('limit', `The selection is nested too deeply: the limit is ${MOST_DEPTH} levels.`);
  let cost = 0;
  for (const node of selections) {
    if (node.kind === Kind.INLINE_FRAGMENT) cost += costOf(node.selectionSet, lists, depth);
    if (node.kind !== Kind.FIELD) continue;
    const { name, selectionSet } = node;
    cost += selectionSet ? lengthOf(name.value, argumentsOf(node), lists) * costOf(selectionSet, lists, depth + 1) : 1;
  }
  return cost;
}

function argumentsOf(node: FieldNode): Arguments {
  return Object.fromEntries((node.arguments ?? []).map(({ name, value }) => [name.value, valueFromASTUntyped(value)]));
}

function lengthOf(field: string, given: Arguments, lists: string[]): number {
  const lengths = Object.entries(given).flatMap(([name, value]) =>
    LENGTH_ARGUMENT.test(name) && Number(value) > 0 ? [Number(value)] : [],
  );
  if (lengths.length > 0) return Math.max(...lengths);
  return lists.includes(field) ? USUAL_LENGTH : 1;
}
