-- One script for SQLite and PostgreSQL. Each engine's own script then carries the old rows over.

-- How often each lock has been taken. A holder writes only while the count is still its own.
CREATE TABLE fences (
    name TEXT PRIMARY KEY,
    turn BIGINT NOT NULL
);

-- Tokens that processes share, because a new one would cancel the last.
CREATE TABLE tokens (
    name TEXT PRIMARY KEY,
    secret TEXT NOT NULL,
    expires_at BIGINT NOT NULL
);

-- Small facts that must outlast a run, such as a request for GTINs that is under way.
CREATE TABLE notes (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- GTINs that a catalog issued. `product` describes the row that got one, and is null for a spare.
CREATE TABLE issued_gtins (
    gtin TEXT PRIMARY KEY,
    system TEXT NOT NULL,
    product TEXT
);

-- `resent` is 1 if the part was sent again after a lost reply, and so may have a twin.
ALTER TABLE order_parts ADD COLUMN place TEXT;
ALTER TABLE order_parts ADD COLUMN ordered_at BIGINT;
ALTER TABLE order_parts ADD COLUMN resent BIGINT NOT NULL DEFAULT 0;
ALTER TABLE order_parts ADD COLUMN closed BIGINT NOT NULL DEFAULT 0;
UPDATE order_parts SET ordered_at = sent_at WHERE order_id IS NOT NULL;

-- Codes below `taken` now belong to jobs, or were taken out of stock without one.
ALTER TABLE order_lines ADD COLUMN unissued BIGINT NOT NULL DEFAULT 0;
ALTER TABLE order_lines ADD COLUMN expires_at BIGINT;

ALTER TABLE codes ADD COLUMN customs_code TEXT;

-- What lies directly in which package. It replaces `packages`, and the state `aggregated`.
CREATE TABLE packed (
    code TEXT PRIMARY KEY,
    parent TEXT NOT NULL
);
CREATE INDEX packed_by_parent ON packed (parent);

UPDATE codes SET state = 'applied' WHERE state = 'aggregated';

-- `body` is a report for the steps `applied` and `aggregated`, and a statement for the others.
ALTER TABLE reports ADD COLUMN step TEXT NOT NULL DEFAULT 'applied';
ALTER TABLE reports ADD COLUMN size BIGINT;
ALTER TABLE reports ADD COLUMN made_in TEXT;
UPDATE reports SET step = 'aggregated' WHERE subject = 'aggregated';
CREATE INDEX open_reports ON reports (system, id) WHERE result IS NULL;
CREATE INDEX outcomes_by_code ON report_outcomes (code);
