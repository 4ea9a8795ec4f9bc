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
} from "yaml";

export const MAX_DEPTH = 60;
/** With every alias written out. */
export const MAX_EXPANDED_CHARACTERS = 20_000_000;
const MAX_EXPANDED_VALUES = 1_000_000;
/** The time that the library takes over aliases grows with the square of their number. */
export const MAX_ALIASES = 10_000;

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

/** The places where only text makes sense, as the keys that lead to them, each after a line break. */
const TEXT_PLACES = /^\n(mcpServers\n.*\n(args|(env|headers)\n.*)|tasks\nid|(tasks\n)?files\n.*)$/;

/** The first trap. On the way, keys and the values at `TEXT_PLACES` become text, so that 1.10 stays 1.10. */
export function findTrap(document: Document, text: string, isJson: boolean): Trap | undefined {
  const finder = new TrapFinder(text, isJson);
  finder.measure(document.contents, 0, "");
  return finder.trap;
}

const ODD_SPACE =
  "this has a no-break or other unusual space, as pasted text may. Type a plain space in its place.";

/** For a file that does not parse: what came along when it was copied from a page or a chat. */
export function findPastedSigns(text: string): Trap | undefined {
  const fence = text.search(/^```/m);
  if (fence >= 0) return { offset: fence, problem: "this is a Markdown code fence. Remove it, at both ends." };
  const space = text.search(/^ *(- +)?([\w"]+:|-)?[\u00a0\u2000-\u200b\u202f\u3000]/m);
  return space >= 0 ? { offset: space, problem: ODD_SPACE } : undefined;
}

function keepAsWritten(node: unknown): void {
  if (isScalar(node) && ["number", "boolean"].includes(typeof node.value)) node.value = node.source;
}

class TrapFinder {
  trap?: Trap;
  /** An anchor has no size while its own value is being read. */
  private readonly anchors = new Map<string, { node: unknown; size?: Size }>();
  private aliases = 0;

  constructor(
    private readonly text: string,
    private readonly isJson: boolean,
  ) {}

  measure(node: unknown, level: number, keys: string): Size {
    const size = { values: 1, characters: 0, depth: 0 };
    if (this.trap || !isNode(node)) return size;
    if (isAlias(node)) {
      const known = this.anchors.get(node.source)?.size;
      if (!known)
        this.note(node, "a value that starts with * must name an earlier anchor. Put a pattern in quotes.");
      if (++this.aliases > MAX_ALIASES)
        this.note(node, `the file has over ${MAX_ALIASES} aliases. Use fewer, or split the suite.`);
      return known ?? size;
    }
    if (node.anchor) this.anchors.set(node.anchor, { node });
    if (isScalar(node)) {
      if (this.isJson && node.type === "PLAIN" && typeof node.value === "string")
        this.note(node, "this is not JSON. Put a text in double quotes, and a comma between values.");
      if (TEXT_PLACES.test(keys)) keepAsWritten(node);
      this.note(node, this.scalarProblem(node));
      size.characters = node.source?.length ?? 0;
    }
    const items: unknown[] = isCollection(node) && level <= MAX_DEPTH ? node.items : [];
    const seenKeys = new Set<unknown>();
    for (const item of items) {
      if (isPair(item)) keepAsWritten(item.key);
      const innerKeys = isPair(item) ? `${keys}\n${isScalar(item.key) ? item.key.source : ""}` : keys;
      for (const child of isPair(item) ? [item.key, item.value] : [item]) {
        const inner = this.measure(child, level + 1, innerKeys);
        size.values += inner.values;
        size.characters += inner.characters;
        size.depth = Math.max(size.depth, inner.depth + 1);
      }
      if (isPair(item)) this.note(item.key ?? node, this.pairProblem(item, seenKeys));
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
    // Left in, such signs become part of the value, and `lacks` would never find it.
    if (/^(“[^“”]*”|‘[^‘’]*’|„[^„“]*“)$/.test(source))
      return 'curly quotes do not quote a text. Use straight ones ("), around them if they belong to it.';
    if (/^(\w+:|-)?[\u00a0\u2000-\u200b\u202f\u3000]|[\u00a0\u200b]$/.test(source)) return ODD_SPACE;
    if (typeof value !== "number") return undefined;
    if (/^[-+]?0[\dxo]|^\+/.test(source))
      return "this is read as a number, without its leading 0 or +. Put it in quotes, or write the plain number.";
    if (!Number.isFinite(value) || Math.abs(value) > Number.MAX_SAFE_INTEGER)
      return "this number cannot be kept exactly. Put it in quotes.";
    return undefined;
  }

  private pairProblem({ key, value }: Pair, seenKeys: Set<unknown>): string | undefined {
    if (!isScalar(key)) return "a key must be plain text. Put a value that starts with { or [ in quotes.";
    if (key.value === "__proto__") return "the key __proto__ cannot be used. Rename it.";
    if (key.source === "<<" && key.type === "PLAIN")
      return this.isMergeable(value)
        ? undefined
        : "only mappings can be merged with <<. Give it an alias of one.";
    if (seenKeys.has(key.value))
      return "a key stands twice in one mapping. Remove one, or start a new item with a dash.";
    seenKeys.add(key.value);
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
