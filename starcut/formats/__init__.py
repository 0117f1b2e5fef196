"""Reading and writing files: text, workbooks, tables and JSON, then one module a format."""
