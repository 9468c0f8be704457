// Random C programs without undefined behaviour. Each reads the inputs `in0` and `in1`, and calls `report(hash)` and
// `next_cycle()` at random places. Names that start with `@` are given a prefix, so that programs can share a file.
import type { Random } from '../random.js';
import {
  declare,
  Expressions,
  INTEGERS,
  named,
  valueOf,
  type Integer,
  type Member,
  type Type,
} from './random-expressions.js';

export const PREAMBLE = `#include <limits.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#define DIVIDES(x) ((x) != 0 && (x) != -1)
#define JOIN(a, b) a ## b
#define MIX(...) (JOIN(ha, sh) = (hash << 7 | hash >> 57) ^ (uint64_t)(__VA_ARGS__), hash += 0x9e3779b97f4a7c15)
enum colour { RED, GREEN = 5, BLUE };
enum sign { MINUS = -3, PLUS };
static uint64_t hash;
struct node { struct node *next; short value; };
static long total(int count, ...) {
  va_list list; long sum = 0;
  va_start(list, count);
  while (count--) { sum += va_arg(list, int); sum ^= (short)va_arg(list, unsigned long); }
  va_end(list);
  return sum;
}
`;

interface Routine {
  name: string;
  result: Type;
  parameters: Type[];
}

const isPlainInteger = (type: Type, width?: number) => type.kind === 'integer' && width === undefined;
const isNumber = (type: Type) => type.kind === 'integer' && type.bits > 1;

class ProgramMaker extends Expressions {
  private readonly records: Type[] = [];
  private readonly routines: Routine[] = [];
  private count = 0;
  private loops = 0;
  /** How many more calls may end a cycle. */
  private ticks = 0;
  private result?: Type;

  text() {
    const { random } = this;
    const times = (least, most, make) => Array.from({ length: random.between(least, most) }, make);
    this.variables = ['in0', 'in1'].map((text) => ({ text, type: named('uint64_t'), isConst: true }));
    const types = times(1, 3, () => this.record());
    const globals = times(3, 6, () => this.declaration('static ', true));
    const everything = this.variables.slice(2).map(({ text, type }) => this.mixing(text, type));
    const routines = times(1, 3, () => this.routine());
    this.ticks = random.below(4);
    return [
      ...types,
      ...globals,
      'static struct node *@list; static int @length;',
      `static void @tick(void) { ${everything.join(' ')} report(hash); next_cycle(); }`,
      ...routines,
      `int @main(void) ${this.block(3, 8, 'for (struct node *n; (n = @list); free(n)) { MIX(n->value); @list = n->next; } @tick(); return 0;')}`,
    ].join('\n');
  }

  private name(stem) {
    return `${stem}${this.count++}`;
  }

  private type(depth = 2): Type {
    const { random } = this;
    if (depth > 0 && random.chance(0.3))
      return { kind: 'array', element: this.type(depth - 1), count: random.between(1, depth > 1 ? 5 : 3) };
    return this.records.length > 0 && depth > 0 && random.chance(0.3)
      ? random.pick(this.records)
      : random.pick(INTEGERS);
  }

  /** The members of a union all have eight bytes and no padding, so that each can be read after any other. */
  private record() {
    const { random } = this;
    const isUnion = random.chance(0.25);
    const members = Array.from({ length: random.between(2, 4) }, (): Member => {
      const [name, base] = [this.name('m'), random.pick(INTEGERS.filter(({ bits }) => bits > 1 && bits <= 64))];
      if (isUnion)
        return { name, type: base.bits === 64 ? base : { kind: 'array', element: base, count: 64 / base.bits } };
      const isField = random.chance(0.35) && !base.name.startsWith('enum');
      return isField
        ? { name, type: base, width: random.between(1, base.bits) }
        : { name, type: this.type(random.between(1, 2)) };
    });
    const name = `${isUnion ? 'union' : 'struct'} @${this.name('s')}`;
    const gap = () => (!isUnion && random.chance(0.1) ? ` int : ${random.pick([0, 3])};` : '');
    const lines = members.map(
      ({ name, type, width }) => `${declare(type, name)}${width ? ` : ${width}` : ''};${gap()}`,
    );
    const isPacked =
      members.every(({ type }) => type.kind === 'integer') && members.some(({ width }) => width) && random.chance(0.3);
    this.records.push({ kind: 'record', name, members, isUnion });
    if (isPacked) this.packed.add(name);
    return `${name} { ${lines.join(' ')} }${isPacked ? ' __attribute__((packed))' : ''};`;
  }

