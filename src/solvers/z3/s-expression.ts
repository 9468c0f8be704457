export type Expression = string | Expression[];

/** The first s-expression of a solver's reply, which holds no strings or quoted symbols. */
export function parseExpression(text: string): Expression {
  const open: Expression[][] = [[]];
  for (const [token] of text.matchAll(/[()]|[^\s()]+/g)) {
    if (token === '(') {
      open.push([]);
    } else {
      const finished = token === ')' ? open.pop()! : token;
      open[open.length - 1].push(finished);
    }
  }
  return open[0][0];
}
