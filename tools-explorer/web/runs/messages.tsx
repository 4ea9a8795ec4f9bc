import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../formats/figures.js";
import { readable } from "../../../views/calls.js";
import type { ShownMessage, Transcript } from "../../api.js";
import type { Query } from "../address.js";
import { Pager } from "../controls.js";
import { useApi } from "../requests.js";
import { Loaded } from "../states.js";

const UNFOLDED_CHARACTERS = 600;

function Message({ message: { role, text, calls } }: { message: ShownMessage }): JSX.Element {
  const body = role === "tool" ? <code>{readable(text)}</code> : text;
  return (
    <li>
      <span class="caption">{role}</span>
      <div>
        {text.length > UNFOLDED_CHARACTERS ? (
          <details class="folded">
            <summary>{body}</summary>
          </details>
        ) : (
          body
        )}
        {calls.map((call, at) => (
          <pre key={at}>{call}</pre>
        ))}
      </div>
    </li>
  );
}

/** What the agent and its model said to each other, from the journal. */
export function Messages({ task }: { task: Query }): JSX.Element {
  const [page, setPage] = useState(1);
  const messages = useApi<Transcript>("run/messages", { ...task, page });
  return (
    <div class="card">
      <h2>Messages</h2>
      <Loaded from={messages}>
        {({ messages: found, tools }) => (
          <>
            {tools && (
              <details class="muted">
                <summary>{`Offered ${count(tools.offered.length)} of ${count(tools.total)} tools`}</summary>
                <pre>{tools.offered.join(", ")}</pre>
              </details>
            )}
            {found.total === 0 && <p class="muted">This agent recorded no messages.</p>}
            <ol class="messages">
              {found.items.map((message, at) => (
                <Message key={at} message={message} />
              ))}
            </ol>
            <Pager of={found} unit="messages" onTurn={setPage} />
          </>
        )}
      </Loaded>
    </div>
  );
}