  private readonly packed = new Set<string>();

  private initializer(type: Type, isConstant: boolean, mayElide = false): string {
    const { random } = this;
    if (type.kind === 'integer') return (isConstant ? this.literal() : this.value(1)).text;
    const parts =
      type.kind === 'array'
        ? Array.from({ length: type.count }, (_, index) => ({ designator: `[${index}]`, type: type.element }))
        : type.members.map((member) => ({ designator: `.${member.name}`, type: member.type }));
    const isUnion = type.kind === 'record' && type.isUnion;
    if (mayElide)
      return parts
        .slice(0, isUnion ? 1 : undefined)
        .map((part) => this.initializer(part.type, isConstant, true))
        .join(', ');
    if (isUnion || random.chance(0.3)) {
      const chosen = isUnion ? [random.pick(parts)] : [...new Set(parts.map(() => random.pick(parts)))];
      return `{ ${chosen.map((part) => `${part.designator} = ${this.initializer(part.type, isConstant)}`).join(', ')} }`;
    }
    return `{ ${parts
      .slice(0, random.between(1, parts.length))
      .map((part) => this.initializer(part.type, isConstant, random.chance(0.2)))
      .join(', ')}, }`;
  }

  private declaration(storage: string, isGlobal = false) {
    const [type, text] = [this.type(), `${isGlobal ? '@' : ''}${this.name('v')}`];
    const value = storage && this.random.chance(0.2) ? '' : ` = ${this.initializer(type, storage !== '')}`;
    this.variables = [...this.variables, { text, type }];
    return `${storage}${declare(type, text)}${value};`;
  }

  private mixing(text: string, type: Type): string {
    if (type.kind === 'integer') return `MIX(${text});`;
    if (type.kind === 'record')
      return type.members.map((member) => this.mixing(`${text}.${member.name}`, member.type)).join(' ');
    const index = this.name('i');
    return `for (int ${index} = 0; ${index} < ${type.count}; ${index}++) { ${this.mixing(`${text}[${index}]`, type.element)} }`;
  }

  /** The first parameter limits its recursion. */
  private routine() {
    const { random, variables } = this;
    const passable = () => (random.chance(0.25) ? random.pick(this.records) : random.pick(INTEGERS));
    const { result, parameters } =
      this.routines.length > 0 && random.chance(0.5)
        ? this.routines.at(-1)!
        : { result: passable(), parameters: [passable(), passable()] };
    const name = `@${this.name('f')}`;
    const own = parameters.map((type) => ({ text: this.name('p'), type }));
    [this.variables, this.result] = [[...variables, ...own], result];
    const recursion = random.chance(0.3)
      ? `if (fuel > 0) { ${this.call({ name, result, parameters }, 'fuel - 1')} }`
      : '';
    const body = this.block(1, 3, `${recursion} return ${this.operand(result)};`);
    [this.variables, this.result] = [variables, undefined];
    this.routines.push({ name, result, parameters });
    return `static ${declare(result, name)}(int fuel, ${own.map(({ text, type }) => declare(type, text)).join(', ')}) ${body}`;
  }

  private operand(type: Type) {
    if (type.kind === 'integer') return this.value(2).text;
    return this.place((each) => each === type, 1)?.text ?? `(${type['name']})${this.initializer(type, false)}`;
  }

  private call({ name, result, parameters }: Routine, fuel = this.below(3, 1)) {
    const others = this.routines.filter((each) => each.parameters === parameters).map((each) => each.name);
    const table = `((${declare(result, `(*[])(int, ${parameters.map((type) => declare(type, '')).join(', ')})`)}){ ${others.join(', ')} })`;
    const callee =
      others.includes(name) && this.random.chance(0.4) ? `${table}[${this.below(others.length, 1)}]` : name;
    const kept = this.name('r');
    return `${declare(result, kept)} = ${callee}(${fuel}, ${parameters.map((type) => this.operand(type)).join(', ')}); ${this.mixing(kept, result)}`;
  }

