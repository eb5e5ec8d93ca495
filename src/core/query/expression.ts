// The grammar of what a query may select, filter, group or order by. It knows nothing of tables.
//
//   sum     = product { ("+" | "-") product }
//   product = factor { ("*" | "/") factor }
//   factor  = number | path | "(" sum ")" | name "(" [ "*" | ["distinct"] sum ] ")"
import { Refusal } from '../refusal.js';

export type Arithmetic = '+' | '-' | '*' | '/';

export type Expression =
  | { kind: 'number'; digits: string }
  | { kind: 'path'; path: string }
  | { kind: 'arithmetic'; operator: Arithmetic; left: Expression; right: Expression }
  | { kind: 'call'; name: string; distinct: boolean; argument?: Expression };

const MAX_CHARACTERS = 200;
const MAX_TOKENS = 30;
const TOKEN = /\d+(?:\.\d+)?|[a-z_][\w.]*|\S/g;

export function parseExpression(text: string): Expression {
  const tokens: string[] = text.toLowerCase().match(TOKEN) ?? [];
  if (text.length > MAX_CHARACTERS || tokens.length > MAX_TOKENS) {
    throw new Refusal('limit', `An expression can have ${MAX_CHARACTERS} characters in ${MAX_TOKENS} parts at most.`);
  }

  function fail(): never {
    throw new Refusal(
      'invalid',
      `Cannot read "${text}". Write a column key, a path such as customer.name, arithmetic such as ` +
        'unit_price * quantity, or a call such as sum(x), count(*), count(distinct x) or month(x). ' +
        'For the different values of a column use group_by; to total only some rows use where.',
    );
  }

  function take<T extends string>(...wanted: T[]): T | undefined {
    const found = wanted.find((token) => token === tokens[0]);
    if (found) tokens.shift();
    return found;
  }

  function chain(operand: () => Expression, ...operators: Arithmetic[]): Expression {
    let left = operand();
    for (let operator = take(...operators); operator; operator = take(...operators)) {
      left = { kind: 'arithmetic', operator, left, right: operand() };
    }
    return left;
  }

  function sum(): Expression {
    return chain(() => chain(factor, '*', '/'), '+', '-');
  }

  function closed(inner: Expression): Expression {
    return take(')') ? inner : fail();
  }

  function factor(): Expression {
    const token = tokens.shift() ?? fail();
    if (token === '(') return closed(sum());
    if (/^\d/.test(token)) return { kind: 'number', digits: token };
    if (!/^[a-z_]/.test(token)) fail();
    if (!take('(')) return { kind: 'path', path: token };
    if (take('*') || tokens[0] === ')') return closed({ kind: 'call', name: token, distinct: false });
    return closed({ kind: 'call', name: token, distinct: Boolean(take('distinct')), argument: sum() });
  }

  const expression = sum();
  return tokens.length === 0 ? expression : fail();
}

/** One spelling for each expression, by which two mentions are known to mean the same. */
export function spell(expression: Expression): string {
  switch (expression.kind) {
    case 'number':
      return expression.digits;
    case 'path':
      return expression.path;
    case 'arithmetic':
      return [expression.left, expression.right]
        .map((side) => (side.kind === 'arithmetic' ? `(${spell(side)})` : spell(side)))
        .join(` ${expression.operator} `);
    case 'call': {
      const argument = expression.argument ? spell(expression.argument) : '*';
      return `${expression.name}(${expression.distinct ? 'distinct ' : ''}${argument})`;
    }
  }
}
