// A checkout in VAKRA's layout, with a zoo of our own in it.
import { join } from "node:path";
import { parquetWriteBuffer } from "hyparquet-writer";
import { CANDIDATE_COLUMNS } from "../../environment/recruiting/candidates.js";
import { put, scratch } from "../support/files.js";

export function handler(
  name,
  signature,
  statement,
  fetch,
  result,
  { domain = "zoo", id = name, before = "" } = {},
) {
  return `
@app.get("/v1/${domain}/${name}", operation_id="${id}", summary="About ${name}")
async def ${name}(${signature}):${before && `\n    ${before}`}
    cursor.execute(${statement})
    found = cursor.${fetch}()
    if not found:
        return {"nothing": []}
    return ${result}
`;
}

const NAME = 'name: str = Query(..., description="An animal")';
const BY_NAME = (columns) => `"SELECT ${columns} FROM animals WHERE name = ?", (name,)`;
const YAKS = `"SELECT name, age FROM animals WHERE kind = 'yak'"`;

export const ROUTES = [
  handler("get_weight", NAME, BY_NAME("weight"), "fetchone", '{"weight": found[0]}'),
  handler(
    "card",
    NAME,
    BY_NAME("name, kind, age"),
    "fetchone",
    '{"card": {"title": found[0] + " the " + found[1], "rest": found[2:]}}',
  ),
  handler("yak_rows", "", YAKS, "fetchall", '{"rows": found}', { id: "yaks" }),
  handler(
    "ranked",
    "",
    YAKS,
    "fetchall",
    '{"r": [{"place": at + 1, "name": row[0]} for at, row in enumerate(found)]}',
  ),
  handler(
    "search",
    "part: str, most: int = Query(1)",
    `"SELECT name FROM animals WHERE name LIKE ? LIMIT ?", (f"%{part}%", most)`,
    "fetchall",
    '{"names": [row[0] for row in found]}',
  ),
  handler(
    "ages",
    "years: str",
    '"SELECT name FROM animals WHERE age IN (?, ?)", (*wanted,)',
    "fetchall",
    '{"names": [row[0] for row in found]}',
    { before: "wanted = [int(year) for year in years.split(',')]" },
  ),
  handler(
    "short_of_one",
    NAME,
    '"SELECT age FROM animals WHERE name = ? AND kind = ?", (name,)',
    "fetchone",
    '{"age": found[0]}',
  ),
  handler("no_mapping", NAME, BY_NAME("age"), "fetchone", '{"row": dict(found)}'),
].join("");

const RECRUITING = {
  "mcp/server.py": `
@mcp.tool()
def candidate_source_total_hires_by_source(requisition_id: str):
    """Hires, by where they came from."""
    return api.hires(requisition_id)
`,
  "api/candidate_source.py": `
def hires(requisition_id):
    if unknown:
        return {"error": "unknown", "message": f"No opening {requisition_id}.", "suggested_requisition_ids": near}
    return {"job_id": requisition_id, "metrics": rows, "total_hires": total}
`,
  "api/candidate_source_error.py": "",
  "api/skills.py": "",
  "api/skills_error.py": "",
  "data/large_response_fixture.json": "{}",
};

function candidates() {
  const rows = [
    ["R100", "Fair", true],
    ["R100", "Web", false],
    ["R101", "Web", true],
    ["R101", "Web", true],
  ].map(([requisition_id, source_name, hired]) => ({
    requisition_id,
    source_name,
    hired,
    skills: "[]",
    requisition_template_id: "keeper",
    department: "zoo",
    seniority_level: "new",
  }));
  const columnData = CANDIDATE_COLUMNS.map((name) => ({ name, data: rows.map((row) => row[name] ?? true) }));
  return new Uint8Array(parquetWriteBuffer({ columnData }));
}

/** `changes` replaces files, by their path in the checkout. */
export function checkout(changes = {}) {
  const files = {
    "environment/m3/rest/app.py":
      "raise SystemExit('never run')\napp.include_router(zoo.app)\napp.include_router(zoo_shop.app)\n",
    "environment/m3/rest/server/zoo.py": ROUTES,
    "environment/m3/rest/server/zoo_shop.py": handler(
      "price",
      "",
      '"SELECT 1"',
      "fetchone",
      '{"price": found[0]}',
      { domain: "zoo_shop" },
    ),
    "environment/retrievers/domain_negatives.json": { zoo: ["zoo", "zoo_shop"] },
    "environment/configs/mcp_tool_universe_id_mapping.yaml": `
u1:
  domain: zoo
  init_args:
    alias_to_table_dict:
      T1: {original_table_name: animals, modified_table_name: animals}
      T2: {original_table_name: keepers, modified_table_name: keepers}
    condition_sequence: [[T1.keeper_id, T2.id, INNER]]
`,
    "evaluator/prompt.py":
      'CorrectnessPrompt = """Same? {{json}} {question}|{answer}|{prediction}"""\nGroundednessPrompt = "Backed? {doc}|{response}"\n',
    "tool_checksums.json": { _note: "none yet" },
    "environment/bpo/data/candidate_data.parquet": candidates(),
    ...Object.fromEntries(Object.entries(RECRUITING).map(([path, text]) => [`environment/bpo/${path}`, text])),
    ...changes,
  };
  const root = scratch();
  for (const [path, content] of Object.entries(files)) put(join(root, path), content);
  return root;
}
