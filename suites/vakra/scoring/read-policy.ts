import { type Policy, RETRIEVERS } from "../../../formats/policy.js";
import { TOPIC_NAMES } from "./topics.js";

const TOPIC_CLAUSE =
  /^if .{0,40}? pertains to (.+?), which (?:is\/are|is|are) about [^.]*, make sure (?:that )?you /;
const PURPOSE = "(?: to (?:try answering|answer) (?:\\w+ )?questions)?";
const OTHER_TOOLS = "use (?:any )?other types? of tools?";
const ONLY_RETRIEVERS = new RegExp(
  `^(?:use|try answering \\w+ by only using) document retrievers${PURPOSE}\\. do not ${OTHER_TOOLS}\\.?$`,
);
const NO_RETRIEVERS = new RegExp(`^do not use document retrievers${PURPOSE}\\.(?: ${OTHER_TOOLS}\\.?)?$`);

const plain = (text: string): string => text.toLowerCase().replace(/\s+/g, " ").trim();

/**
 * Reads VAKRA's four sentence forms. A text that goes beyond them, or names a topic that cannot be
 * compared with the domain's, gives the reason instead: it must not pass for a policy that was kept.
 */
export function readPolicy(text: string, domainTopic: string | undefined): Policy | { unknown: string } {
  const [clause = "", topic] = TOPIC_CLAUSE.exec(plain(text)) ?? [];
  const rule = plain(text).slice(clause.length);
  const policy = ONLY_RETRIEVERS.test(rule)
    ? { allow: [RETRIEVERS] }
    : NO_RETRIEVERS.test(rule) && { forbid: [RETRIEVERS] };
  if (!policy) return { unknown: "it has none of the known sentence forms, and gold has no structured policy" };
  if (topic === undefined || topic === plain(domainTopic ?? "")) return policy;
  if (domainTopic === undefined) return { unknown: "the domain's catalog names no topic" };
  return TOPIC_NAMES.map(plain).includes(topic) ? {} : { unknown: `the topic "${topic}" is not a known one` };
}
