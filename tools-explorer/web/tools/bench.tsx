import type { ComponentChildren, JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { count } from "../../../formats/figures.js";
import type { ExploredTool } from "../../api.js";
import { pageOf } from "../../paging.js";
import { matcher } from "../../search.js";
import { go, here, type Query } from "../address.js";
import { Pager, Search } from "../controls.js";
import type { Chosen } from "../domain-picker.js";
import { Empty, Problem, Waiting } from "../states.js";
import { Results } from "./results.js";
import { ToolForm } from "./tool-form.js";
import type { Session, Target } from "./use-session.js";

const searchedText = ({ name, description, inputSchema }: ExploredTool): string =>
  [name, description, ...Object.keys(inputSchema.properties ?? {})].join(" ").toLowerCase();

/** Tools whose name has every word come before those that have them elsewhere, and short names first. */
function search(tools: ExploredTool[], words: string): ExploredTool[] {
  if (words.trim() === "") return tools;
  const hasWords = matcher(words);
  const weight = ({ name }: ExploredTool): number => (hasWords(name.toLowerCase()) ? name.length : 1000);
  return tools
    .filter((tool) => hasWords(searchedText(tool)))
    .sort((left, right) => weight(left) - weight(right));
}

function Start({ session }: { session: Session }): JSX.Element {
  return (
    <Empty>
      <p>
        Starting runs the suite's set-up, and its calls may have effects that last. Do not start while a run on
        another machine uses the same remote server: it would change that run's state.
      </p>
      <button type="button" class="primary" onClick={session.startOver}>
        Start the tools
      </button>
    </Empty>
  );
}

/** The list of tools, the form of the chosen one, and the results so far. */
export function Bench(props: {
  session: Session;
  target: Target;
  query: Query;
  suite: Chosen;
  children?: ComponentChildren;
}): JSX.Element {
  const { session, target, query, suite, children } = props;
  const { bench, opening } = session;
  const panel = useRef<HTMLDivElement>(null);
  const found = useMemo(() => search(bench?.tools ?? [], query.q ?? ""), [bench?.tools, query.q]);
  if (opening.error) return <Problem text={opening.error} retry={session.startOver} />;
  if (suite.hasEffects && opening.isBusy) return <Waiting />;
  if (!bench) return suite.hasEffects ? <Start session={session} /> : <Waiting />;

  const page = pageOf(found, Number(query.page) || 1);
  const named = (wanted?: string): ExploredTool | undefined => bench.tools.find(({ name }) => name === wanted);
  const tool = named(query.tool) ?? named(found[0]?.name);
  const choose = (name: string | undefined): void => {
    go(here({ tool: name, page: query.page }), { replace: true });
    // The form is still to be drawn.
    setTimeout(() =>
      panel.current?.querySelector<HTMLElement>("form :is(input, select, textarea, [type=submit])")?.focus(),
    );
  };
  return (
    <div class="bench">
      <div class="card">
        <Search
          label={`Search ${count(bench.tools.length)} tools`}
          value={query.q}
          onEnter={() => choose(found[0]?.name)}
        />
        {found.length === 0 && <p class="muted">No tool matches. Try fewer words.</p>}
        <ul class="tool-list">
          {page.items.map((listed, at) => (
            <li key={at}>
              <button type="button" aria-current={listed === tool} onClick={() => choose(listed.name)}>
                <code>{listed.name}</code>
                <span class="muted small">
                  {named(listed.name) === listed
                    ? listed.description
                    : "Hidden by an earlier tool of this name."}
                </span>
              </button>
            </li>
          ))}
        </ul>
        <Pager of={page} unit="tools" />
      </div>
      <div ref={panel}>
        {query.tool && query.tool !== tool?.name && <Problem text={`There is no tool "${query.tool}" here.`} />}
        {tool ? (
          <ToolForm key={`${bench.id} ${tool.name}`} tool={tool} steps={bench.steps} call={session.call} />
        ) : (
          <Empty>Choose a tool.</Empty>
        )}
        {bench.steps.length > 0 && (
          <Results bench={bench} target={target} suite={suite} startOver={session.startOver} />
        )}
        {/* A first call that breaks the tools leaves no result, and so not the button beside it. */}
        {suite.hasState && bench.steps.length === 0 && (
          <p>
            <button type="button" onClick={session.startOver}>
              Start over
            </button>
          </p>
        )}
        {children}
      </div>
    </div>
  );
}
