import type { ApiName } from "../api-name.js";
import type { Api } from "./api.js";
import { chatCompletions } from "./chat-completions.js";
import { anthropicMessages } from "./messages.js";
import { ollamaChat } from "./ollama.js";
import { responses } from "./responses.js";

export const APIS: Record<ApiName, Api> = {
  chat: chatCompletions,
  responses,
  messages: anthropicMessages,
  ollama: ollamaChat,
};
