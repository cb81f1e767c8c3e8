// The domain and the bodies, and their layout.
import type { Arrangement, Layout, Shape } from '../contracts/geometry.ts';
import { isRefusal } from '../contracts/context.ts';
import { type Condition, type ConditionSetting, describePart, type Equation, type Part } from '../contracts/physics.ts';
import type { Dimension } from '../contracts/points.ts';
import { isInputError, type KeyPath } from '../errors.ts';
import { sidesOf } from '../media.ts';
import type { Choice } from '../registry/slot.ts';
import { conditions, layouts, materials, shapes } from '../slots.ts';
import { findEntry, namesIn, readEntry, readNamedChoice } from './choice.ts';
import { carriedOn, type Charges } from './mouths.ts';
import { knownKeys } from './read-value.ts';
import { refusal, subject, wrongValue } from './refusals.ts';
import type { Scope } from './scope.ts';
import { isMap, listOf, match, quote, suggest } from './wording.ts';

type ConditionChoice = Choice<Condition, ConditionSetting>;

/** A part that has been read, with nothing created yet. */
export interface PartChoices {
  readonly name?: string;
  readonly key: KeyPath;
  readonly shape: Choice<Shape>;
  readonly boundary?: ConditionChoice;
  readonly sides: ReadonlyMap<string, ConditionChoice>;
  readonly material?: Choice<Equation, { readonly background: Equation }>;
  /** What the problem says of its shape and material, and of its conditions. */
  readonly written: { readonly body: unknown; readonly conditions: unknown };
}

function readMaterial(input: unknown, equation: string, key: KeyPath, scope: Scope): PartChoices['material'] {
  const entry = findEntry(materials, equation, scope);
  if (!entry) throw refusal(key, `The equation ${equation} has no materials.`, 'Give the body a "boundary" instead.');
  return readEntry<Equation, { readonly background: Equation }>(entry, input, key, scope).choice;
}

export function readPart(input: unknown, key: KeyPath, equation: string, scope: Scope): PartChoices {
  if (!isMap(input)) throw wrongValue(key, '{ shape, boundary }', input);
  const given = knownKeys(input, ['name', 'shape', 'boundary', 'sides', 'material'], key);
  const [name, boundary, sides, material] = ['name', 'boundary', 'sides', 'material'].map(
    (at) => given.get(at) ?? undefined,
  );
  if (name !== undefined && typeof name !== 'string' && typeof name !== 'number')
    throw wrongValue([...key, 'name'], 'text', name);
  if (sides !== undefined && !isMap(sides)) throw wrongValue([...key, 'sides'], 'a map of names and conditions', sides);
  if (/\p{Cc}/u.test(String(name))) {
    throw refusal(
      [...key, 'name'],
      `The name ${quote(String(name))} has a control character.`,
      'Write it as plain text on one line.',
    );
  }
  const part = { name: name?.toString().trim() || undefined, key };
  const shape = readNamedChoice(shapes, given.get('shape'), [...key, 'shape'], scope);

  const hasCondition = boundary !== undefined || Object.keys(sides ?? {}).length > 0;
  if (material !== undefined && key[0] === 'domain') {
    const mend = 'Set its coefficients under "equation", and give the domain a "boundary".';
    throw refusal([...key, 'material'], 'The domain cannot have a material.', mend);
  }
  if (material !== undefined && hasCondition) {
    const mend = 'Keep "boundary" for a body that the field stays out of, or "material" for one that it enters.';
    throw refusal(
      [...key, 'material'],
      `There are both a boundary condition and a material on ${describePart(part)}.`,
      mend,
    );
  }
  if (material === undefined && !hasCondition) {
    const [usual = 'one from a plugin'] = namesIn(conditions, scope);
    const mend = `Add "boundary", such as ${usual}${key[0] === 'domain' ? '' : ', or "material" if the field enters it'}.`;
    throw refusal(key, `There is no boundary condition on ${describePart(part)}.`, mend);
  }
  const condition = (value: unknown, ...at: string[]): ConditionChoice =>
    scope.usage.within('conditions', () => readNamedChoice(conditions, value, [...key, ...at], scope));
  return {
    ...part,
    shape,
    written: { body: [key, given.get('shape'), material], conditions: [boundary, sides] },
    boundary: boundary === undefined ? undefined : condition(boundary, 'boundary'),
    sides: new Map(Object.entries(sides ?? {}).map(([side, value]) => [side, condition(value, 'sides', side)])),
    material: material === undefined ? undefined : readMaterial(material, equation, [...key, 'material'], scope),
  };
}

