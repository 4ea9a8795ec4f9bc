import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { JsonSchema } from "../../../formats/tools.js";
import type { ExploredTool, Step } from "../../api.js";
import { Toggle } from "../controls.js";
import { useAction } from "../requests.js";
import { Problem } from "../states.js";
import { choicesOf, type FieldTexts, toFieldTexts, toJsonText } from "./arguments.js";
import { Field } from "./field.js";
import type { Session } from "./use-session.js";

const takesHandle = (name: string): boolean => name.startsWith("data_label");

export function ToolForm({
  tool,
  steps,
  call,
}: {
  tool: ExploredTool;
  steps: Step[];
  call: Session["call"];
}): JSX.Element {
  const { name, description, inputSchema, sql } = tool;
  const [typed, setTyped] = useState<FieldTexts>({});
  const [raw, setRaw] = useState<string>();
  const calling = useAction();
  const fields = Object.entries(inputSchema.properties ?? {});
  const handles = [...new Set(steps.flatMap(({ handle }) => handle ?? []))];
  const columns = steps.findLast(
    ({ handle }) => handle && handle === (typed.data_label ?? handles.at(-1)),
  )?.columns;
  // Until one is chosen, a tool works on the newest table.
  const newest = Object.fromEntries(
    fields.filter(([field]) => takesHandle(field)).map(([field]) => [field, handles.at(-1)]),
  );
  const texts = { ...newest, ...typed };
  const submit = (event: Event): void => {
    event.preventDefault();
    if (calling.isBusy) return;
    // A second try should work on the same table, not on the first try's result.
    setTyped(texts);
    calling.run(() => call(name, raw ?? toJsonText(texts, inputSchema)));
  };
  const switchTo = (mode: "form" | "json"): void => {
    if (mode === "form" && raw !== undefined) setTyped(toFieldTexts(raw) ?? typed);
    setRaw(mode === "json" ? (raw ?? toJsonText(texts, inputSchema)) : undefined);
  };
  const choicesFor = (field: string, schema: JsonSchema): string[] | undefined =>
    takesHandle(field) && handles.length > 0 ? handles : (field === "key_name" && columns) || choicesOf(schema);
  return (
    <div class="card">
      <div class="heading">
        <h2>
          <code>{name}</code>
        </h2>
        <Toggle
          label="Enter the arguments as"
          value={raw === undefined ? "form" : "json"}
          options={[
            ["form", "Form"],
            ["json", "JSON"],
          ]}
          onChange={switchTo}
        />
      </div>
      <p class="description">{description}</p>
      <form onSubmit={submit}>
        {raw === undefined ? (
          <div class="fields">
            {fields.map(([field, schema]) => (
              <Field
                key={field}
                name={field}
                schema={schema}
                isRequired={inputSchema.required?.includes(field) ?? false}
                choices={choicesFor(field, schema)}
                text={texts[field]}
                onInput={(text) => setTyped({ ...typed, [field]: text })}
              />
            ))}
          </div>
        ) : (
          <textarea
            aria-label="Arguments as JSON"
            class="code"
            rows={fields.length + 2}
            spellcheck={false}
            value={raw}
            onInput={(event) => setRaw(event.currentTarget.value)}
          />
        )}
        <button type="submit" class="primary" aria-disabled={calling.isBusy}>
          {calling.isBusy ? "Calling…" : "Call"}
        </button>
      </form>
      <Problem text={calling.error} />
      {sql && (
        <details open>
          <summary>SQL</summary>
          <pre>{sql}</pre>
        </details>
      )}
      <details>
        <summary>Schema</summary>
        <pre>{JSON.stringify(inputSchema, null, 2)}</pre>
      </details>
    </div>
  );
}
