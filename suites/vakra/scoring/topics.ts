import { existsSync } from "node:fs";
import type { Dataset } from "../../../formats/vakra/dataset.js";

/** VAKRA's twelve topics, each with a pattern for the names of its domains. */
const TOPICS: Record<string, RegExp> = {
  "Education & Students": /school|student|university|college|semester/,
  "Finance & Economics": /^(coin|debit_card|donor|financial)/,
  "Food, Restaurants & Beverage": /beer|cookbook|^food_|^menu$|restaurant/,
  "Geography & Demographics": /^(address|mondial|world)/,
  "Government, Law & Public Services, Human Capital":
    /crime|^human_resources|legislator|^public_review|shooting/,
  "Health & Medicine": /^genes$|health|synthea|thrombosis|toxicology/,
  "Literature, Language & Publishing": /^(authors|books|citeseer|language_corpus|shakespeare)$/,
  "Movies, TV & Entertainment, Social Media":
    /^(movie|music_|disney|social_media|superhero|talkingdata)|_games$|_episodes?$/,
  "Retail, Sales & Commerce": /retail|sales|superstore|^works_cycles|^book_publishing/,
  "Sports & Athletics": /football|hockey|basketball|soccer|olympics|^formula_1/,
  "Technology & Software": /^(app_store|codebase_|image_and_language|software)/,
  "Transportation & Mobility": /^(airline|bike_share|cars$|shipping|trains)/,
};

export const TOPIC_NAMES: string[] = Object.keys(TOPICS);

export function vakraTopic(domain: string): string | undefined {
  return TOPIC_NAMES.find((topic) => TOPICS[topic]?.test(domain));
}

/** The topic that a domain's catalog names. Only VAKRA's own domains are known without one. */
export function topicOf(dataset: Dataset, domain: string): string | undefined {
  const catalog = existsSync(dataset.catalogPath(domain)) ? dataset.catalog(domain) : undefined;
  return catalog?.topic ?? (!catalog || catalog.origin === "vakra" ? vakraTopic(domain) : undefined);
}
