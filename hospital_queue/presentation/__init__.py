"""Results as text, tables, charts and documents. It is given results, and starts no solve."""
