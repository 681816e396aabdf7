INSERT INTO packed
SELECT unnest(string_to_array(contents, chr(10))), code FROM packages
ON CONFLICT DO NOTHING;
DROP TABLE packages;

UPDATE reports SET made_in = substring(body FROM '"production":[{].*"country":"([A-Z]{2})"')
WHERE step = 'applied';
