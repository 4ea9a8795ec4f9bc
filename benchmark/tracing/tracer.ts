import type { Attributes, Span } from "@opentelemetry/api";
import type { RunSettings, TaskEntry } from "../../formats/journal.js";
import { InputError, messageOf } from "../../util/errors.js";
import { importOptional } from "../../util/optional-package.js";
import { VERSION } from "../../util/package-info.js";
import { publicUrl } from "../../util/secrets.js";
import { modelAttributes, shown, taskAttributes, toolAttributes } from "./attributes.js";
import { modelTurns } from "./model-turns.js";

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

interface SpanFacts {
  name: string;
  /** From the start of the task. */
  startedMs: number;
  durationMs: number;
  attributes: Attributes;
  error?: string;
}

const PACKAGES = ["api", "resources", "sdk-trace-base", "exporter-trace-otlp-proto"].map(
  (name) => `@opentelemetry/${name}`,
);
/** Each message takes several. The usual limit of 128 would drop most of a long conversation. */
const MAX_ATTRIBUTES = 10_000;
const EXPORT_LIMIT_MS = 5000;

/** Spans are made from journal entries, so they are the same wherever a task ran. */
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
    spanLimits: { attributeCountLimit: MAX_ATTRIBUTES },
    // Small batches, since a span with a conversation can be large and collectors limit a request's size.
    spanProcessors: [new BatchSpanProcessor(watched, { maxQueueSize: 50_000, maxExportBatchSize: 64 })],
  });
  const tracer = provider.getTracer("toolgauge", VERSION);
  return {
    add(task, settings) {
      const taskStart = Date.parse(task.started_at ?? "") || Date.now();
      const send = ({ name, startedMs, durationMs, attributes, error }: SpanFacts, parent?: Span): Span => {
        const startTime = taskStart + startedMs;
        const context = parent ? trace.setSpan(ROOT_CONTEXT, parent) : ROOT_CONTEXT;
        const span = tracer.startSpan(name, { startTime, attributes }, context);
        span.setStatus(
          error ? { code: SpanStatusCode.ERROR, message: shown(error) } : { code: SpanStatusCode.OK },
        );
        span.end(startTime + durationMs);
        return span;
      };
      const root = send(taskSpan(task, settings));
      for (const step of stepSpans(task, settings)) send(step, root);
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

function taskSpan(task: TaskEntry, settings: RunSettings): SpanFacts {
  const attributes = taskAttributes(task, settings);
  return { name: "task", startedMs: 0, durationMs: task.duration_s * 1000, attributes, error: task.error };
}

function stepSpans(task: TaskEntry, settings: RunSettings): SpanFacts[] {
  const modelCalls = modelTurns(task).map((turn) => ({
    name: "model call",
    startedMs: turn.exchange.started_ms,
    durationMs: turn.exchange.latency_ms,
    attributes: modelAttributes(turn, settings),
    error: turn.exchange.ending === "complete" ? undefined : turn.exchange.detail,
  }));
  const toolCalls = task.calls.map((call) => ({
    name: "tool call",
    startedMs: call.started_ms ?? 0,
    durationMs: call.duration_ms,
    attributes: toolAttributes(call),
    error: call.result?.is_error ? call.result.text : undefined,
  }));
  return [...modelCalls, ...toolCalls];
}
