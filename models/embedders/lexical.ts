import { searchTerms } from "../../util/words.js";

const DIMENSIONS = 2048;
/** With no corpus to say which words are rare, a capital inside a sentence or on the opening word is the best sign of one. */
const NAME = /(?<=^|[\p{L},] )\p{Lu}[\p{L}\p{N}]*/gu;
const NAME_WEIGHT = 3;

/** Hashes words and word pairs into a vector. It has no weights, and knows nothing of meaning. */
export async function embedLexically(texts: string[]): Promise<number[][]> {
  return texts.map((text) => {
    const terms = searchTerms(text);
    const pairs = terms.slice(1).map((term, at) => `${terms[at]} ${term}`);
    const names = new Set(searchTerms(text.match(NAME)?.join(" ") ?? ""));
    const vector = new Array<number>(DIMENSIONS).fill(0);
    for (const feature of new Set([...terms, ...pairs])) {
      const hash = fnv1a(feature);
      // A sign from the hash lets collisions cancel out instead of piling up.
      (vector[(hash >>> 8) % DIMENSIONS] as number) +=
        (hash >>> 31 ? 1 : -1) * (names.has(feature) ? NAME_WEIGHT : 1);
    }
    const length = Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0)) || 1;
    return vector.map((value) => value / length);
  });
}

function fnv1a(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) >>> 0;
}
