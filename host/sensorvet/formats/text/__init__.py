"""Tables of text, logs and workbooks: from bytes to rows, a header and a clock."""
