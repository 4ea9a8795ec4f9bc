import type { Attributes, Span } from "@opentelemetry/api";
import { InputError, messageOf } from "../formats/errors.js";
import type { RunSettings, TaskEntry } from "../formats/journal.js";
import { importOptional } from "../formats/optional-package.js";
import { VERSION } from "../formats/package-info.js";
import { publicUrl, redact } from "../formats/secrets.js";
import { excerpt } from "../formats/tools.js";

export interface TracingOptions {
  /** An OTLP/HTTP traces address, such as Phoenix's. */
  endpoint: string;
  project?: string;
}

export interface Tracer {
  add(entry: TaskEntry, settings: RunSettings): void;
  /** Sends what is left. Returns a warning if spans were lost, which never fails a run. */
  close(): Promise<string | undefined>;
}

const PACKAGES = ["api", "resources", "sdk-trace-base", "exporter-trace-otlp-proto"].map(
  (name) => `@opentelemetry/${name}`,
);
const LONGEST_VALUE = 8000;
const EXPORT_LIMIT_MS = 5000;

/** Spans are made from journal entries, so they are the same wherever a task ran. Their attributes are OpenInference's. */
export async function startTracing({ endpoint, project = "toolgauge" }: TracingOptions): Promise<Tracer> {
  if (!/^https?:\/\//.test(endpoint))
    throw new InputError(
      `"${publicUrl(endpoint)}" is not an OTLP address.`,
      "Start it with http:// or https://.",
    );
  const load = <T>(at: number): Promise<T> =>
    importOptional<T>(PACKAGES[at] as string, "Tracing", PACKAGES.join(" "));
  const { trace, ROOT_CONTEXT, SpanStatusCode } = await load<typeof import("@opentelemetry/api")>(0);
  const { resourceFromAttributes } = await load<typeof import("@opentelemetry/resources")>(1);
  const { BasicTracerProvider, BatchSpanProcessor } =
    await load<typeof import("@opentelemetry/sdk-trace-base")>(2);
  const { OTLPTraceExporter } = await load<typeof import("@opentelemetry/exporter-trace-otlp-proto")>(3);
  const exporter = new OTLPTraceExporter({
    url: new URL(endpoint).pathname === "/" ? new URL("/v1/traces", endpoint).href : endpoint,
    timeoutMillis: EXPORT_LIMIT_MS,
  });
  let failure: unknown;
  const watched: Pick<typeof exporter, "export" | "shutdown"> = {
    export: (spans, done) =>
      exporter.export(spans, (result) => {
        failure ??= result.error;
        done(result);
      }),
    shutdown: () => exporter.shutdown(),
  };
  const provider = new BasicTracerProvider({
    resource: resourceFromAttributes({ "service.name": "toolgauge", "openinference.project.name": project }),
    spanProcessors: [new BatchSpanProcessor(watched, { maxQueueSize: 50_000 })],
  });
  const tracer = provider.getTracer("toolgauge", VERSION);
  const shown = (value: unknown): string =>
    excerpt(redact(typeof value === "string" ? value : JSON.stringify(value ?? null)), LONGEST_VALUE);
  return {
    add({ started_at, duration_s, exchanges = [], calls, ...task }, { capability }) {
      const start = Date.parse(started_at ?? "") || Date.now();
      const span = (
        name: string,
        kind: string,
        [from, length]: [number, number],
        attributes: Attributes,
        error: string,
        parent?: Span,
      ): Span => {
        const options = {
          startTime: start + from,
          attributes: { "openinference.span.kind": kind, ...attributes },
        };
        const made = tracer.startSpan(
          name,
          options,
          parent ? trace.setSpan(ROOT_CONTEXT, parent) : ROOT_CONTEXT,
        );
        made
          .setStatus(
            error ? { code: SpanStatusCode.ERROR, message: shown(error) } : { code: SpanStatusCode.OK },
          )
          .end(start + from + length);
        return made;
      };
      const about = {
        "toolgauge.capability": capability,
        "toolgauge.domain": task.domain,
        "toolgauge.uuid": task.uuid,
        "toolgauge.outcome": task.outcome,
      };
      const root = span(
        "task",
        "AGENT",
        [0, duration_s * 1000],
        { ...about, "input.value": shown(task.query), "output.value": shown(task.answer) },
        task.error,
      );
      for (const { model, usage, reply, started_ms, latency_ms } of exchanges) {
        const tokens = {
          "llm.token_count.prompt": usage.input_tokens,
          "llm.token_count.completion": usage.output_tokens,
        };
        span(
          "model call",
          "LLM",
          [started_ms, latency_ms],
          { "llm.model_name": model, ...tokens, "output.value": shown(reply) },
          "",
          root,
        );
      }
      for (const { name, arguments: args, result, started_ms = 0, duration_ms } of calls) {
        const attributes = {
          "tool.name": name,
          "input.value": shown(args),
          "output.value": shown(result?.text),
        };
        span(
          "tool call",
          "TOOL",
          [started_ms, duration_ms],
          attributes,
          result?.is_error ? result.text : "",
          root,
        );
      }
    },
    async close() {
      await provider.shutdown().catch((error) => {
        failure ??= error;
      });
      return failure
        ? `Some spans did not reach ${publicUrl(endpoint)}: ${messageOf(failure) || "no connection"}.`
        : undefined;
    },
  };
}
