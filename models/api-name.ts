/** OpenAI's Chat Completions and Responses, Anthropic's Messages, and Ollama's own chat. */
export type ApiName = "chat" | "responses" | "messages" | "ollama";
