// Finds what is valid YAML, but not what its writer meant, or too large to use.
import {
  type Document,
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  type Pair,
  type Scalar,
  visit,
} from "yaml";

export const MAX_DEPTH = 60;
/** With every alias written out. */
export const MAX_EXPANDED_CHARACTERS = 20_000_000;
const MAX_EXPANDED_VALUES = 1_000_000;

export interface Trap {
  offset: number;
  /** The cause and the remedy. */
  problem: string;
}

interface Size {
  values: number;
  characters: number;
  depth: number;
}

const WORD_PLACES = /^(mcpServers\n.*\n(args|(env|headers)\n.*)|tasks\nid|(tasks\n)?files\n.*)$/;

/** Where only text makes sense, `007` and `1.10` are kept as text. So are keys. */
export function keepWordsAsWritten(document: Document): void {
  visit(document, {
    Scalar(role, node, ancestors) {
      if (typeof node.value !== "number" && typeof node.value !== "boolean") return;
      const keys = ancestors.filter(isPair).map(({ key }) => (isScalar(key) ? key.source : ""));
      if (role === "key" || WORD_PLACES.test(keys.join("\n"))) node.value = node.source;
    },
  });
}

export function findTrap(document: Document, text: string): Trap | undefined {
  const finder = new TrapFinder(text);
  finder.measure(document.contents, 0);
  return finder.trap;
}

class TrapFinder {
  trap?: Trap;
  /** An anchor has no size while its own value is being read. */
  private readonly anchors = new Map<string, { node: unknown; size?: Size }>();

  constructor(private readonly text: string) {}

  measure(node: unknown, level: number): Size {
    const size = { values: 1, characters: 0, depth: 0 };
    if (this.trap || !isNode(node)) return size;
    if (isAlias(node)) {
      const known = this.anchors.get(node.source)?.size;
      if (!known)
        this.note(node, "a value that starts with * must name an earlier anchor. Put a pattern in quotes.");
      return known ?? size;
    }
    if (node.anchor) this.anchors.set(node.anchor, { node });
    if (isScalar(node)) {
      this.note(node, this.scalarProblem(node));
      size.characters = node.source?.length ?? 0;
    }
    const items: unknown[] = isCollection(node) && level <= MAX_DEPTH ? node.items : [];
    for (const item of items) {
      for (const child of isPair(item) ? [item.key, item.value] : [item]) {
        const inner = this.measure(child, level + 1);
        size.values += inner.values;
        size.characters += inner.characters;
        size.depth = Math.max(size.depth, inner.depth + 1);
      }
      if (isPair(item)) this.note(item.key ?? node, this.pairProblem(item));
    }
    this.note(node, sizeProblem(size, level));
    if (node.anchor) this.anchors.set(node.anchor, { node, size });
    return size;
  }

  private note(node: unknown, problem: string | undefined): void {
    if (problem) this.trap ??= { offset: (isNode(node) && node.range?.[0]) || 0, problem };
  }

  private scalarProblem({ type, value, source = "", range }: Scalar): string | undefined {
    if (type !== "PLAIN" || source === "") return undefined;
    const end = range?.[1] ?? 0;
    if (typeof value === "string" && /^ #[^\s#]/.test(this.text.slice(end, end + 3)))
      return "the text ends at #, which starts a comment. Put the text in quotes, or a space after the #.";
    if (typeof value !== "number") return undefined;
    if (/^[-+]?0[\dxo]|^\+/.test(source))
      return "this is read as a number, without its leading 0 or +. Put it in quotes, or write the plain number.";
    if (!Number.isFinite(value) || Math.abs(value) > Number.MAX_SAFE_INTEGER)
      return "this number cannot be kept exactly. Put it in quotes.";
    return undefined;
  }

  private pairProblem({ key, value }: Pair): string | undefined {
    if (!isScalar(key)) return "a key must be plain text. Put a value that starts with { or [ in quotes.";
    if (key.value === "__proto__") return "the key __proto__ cannot be used. Rename it.";
    if (key.source === "<<" && key.type === "PLAIN")
      return this.isMergeable(value)
        ? undefined
        : "only mappings can be merged with <<. Give it an alias of one.";
    if (value !== null) return undefined;
    if (key.value === "scratch" || key.value === "suite")
      return `{${key.value}} is read as a mapping here. Put it in quotes.`;
    return "a key has no value. Inside { }, put a space after each colon, and a text with a comma in quotes.";
  }

  private isMergeable(value: unknown): boolean {
    const resolved = (node: unknown): unknown => (isAlias(node) ? this.anchors.get(node.source)?.node : node);
    const source = resolved(value);
    return isMap(source) || (isCollection(source) && source.items.every((item) => isMap(resolved(item))));
  }
}

function sizeProblem({ values, characters, depth }: Size, level: number): string | undefined {
  if (level + depth > MAX_DEPTH) return `this nests deeper than ${MAX_DEPTH} levels. Flatten it.`;
  if (values <= MAX_EXPANDED_VALUES && characters <= MAX_EXPANDED_CHARACTERS) return undefined;
  return `with its aliases written out, this is over the limit of ${MAX_EXPANDED_VALUES} values or ${MAX_EXPANDED_CHARACTERS} characters. Use fewer aliases.`;
}