/** The conditions of `sides`, under the names that the shape has for them. */
function matchSides(part: PartChoices, shape: Shape): ReadonlyMap<string, ConditionChoice> {
  if (part.sides.size === 0) return part.sides;
  const pieces =
    'curve' in shape ? shape.curve.edges.map(({ name }) => (name === undefined ? [] : [name])) : shape.sides;
  const otherNames = ('curve' in shape ? undefined : shape.otherNames) ?? [];
  const names = [...new Set(pieces.flat())];
  const sides = new Map<string, ConditionChoice>();
  for (const [written, condition] of part.sides) {
    const key = [...part.key, 'sides', written];
    const name = match(written, names);
    if (name === undefined) {
      const message = match(written, otherNames)
        ? `In the shape of ${describePart(part)}, ${quote(written)} is not on the boundary.`
        : `The shape of ${describePart(part)} has no side ${quote(written)}.`;
      throw refusal(key, message, suggest(written, names, 'named sides'));
    }
    if (sides.has(name)) throw refusal(key, `The side ${quote(name)} is given twice, in two spellings.`, 'Remove one.');
    const rival = pieces.flatMap((own) => (own.includes(name) ? own : [])).find((other) => sides.has(other));
    if (rival !== undefined) {
      const message = `The sides ${quote(rival)} and ${quote(name)} overlap, and each has a condition.`;
      throw refusal(key, message, 'Remove one. "boundary" holds wherever "sides" says nothing.');
    }
    sides.set(name, condition);
  }
  const bare = pieces.filter((own) => !own.some((name) => sides.has(name)));
  if (!part.boundary && bare.length > 0) {
    const listed = listOf([...new Set(bare.flatMap((own) => own.slice(0, 1)))]) || 'those without a name';
    const message = `Some sides of ${describePart(part)} have no condition: ${listed}.`;
    throw refusal([...part.key, 'sides'], message, 'Add "boundary", which holds wherever "sides" says nothing.');
  }
  return sides;
}

function dimensionOf(parts: readonly PartChoices[], made: readonly Shape[]): Dimension {
  const dimension = made.at(0)?.dimension ?? 3;
  const odd = made.findIndex((shape) => shape.dimension !== dimension);
  if (odd < 0) return dimension;
  const message = `The shape of ${describePart(parts[odd])} is in ${made[odd].dimension}D, and that of ${describePart(parts[0])} in ${dimension}D.`;
  throw refusal([...parts[odd].key, 'shape'], message, 'Use shapes of one dimension.');
}

/** An equation is made before the dimension is known. */
function checkComponents(equation: Equation | undefined, dimension: Dimension): void {
  const form = equation?.form;
  const vector = form?.kind === 'elastic' ? form.force : form?.velocity;
  if (!vector || vector.length === dimension) return;
  const key = vector[0].key?.slice(0, -1) ?? ['equation'];
  const message = `${subject(key)} has ${vector.length} components, and the problem is in ${dimension}D.`;
  throw refusal(key, message, `Give ${dimension} components.`);
}

function buildLayout(arrangement: Arrangement, scope: Scope): Layout {
  const reasons: string[] = [];
  for (const builder of scope.registry.defaults(layouts)) {
    const layout = builder.create().build(arrangement);
    if (!isRefusal(layout)) return layout;
    reasons.push(`${builder.type}: ${layout.refused}`);
  }
  const message = `The shapes cannot be laid out (${reasons.join('; ') || 'no layout is registered'}).`;
  throw refusal(
    [arrangement.domain ? 'domain' : 'bodies'],
    message,
    'Use other shapes, or add a plugin that handles these.',
  );
}

