// npx jiti examples/list-and-call.ts
import { connectTools } from "toolgauge";

const tools = await connectTools({ data: "starter", capability: 2, domain: "hockey" });
try {
  const listed = await tools.list();
  console.log(`${listed.length} tools, such as ${listed[0]?.name}: ${listed[0]?.description}`);
  const { text } = await tools.call("get_champion", { season: 2020 });
  console.log(text);
} finally {
  await tools.close();
}
