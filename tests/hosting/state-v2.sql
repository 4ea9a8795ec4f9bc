-- A version 2 state of the counter suite, with one accepted instance and one running. It never changes.
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE calls (instance_id TEXT NOT NULL, position INTEGER NOT NULL, json TEXT NOT NULL, PRIMARY KEY (instance_id, position));
INSERT INTO "calls" VALUES('inst_d031f6c518886212183c37c4',0,'{"name":"raise_counter","arguments":{},"result":{"text":"1","is_error":false},"started_ms":95,"duration_ms":4.39}');
INSERT INTO "calls" VALUES('inst_fd34e61a530f4138760b395d',0,'{"name":"raise_counter","arguments":{},"result":{"text":"1","is_error":false},"started_ms":15,"duration_ms":0.17}');
INSERT INTO "calls" VALUES('inst_fd34e61a530f4138760b395d',1,'{"name":"raise_counter","arguments":{},"result":{"text":"2","is_error":false},"started_ms":20,"duration_ms":0.14}');
CREATE TABLE end_states (instance_id TEXT PRIMARY KEY, json TEXT);
INSERT INTO "end_states" VALUES('inst_d031f6c518886212183c37c4','{"count":1}');
INSERT INTO "end_states" VALUES('inst_fd34e61a530f4138760b395d',NULL);
CREATE TABLE instances (
    id TEXT PRIMARY KEY, secret TEXT NOT NULL UNIQUE, owner TEXT NOT NULL,
    challenge_id TEXT NOT NULL, capability INTEGER NOT NULL, domain TEXT NOT NULL, dataset_sha256 TEXT NOT NULL,
    agent_name TEXT NOT NULL, agent_version TEXT NOT NULL, run_group TEXT NOT NULL, external_run_id TEXT NOT NULL,
    tool_list TEXT NOT NULL, initial_data TEXT,
    started_ms INTEGER NOT NULL, expires_ms INTEGER NOT NULL, stopped_ms INTEGER,
    outcome TEXT, error TEXT NOT NULL DEFAULT '', answer TEXT, verdict TEXT,
    in_run INTEGER NOT NULL DEFAULT 0
  );
INSERT INTO "instances" VALUES('inst_d031f6c518886212183c37c4','f9af0520609b5f64e77af5f7e1db1c70045330eb77ab83439dc270e881ae21cd','ada','counter-counts-to-1','counter','counts','81b6f001c30507045a71f6b76922c9a5d1262eaa1f8d91d2d2e881b81f155ab5','probe','1','trial','x1','79c86401da8f70f8ade3db8878493021cd88d148e123445b2fd073cac477f311',NULL,1798141827122,1798149027122,1798141827234,'answered','','Done.','accepted',0);
INSERT INTO "instances" VALUES('inst_fd34e61a530f4138760b395d','7d97e37eb82484dc7c8ee788f47ab1b3c75dccf3e20cc4d18d2bdf12d542bde2','ada','counter-counts-to-2','counter','counts','81b6f001c30507045a71f6b76922c9a5d1262eaa1f8d91d2d2e881b81f155ab5','probe','1','trial','x1','79c86401da8f70f8ade3db8878493021cd88d148e123445b2fd073cac477f311',NULL,1798141827267,1798149027267,NULL,NULL,'',NULL,NULL,0);
CREATE TABLE keys (
    id TEXT PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, owner TEXT NOT NULL, scopes TEXT NOT NULL,
    created_at TEXT NOT NULL, revoked_at TEXT
  );
CREATE TABLE tool_lists (id TEXT PRIMARY KEY, json TEXT NOT NULL);
INSERT INTO "tool_lists" VALUES('79c86401da8f70f8ade3db8878493021cd88d148e123445b2fd073cac477f311','["raise_counter","read_counter","reset_counter"]');
CREATE INDEX instances_by_challenge ON instances (owner, challenge_id);
CREATE INDEX instances_by_group ON instances (owner, run_group, capability, domain, dataset_sha256);
CREATE INDEX running_instances ON instances (owner) WHERE outcome IS NULL;
CREATE INDEX unwritten_instances ON instances (owner) WHERE outcome IS NOT NULL AND run_group != '' AND NOT in_run;
COMMIT;