/** Makes each condition once for each equation that it meets. */
class ConditionMaker {
  private readonly recipes = new Map<
    Condition,
    { choice: ConditionChoice; setting: ConditionSetting; made?: Map<Equation, Condition> }
  >();

  create(choice: ConditionChoice, setting: ConditionSetting, key: KeyPath): Condition {
    const condition = choice.create(setting);
    setting.equation.checkCondition?.(condition, key);
    this.recipes.set(condition, { choice, setting });
    return condition;
  }

  within(condition: Condition, equation: Equation): Condition {
    const recipe = this.recipes.get(condition);
    if (!recipe || recipe.setting.equation === equation) return condition;
    recipe.made ??= new Map();
    const remade = recipe.made.get(equation) ?? recipe.choice.create({ ...recipe.setting, equation });
    recipe.made.set(equation, remade);
    return remade;
  }
}

type Laid = Arrangement & { layout: Layout };

/** With channels carried on past the charges at their mouths, and the lengths that each body has gained. */
function clearMouths(given: Laid, charges: Charges, scope: Scope): Laid & { lengthened?: unknown } {
  const carried = given.bodies.map((part) => carriedOn(part, given.equation, given.layout, charges));
  if (carried.every(({ lengths }) => !lengths)) return given;
  const longer = { ...given, bodies: carried.map(({ part }) => part) };
  try {
    return { ...longer, layout: buildLayout(longer, scope), lengthened: carried.map(({ lengths }) => lengths) };
  } catch (error) {
    // Another shape is in the way.
    if (isInputError(error)) return given;
    throw error;
  }
}

/** Creates the shapes and what holds on them, and lays them out. The domain, if there is one, comes first. */
export function arrange(
  choices: readonly PartChoices[],
  equation: Equation,
  scope: Scope,
  charges?: Charges,
): Laid & { lengthened?: unknown } {
  if (choices.length === 0 && !equation.layers) {
    throw refusal(
      ['bodies'],
      'The problem has no shapes.',
      'Add "bodies", or a "domain" to solve inside of. To mark where a source or a lens lies in open space, put a body with "material: {}" round it.',
    );
  }
  const made = choices.map(({ shape }) => shape.create());
  const dimension = dimensionOf(choices, made);
  equation.checkDimension?.(dimension);
  const maker = new ConditionMaker();
  const parts = choices.map((part, index): Part => {
    const { name, key, boundary, material } = part;
    const setting: ConditionSetting = { equation, dimension, side: key[0] === 'domain' ? -1 : 1 };
    const sides = [...matchSides(part, made[index])];
    return {
      name,
      key,
      shape: made[index],
      boundary: boundary && maker.create(boundary, setting, [...key, 'boundary']),
      sides: new Map(sides.map(([side, choice]) => [side, maker.create(choice, setting, [...key, 'sides', side])])),
      material: material?.create({ background: equation }),
    };
  });
  for (const medium of [equation, ...parts.map(({ material }) => material)]) {
    medium?.checkDimension?.(dimension);
    checkComponents(medium, dimension);
  }
  const domain = parts.find(({ key }) => key[0] === 'domain');
  const arrangement = { dimension, equation, domain, bodies: parts.slice(domain ? 1 : 0) };
  const given = { ...arrangement, layout: buildLayout(arrangement, scope) };
  const laid = charges ? clearMouths(given, charges, scope) : given;
  const { layout } = laid;

  // A condition may depend on the equation beside it, as an impedance does on k, and one shape's walls may border
  // several materials. Only the layout tells which, so the conditions that hold are those of the walls.
  for (const wall of sidesOf(layout)) {
    const region = wall.outside ?? wall.inside;
    if (!wall.condition || region === undefined) continue;
    Object.assign(wall, { condition: maker.within(wall.condition, layout.regions[region].equation) });
  }
  return laid;
}
