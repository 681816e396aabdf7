INSERT INTO packed
SELECT inside.value, packages.code
FROM packages, json_each('[' || replace(json_quote(contents), '\n', '","') || ']') AS inside
WHERE true ON CONFLICT DO NOTHING;
DROP TABLE packages;

UPDATE reports SET made_in = body -> 'applied' -> 'production' ->> 'country' WHERE step = 'applied';
