import type { JSX } from "preact";
import { useId } from "preact/hooks";
import type { JsonSchema } from "../../../formats/tools.js";
import { typesOf } from "./arguments.js";

const PATTERNS: Record<string, string> = { integer: "-?\\d+", number: "-?\\d+(\\.\\d+)?([eE][+\\-]?\\d+)?" };

/** One parameter of a tool. */
export function Field(props: {
  name: string;
  schema: JsonSchema;
  isRequired: boolean;
  /** Where given, the only values that make sense. */
  choices?: string[];
  text?: string;
  onInput(text: string): void;
}): JSX.Element {
  const { name, schema, isRequired, choices, text = "", onInput } = props;
  const id = useId();
  const types = typesOf(schema).join(" or ");
  const fallback = schema.default === undefined ? "" : `default: ${JSON.stringify(schema.default)}`;
  return (
    <label class="field" for={id}>
      <span>
        <code class="strong">{name}</code> {[types, !isRequired && "optional"].filter(Boolean).join(", ")}
      </span>
      {choices ? (
        <select
          id={id}
          name={name}
          required={isRequired}
          value={text}
          onChange={(event) => onInput(event.currentTarget.value)}
        >
          <option value="">{fallback}</option>
          {choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <input
          id={id}
          name={name}
          required={isRequired}
          pattern={PATTERNS[types]}
          title={types}
          placeholder={fallback}
          autocomplete="off"
          value={text}
          onInput={(event) => onInput(event.currentTarget.value)}
        />
      )}
      <span>{schema.description}</span>
    </label>
  );
}