  private block(depth: number, most: number, ending = '') {
    const { random, variables } = this;
    const lines = Array.from({ length: random.between(1, most) }, () =>
      random.chance(0.2) ? this.declaration(random.chance(0.15) ? 'static ' : '') : this.statement(depth),
    );
    const locals = this.variables.slice(variables.length).map(({ text, type }) => this.mixing(text, type));
    this.variables = variables;
    return `{\n${[...lines, ...locals, ending].join('\n')}\n}`;
  }

  private update() {
    const { random } = this;
    const { text, type, width } = this.place(({ kind }) => kind === 'integer', 2, true) ?? {
      text: 'hash',
      type: named('uint64_t'),
    };
    const [old, value] = [valueOf(text, type as Integer, width), this.value(random.between(1, 3))];
    const isSafe = (old.magnitude < 30 || !old.signed) && !(width >= 32);
    const operator = random.pick(['', '', '', '^', '|', '&', ...(isSafe ? ['+', '-', '*', '>>', '++', '--'] : [])]);
    if (operator.length === 2 && operator !== '>>')
      return random.chance(0.5) ? `${text}${operator}` : `${operator}${text}`;
    if (operator === '>>') return `${text} >>= ${value.text} & 7`;
    return `${text} ${operator}= ${/[-+*]/.test(operator) ? `(uint64_t)${value.text}` : value.text}`;
  }

  private loop(depth: number) {
    const { random, variables } = this;
    const [index, limit] = [this.name('i'), this.name('n')];
    const opening = `int ${limit} = ${this.below(4, 1)}, ${index} = 0;`;
    this.variables = [...variables, { text: index, type: named('int'), isConst: true }];
    this.loops++;
    const body = this.block(depth - 1, 3);
    this.loops--;
    this.variables = variables;
    const text = random.pick([
      `for (; ${index} < ${limit}; ${index}++) ${body}`,
      `while (${index}++ < ${limit}) ${body}`,
      `do ${body} while (++${index} < ${limit});`,
      `for (;;) { if (${index}++ >= ${limit}) break; ${body} }`,
      `${index}: do ${body} while (0); if (++${index} < ${limit}) goto ${index};`,
    ]);
    return `{ ${opening} ${text} }`;
  }

  private memory(depth: number) {
    const { random, variables } = this;
    const within = (pointer, type: Type) => {
      this.variables = [...variables, ...Array(3).fill({ text: pointer, type })];
      const body = this.block(depth - 1, 3);
      this.variables = variables;
      return body;
    };
    const name = this.name('q');
    const row = this.place((type) => type.kind === 'array' && isNumber(type.element), 1, true);
    const choice = random.below(8);
    if (choice < 3 && row?.type.kind === 'array') {
      const { text, type } = row;
      const [element, size] = [type.element as Integer, (type.count * type.element['bits']) / 8];
      const [from, to, length] = [this.below(size, 1), this.below(size, 1), this.below(size, 1)];
      const opening = `{ unsigned char *${name} = (unsigned char *)${text}; size_t from = ${from}, to = ${to}, n = ${length};
        if (n > ${size} - from) n = ${size} - from; if (n > ${size} - to) n = ${size} - to;`;
      if (choice === 0)
        return `${opening} ${name}[to] ^= ${name}[from] + 1; MIX(memcmp(${name} + from, ${name} + to, n) > 0); }`;
      if (choice === 1)
        return `${opening} ${random.chance(0.5) ? `memmove(${name} + to, ${name} + from, n)` : `memset(${name} + to, from, n)`}; }`;
      return `{ ${element.name} *first = ${text}, *${name} = first + ${this.below(type.count, 1)};
        while (${name} > first && ${this.value(1).text}) MIX(*${name}--); MIX(${name} - first); ${within(`(*${name})`, element)} }`;
    }
    if (choice === 3)
      return `if (@length < 4 && ${this.value(1).text}) {
        struct node *n = malloc(sizeof *n); *n = (struct node){ @list, ${this.value(1).text} }; @list = n; @length++;
      } else if (@list) { struct node *n = @list; MIX(n->value); @list = n->next; free(n); @length--; }`;
    if (choice === 4) {
      const type = this.type(1);
      const count = random.between(1, 3);
      const array: Type = { kind: 'array', element: type, count };
      return `{ ${declare(type, `(*${name})`)} = calloc(${count}, sizeof *${name}); for (int once = 1; once--;) ${this.inLoop(() => within(`(*(${declare(array, '(*)')})${name})`, array))} free(${name}); }`;
    }
    if (choice === 5)
      return `{ int n = 1 + ${this.below(4, 1)}; short ${name}[n]; for (int i = 0; i < n; i++) ${name}[i] = ${this.value(1).text} ^ i; MIX(${name}[n / 2] + sizeof ${name}); }`;
    const addressable = (type, width) => (type.kind === 'record' ? random.chance(0.5) : isPlainInteger(type, width));
    const first =
      this.packed.size === 0 ? this.place(addressable, 1, true) : this.place((type) => type.kind === 'record', 1, true);
    const second = first && this.place((type, width) => type === first.type && width === undefined, 1, true);
    if (!second) return `${this.update()};`;
    const copy =
      first.type.kind === 'record'
        ? random.pick([`*${name} = ${this.operand(first.type)};`, `memmove(${name}, &${first.text}, sizeof *${name});`])
        : '';
    return `{ ${declare(first.type, `*${name}`)} = ${this.value(1).text} ? &${first.text} : &${second.text}; ${copy} ${within(`(*${name})`, first.type)} }`;
  }

