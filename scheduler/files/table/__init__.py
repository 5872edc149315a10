"""The second stage of an import: where on a sheet the table is, and what each row is. It asks nothing."""
