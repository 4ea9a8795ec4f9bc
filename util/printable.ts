/** Control characters, and the marks that reorder a line. */
const CONTROLS = /[^\P{Cc}\n\t]|[\u2028-\u202e\u2066-\u2069]/gu;

/** Text from data or agents must not be able to move the cursor, recolour the terminal or reorder a line. */
export const printable = (text: string): string => text.replace(CONTROLS, " ");

export const oneLine = (text: string): string => printable(text).replace(/[\n\t]+/g, " ");

/** JSON that is safe to print. `JSON.stringify` leaves some control characters as they are. */
export const printableJson = (json: string): string =>
  json.replace(CONTROLS, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