  private inLoop(make: () => string) {
    this.loops++;
    const text = make();
    this.loops--;
    return text;
  }

  private statement(depth: number): string {
    const { random } = this;
    const condition = () => this.value(2).text;
    const choice = random.below(depth > 0 ? 20 : 9);
    if (choice < 3) return `${this.update()};`;
    if (choice === 3) {
      const kept = this.name('t');
      return `{ uint64_t ${kept} = ${random.pick([`(${this.update()})`, `${condition()} && (${this.update()})`, `${condition()} ? (uint64_t)(${this.update()}) : (${this.update()}, 3)`])}; MIX(${kept}); }`;
    }
    if (choice === 4)
      return `MIX(${random.chance(0.8) ? this.value(3).text : `total(2, 7, 8ul, (int)${condition()}, (unsigned long)${condition()})`});`;
    if (choice === 5 && this.loops > 0) return `if (${condition()}) ${random.pick(['break', 'continue'])};`;
    if (choice === 6 && this.result) return `if (${condition()}) return ${this.operand(this.result)};`;
    if (choice <= 7 && this.ticks > 0) return (this.ticks--, '@tick();');
    if (choice <= 8)
      return this.routines.length > 0 && this.loops < 2
        ? `{ ${this.call(random.pick(this.routines))} }`
        : `${this.update()};`;
    if (choice <= 11)
      return `if (${condition()}) ${this.block(depth - 1, 3)}${random.chance(0.5) ? ` else ${this.statement(depth - 1)}` : ''}`;
    // This one is too long to be unwound into one step of a state machine.
    if (choice === 12 && !this.result && this.loops === 0 && random.chance(0.4))
      return `for (int left = (unsigned char)(in0 ^ ${condition()}) % 80; left > 0; left--) { MIX(left); ${this.update()}; }`;
    if (choice <= 13) return this.loop(depth);
    if (choice === 14) {
      const labels = [
        ...new Set(
          Array.from({ length: 4 }, () => random.pick(['case -1', 'case 0', 'case 1', 'case 2 ... 3', 'default'])),
        ),
      ];
      const arms = labels.map((label) => `${label}: ${this.block(depth - 1, 2)} ${random.chance(0.6) ? 'break;' : ''}`);
      return `switch ((int)(${this.below(6, 2)}) - 1) { ${arms.join('\n')} }`;
    }
    if (choice === 15) {
      const label = this.name('l');
      return `{ if (${condition()}) goto ${label}; ${this.block(depth - 1, 2)} if (${condition()}) { ${this.update()}; ${label}: ${this.update()}; } }`;
    }
    return this.memory(depth);
  }
}

export const randomProgram = (random: Random) => new ProgramMaker(random).text();
