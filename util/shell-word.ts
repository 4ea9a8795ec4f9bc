/** The start of the command that scores a run. */
export const evaluateCommand = (folder: string): string =>
  `toolgauge evaluate ${shellWord(folder.startsWith("-") ? `./${folder}` : folder)}`;

/** A text as one word of a POSIX shell's command. */
export const shellWord = (text: string): string =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
