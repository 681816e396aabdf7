-- One script for SQLite and PostgreSQL. Times are Unix milliseconds.

-- Which installation each system's rows come from, so that test data never meets real data.
CREATE TABLE bindings (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- The publishing journal: the last write of each card.
CREATE TABLE publications (
    system TEXT NOT NULL,
    gtin TEXT NOT NULL,
    entry TEXT NOT NULL,
    PRIMARY KEY (system, gtin)
);

-- The local copy. `body` is null for a card that is no product; `fault` is set if it is damaged.
CREATE TABLE cards (
    system TEXT NOT NULL,
    id TEXT NOT NULL,
    run BIGINT NOT NULL,
    listed_at BIGINT,
    version TEXT,
    fault TEXT,
    body TEXT,
    PRIMARY KEY (system, id)
);
CREATE INDEX damaged_cards ON cards (system, id) WHERE fault IS NOT NULL;

CREATE TABLE syncs (
    system TEXT PRIMARY KEY,
    state TEXT NOT NULL
);

-- An order as the user placed it, and the parts into which the service's limits split it.
CREATE TABLE orders (
    system TEXT NOT NULL,
    reference TEXT NOT NULL,
    request TEXT NOT NULL,
    PRIMARY KEY (system, reference)
);

CREATE TABLE order_parts (
    id BIGINT PRIMARY KEY,
    system TEXT NOT NULL,
    reference TEXT NOT NULL,
    request TEXT NOT NULL,
    sent_at BIGINT,
    order_id TEXT,
    FOREIGN KEY (system, reference) REFERENCES orders (system, reference)
);

-- Codes 0 to `taken` - 1 of a line belong to jobs, and the rest up to `stored` - 1 are unused.
CREATE TABLE order_lines (
    id BIGINT PRIMARY KEY,
    part BIGINT NOT NULL REFERENCES order_parts (id),
    gtin TEXT NOT NULL,
    ordered BIGINT NOT NULL,
    received BIGINT NOT NULL DEFAULT 0,
    stored BIGINT NOT NULL DEFAULT 0,
    taken BIGINT NOT NULL DEFAULT 0,
    lost BIGINT NOT NULL DEFAULT 0,
    last_pack TEXT,
    CHECK (taken <= stored AND stored <= received)
);
CREATE INDEX order_lines_by_gtin ON order_lines (gtin, id);

-- A code is `unit` followed by `tail`. `state` is null until it is reported or spoiled.
CREATE TABLE codes (
    line BIGINT NOT NULL,
    number BIGINT NOT NULL,
    unit TEXT NOT NULL UNIQUE,
    tail TEXT NOT NULL,
    state TEXT,
    PRIMARY KEY (line, number)
);
CREATE INDEX reported_codes ON codes (line, state) WHERE state IS NOT NULL;

-- What a service sent that cannot be printed: a repeat of a stored code, or no code at all.
CREATE TABLE set_aside (
    line BIGINT NOT NULL REFERENCES order_lines (id),
    pack TEXT NOT NULL,
    texts TEXT NOT NULL,
    PRIMARY KEY (line, pack)
);

CREATE TABLE job_ranges (
    job TEXT NOT NULL,
    line BIGINT NOT NULL REFERENCES order_lines (id),
    start BIGINT NOT NULL,
    size BIGINT NOT NULL,
    PRIMARY KEY (job, line),
    UNIQUE (line, start)
);

CREATE TABLE reports (
    id BIGINT PRIMARY KEY,
    system TEXT NOT NULL,
    subject TEXT NOT NULL,
    body TEXT NOT NULL,
    sent_at BIGINT NOT NULL,
    document TEXT,
    result TEXT
);

CREATE TABLE report_outcomes (
    report BIGINT NOT NULL REFERENCES reports (id),
    code TEXT NOT NULL,
    accepted BIGINT NOT NULL,
    reason TEXT,
    PRIMARY KEY (report, code)
);

-- The packages that a service has accepted, with their sorted contents.
CREATE TABLE packages (
    code TEXT PRIMARY KEY,
    contents TEXT NOT NULL
);
