-- The card that each journal entry's write was to bring about. It is written once and is large,
-- while the entry changes at each step. An earlier entry holds both, so it serves as either.
CREATE TABLE wanted_cards (
    system TEXT NOT NULL,
    gtin TEXT NOT NULL,
    card TEXT NOT NULL,
    PRIMARY KEY (system, gtin)
);
INSERT INTO wanted_cards SELECT system, gtin, entry FROM publications;

-- The job that a document was asked for by, if any.
ALTER TABLE reports ADD COLUMN job TEXT;
UPDATE reports SET job = substr(subject, length('applied ') + 1) WHERE step = 'applied';
